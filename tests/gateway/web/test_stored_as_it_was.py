"""What is stored stays as it was stored: its settings, its name, its channels and its pixels."""

import asyncio
import io
import os
import random
from urllib.parse import quote

import pytest
from yarl import URL

from gateway.protocols.fseq import Reader, read_header
from tests.support.fseq import version_2

RED, BLUE, DARK = [255, 0, 0], [0, 0, 255], [0, 0, 0]
NAMES = [
    "show {2}",
    "}",
    "100%",
    "%41%2F",
    "why?",
    "#1",
    "a+b c",
    "v1.2.",
    "notes",
    "segments",
    "Cafe\u0301",
    "雪",
]


def fseq(*channels, **options):
    return version_2([bytes(channels)], **options)


async def entry(site, kind, name):
    listed = (await (await site.get(f"/api/{kind}")).json())[kind]
    return next(each for each in listed if each["name"] == name)


async def settings(site, name):
    clip = await entry(site, "clips", name)
    return clip["loop"], clip["fade"], clip["segments"]


async def done(answer):
    response = await answer
    assert response.status == 204, await response.text()


async def record(site, **fields):
    await done(site.post("/api/record", {"name": "a", "seconds": 0.05} | fields))
    await site.until(lambda: site.gateway.recorder.status.state == "saved")


async def play(site, name):
    for segment in "left", "right":
        await site.post("/api/look", {"segment": segment, "source": "look"})
    await done(site.post("/api/play", {"name": name, "fade": 0}))


async def test_a_replaced_clip_keeps_what_is_not_named(site):
    site.hear_sacn(2, RED * 2)
    await record(site, segments="right", loop=True, fade=2)
    await record(site, replace=True)
    assert await settings(site, "a") == (True, 2, ["right"])
    await done(site.ask("PUT", "/api/clips/a?replace", data=fseq(*BLUE * 2)))
    assert await settings(site, "a") == (True, 2, ["right"])
    await play(site, "a")
    await site.until_shown("cove", [DARK, DARK, BLUE, BLUE])
    query = "replace&loop=no&segments=bar&segments=left"
    await done(site.ask("PUT", f"/api/clips/a?{query}", data=fseq(*BLUE * 4)))
    assert await settings(site, "a") == (False, 2, ["bar", "left"])
    await record(site, replace=True, segments=None, fade=0)
    assert await settings(site, "a") == (False, 0, ["left", "right", "bar"])


async def test_a_recording_plays_on_some_of_its_segments_or_on_others(start):
    site = await start(zones={"both": ["right", "left"]})
    site.hear_sacn(1, RED * 2)
    site.hear_sacn(2, BLUE * 2)
    await record(site, segments=["left", "right"], loop=True)
    await play(site, "a")
    for segments, cove, bar in [
        ("right", [DARK, DARK, BLUE, BLUE], [DARK, DARK]),
        (["bar", "left"], [BLUE, BLUE, DARK, DARK], [RED, RED]),
        ("both", [RED, RED, BLUE, BLUE], [DARK, DARK]),
    ]:
        await done(site.post("/api/change-clip", {"name": "a", "segments": segments}))
        await site.until_shown("cove", cove)
        await site.until_shown("bar", bar)
    for wrong, status in [
        ({"segments": "nowhere"}, 422),
        ({"fade": -1}, 422),
        ({"name": "b"}, 404),
    ]:
        assert (await site.post("/api/change-clip", {"name": "a"} | wrong)).status == status


async def test_a_scene_that_is_saved_again_keeps_what_is_not_named(site):
    await site.post("/api/save-scene", {"name": "s", "segments": "left", "fade": 2})
    for fields, expected in [
        ({}, (2, ["left"])),
        ({"fade": 0}, (0, ["left"])),
        ({"segments": None}, (0, ["left", "right", "bar"])),
    ]:
        await done(site.post("/api/save-scene", {"name": "s"} | fields))
        scene = await entry(site, "scenes", "s")
        assert (scene["fade"], scene["segments"]) == expected


async def test_a_changed_scene_keeps_its_saved_looks(start):
    site = await start(zones={"both": ["left", "right"]})
    await site.post("/api/look", {"segment": "both", "effect": "chase"})
    await site.post("/api/save-scene", {"name": "s", "segments": "both"})
    for segment in "both", "bar":
        await site.post("/api/look", {"segment": segment, "effect": "fire"})
    await done(site.post("/api/change-scene", {"name": "s", "fade": "2s"}))
    await done(site.post("/api/change-scene", {"name": "s", "segments": ["left", "bar"]}))
    await site.post("/api/look", {"segment": "bar", "effect": "off"})
    await site.post("/api/scene", {"scene": "s"})
    assert [look.effect for look in site.gateway.desk.looks.values()] == ["chase", "fire", "fire"]
    assert (await entry(site, "scenes", "s"))["fade"] == 2
    assert (await site.post("/api/change-scene", {"name": "evening", "fade": 1})).status == 409


@pytest.mark.parametrize("name", NAMES)
async def test_every_accepted_name_works_on_every_route(site, name):
    async def on_file(method, **options):
        url = URL(f"http://127.0.0.1:{site.port}/api/clips/{quote(name, safe='')}", encoded=True)
        async with site.client.request(method, url, **options) as response:
            return response.status, await response.read()

    assert await on_file("PUT", data=(content := fseq(*RED * 6))) == (204, b"")
    assert await on_file("GET") == (200, content)
    await done(site.post("/api/change-clip", {"name": name, "loop": True}))
    await done(site.post("/api/play", {"name": name}))
    await record(site, name=name, replace=True)
    assert await on_file("DELETE") == (204, b"")
    await done(site.post("/api/save-scene", {"name": "s"}))
    await done(site.post("/api/rename-scene", {"name": "s", "to": name}))
    await done(site.post("/api/scene", {"scene": name}))
    for verb in "save", "change", "delete":
        await done(site.post(f"/api/{verb}-scene", {"name": name}))


async def test_of_many_requests_at_once_only_those_within_the_limit_are_taken(site, monkeypatch):
    monkeypatch.setattr("gateway.show.stored.archive.MAX_CLIPS", 2)
    monkeypatch.setattr("gateway.show.stored.scene_file.MAX_SCENES", 1)
    await site.ask("PUT", "/api/clips/old", data=fseq(1))
    clips = [site.ask("PUT", f"/api/clips/{name}", data=fseq(1)) for name in "abc"]
    clips.append(site.post("/api/record", {"name": "d"}))
    scenes = [site.post("/api/save-scene", {"name": name}) for name in "abcd"]
    for requests in clips, scenes:
        statuses = [each.status for each in await asyncio.gather(*requests)]
        assert sorted(statuses) == [204, 422, 422, 422]
    await done(site.ask("PUT", "/api/clips/old?replace", data=fseq(2)))


async def test_a_copied_clip_too_many_stops_no_older_one(site, monkeypatch):
    monkeypatch.setattr("gateway.show.stored.items.MAX_CLIPS", 1)
    await site.ask("PUT", "/api/clips/z", data=fseq(1))
    folder = site.gateway.archive.folder()
    os.utime(folder.path("z"), (0, 0))
    folder.path("a").write_bytes(fseq(1))
    await site.post("/api/reload")
    assert list(site.gateway.plan.mapping.clips) == ["z"]


@pytest.mark.parametrize(("limit", "most"), [("MAX_SAVED_LOOKS", 5), ("MAX_SAVED_BYTES", 500)])
async def test_the_saved_scenes_have_a_stated_size(site, monkeypatch, limit, most):
    await site.post("/api/pixels", {"segment": "bar", "colors": ["red"]})
    await site.post("/api/save-scene", {"name": "a"})
    monkeypatch.setattr(f"gateway.show.stored.scene_file.{limit}", most)
    refused = await site.post("/api/save-scene", {"name": "b"})
    assert f"the limit is {most}" in (await refused.json())["error"]
    monkeypatch.setattr(f"gateway.show.stored.scene_file.{limit}", 1)
    await done(site.post("/api/save-scene", {"name": "a"}))


async def test_the_scenes_are_parsed_again_only_once_another_has_changed_them(site, monkeypatch):
    await site.post("/api/save-scene", {"name": "a"})
    with monkeypatch.context() as patch:
        patch.setattr("gateway.show.stored.saved_scenes.SavedScenes.from_json", None)
        await done(site.post("/api/save-scene", {"name": "b"}))
        await done(site.ask("PUT", "/api/clips/a", data=fseq(1)))
        await done(site.post("/api/reload"))
    path = site.gateway.archive.folder().root / "scenes.json"
    path.write_text(path.read_text().replace('"a":', '"edited":'))
    await site.post("/api/reload")
    assert list(site.gateway.plan.mapping.scenes) == ["evening", "edited", "b"]


@pytest.mark.parametrize(
    ("ranges", "shown"),
    [
        ([(5253, 6)], [RED, BLUE, DARK, DARK]),
        ([(5253, 3), (5262, 3)], [RED, DARK, DARK, BLUE]),
        ([(5253, 3), (9000, 3)], [RED, BLUE, DARK, DARK]),
        ([(9000, 3), (5253, 3)], [BLUE, RED, DARK, DARK]),
    ],
    ids=["one range", "a gap that fits", "far apart", "out of order"],
)
async def test_a_sparse_upload_plays_from_its_first_channel(site, ranges, shown):
    await site.ask("PUT", "/api/clips/a?loop", data=fseq(*RED, *BLUE, ranges=ranges))
    await play(site, "a")
    await site.until_shown("cove", shown)
    assert "12 stay dark" in (await site.status())["warnings"][0]


async def test_of_two_clips_with_one_name_the_chosen_one_is_downloaded(site, tmp_path):
    await site.ask("PUT", "/api/clips/a", data=(hidden := fseq(1)))
    (tmp_path / "own.fseq").write_bytes(own := fseq(2))
    site.write(clips={"a": "own.fseq"})
    await site.post("/api/reload")
    for query, content in ("", own), ("?stored=false", own), ("?stored=true", hidden):
        assert (await site.get(f"/api/clips/a{query}"))._body == content


async def test_a_saved_scene_brings_back_painted_pixels(start):
    site = await start(zones={"both": ["left", "right"]})
    await site.post("/api/pixels", {"segment": "both", "offset": 1, "colors": ["red", "#0000ff"]})
    await site.post("/api/save-scene", {"name": "s"})
    for look in {"effect": "fire"}, {"color": "#00ff00"}, {"on": False}:
        await site.post("/api/look", {"segment": "both"} | look)
        await site.post("/api/scene", {"scene": "s"})
        await site.until_shown("cove", [DARK, RED, BLUE, DARK])
    assert site.gateway.desk.scene == "s"
    await site.post("/api/pixels", {"segment": "left", "colors": ["red"]})
    assert site.gateway.desk.scene is None


async def test_a_saved_scene_leaves_out_unused_properties_and_still_resets_them(site):
    usual = site.gateway.desk.looks["bar"]
    await site.post("/api/save-scene", {"name": "s"})
    assert "size" not in (site.gateway.archive.folder().root / "scenes.json").read_text()
    await done(site.post("/api/look", {"segment": "bar", "size": 1, "color2": "red"}))
    await site.post("/api/scene", {"scene": "s"})
    look = site.gateway.desk.looks["bar"]
    assert (look.size, look.color2) == (usual.size, usual.color2)


async def test_no_block_of_a_recording_of_noise_is_larger_than_all_of_its_frames(site):
    """Falcon Player reads no more than that of a block (`max` in its FSEQFile.cpp)."""
    site.hear_sacn(1, noise := random.Random(1).randbytes(6))
    await record(site, segments="left", seconds=0.025)
    file = io.BytesIO((await site.get("/api/clips/a"))._body)
    assert [block.size for block in read_header(file).blocks] == [6]
    assert Reader(file).frame(0) == noise
