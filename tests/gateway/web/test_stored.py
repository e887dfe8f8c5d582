"""Recording, the stored clips and saved scenes, through the API."""

import asyncio
import io
import os
import shutil
import time
from collections import namedtuple
from datetime import UTC, datetime
from types import SimpleNamespace

import jsonschema
import pytest
from yarl import URL

from gateway.protocols.fseq import Reader, Writer
from gateway.show.recording import writer as recording_writer
from gateway.show.stored import folder
from gateway.show.stored.items import read_stored_items

RED, BLUE, DARK = [255, 0, 0], [0, 0, 255], [0, 0, 0]


def fseq(tmp_path, *frames):
    with (path := tmp_path / "made.fseq").open("wb") as file:
        writer = Writer(file, len(frames[0]), 50, len(frames))
        for frame in frames:
            writer.write(bytes(frame))
        writer.finish()
    return path.read_bytes()


async def read(site, path):
    return await (await site.get(path)).json()


async def refusal(answer):
    response = await answer
    return response.status, (await response.json())["error"]


async def frames_of(site, name):
    reader = Reader(io.BytesIO((await site.get(f"/api/clips/{name}"))._body))
    return [list(reader.frame(number)) for number in range(reader.header.frames)]


async def record(site, **fields):
    response = await site.post("/api/record", {"name": "take", "seconds": 0.05} | fields)
    assert response.status == 204, await response.text()
    await site.until(lambda: site.gateway.recorder.status.state in ("saved", "failed"))


def files(site):
    return sorted(each.name for each in site.gateway.archive.folder().clips.iterdir())


async def test_a_recording_has_the_senders_levels_before_gamma_and_the_master(start):
    strip = {"part": "APA102", "pixels": 3, "gamma": 2.2, "output": {"type": "simulator"}}
    segments = {
        "live": {"strip": "cove", "count": 2, "reverse": True, "sacn": {"universe": 1}},
        "house": {"strip": "cove", "offset": 2},
    }
    site = await start(strips={"cove": strip}, segments=segments, scenes={})
    await site.post("/api/master", {"level": 0.25})
    await site.post("/api/look", {"segment": "house", "color": "#ffffff"})
    site.hear_sacn(1, [1, 2, 3, 4, 5, 6])
    await record(site, seconds=0.1)
    assert await frames_of(site, "take") == [[1, 2, 3, 4, 5, 6, 0, 0, 0]] * 4


@pytest.mark.parametrize(
    ("mode", "slots", "expected"),
    [
        ("drgb", [51, 255, 0, 100, 0, 50, 0], [51, 0, 20, 0, 10, 0]),
        ("solid", [7, 8, 9], [7, 8, 9] * 2),
        ("fixture", [255, 255, 10, 20, 30, 0, 0, 0], [10, 20, 30] * 2),
        ("rgb16", list(range(12)), list(range(12))),
        ("drgbw", [255, 1, 2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 4, 5, 6, 7, 8]),
    ],
)
async def test_every_mode_is_recorded_as_its_pixels(start, mode, slots, expected):
    site = await start(
        segments={"bar": {"strip": "bar", "sacn": {"universe": 1, "mode": mode}}}, scenes={}
    )
    site.hear_sacn(1, slots)
    await record(site)
    assert (await frames_of(site, "take"))[-1] == expected


async def test_a_recording_waits_for_the_first_light_and_plays_on_its_own_segments(site):
    await site.post(
        "/api/record", {"name": "take", "wait": True, "segments": "right", "loop": True}
    )
    site.hear_sacn(2, DARK * 2)
    await asyncio.sleep(0.06)
    assert (await read(site, "/api/record"))["state"] == "waiting"
    site.hear_sacn(2, RED + BLUE, 1)
    await site.until(lambda: site.gateway.recorder.status.seconds)
    await site.post("/api/record", {"stop": True})
    assert (await frames_of(site, "take"))[0] == RED + BLUE
    clip = site.gateway.plan.mapping.clips["take"]
    assert (clip.segments, clip.loop) == (("right",), True)


@pytest.mark.parametrize(
    ("left", "shown", "warning"),
    [
        ({"count": 1}, [RED, DARK], '2 pixels of "left", which now has 1'),
        ({"count": 2, "sacn": {"universe": 1, "mode": "rgbw"}}, [RED, BLUE], None),
        (None, [DARK, DARK], '"left", which is no longer a segment'),
    ],
    ids=["resized", "repatched", "removed"],
)
async def test_an_edit_of_one_segment_shifts_no_other_in_a_recording(site, left, shown, warning):
    site.hear_sacn(1, RED + BLUE)
    site.hear_sacn(2, [1, 2, 3, 4, 5, 6])
    await record(site, segments=["left", "right"], loop=True)
    segments = {"left": {"strip": "cove"} | left} if left else {}
    site.write(segments=segments | {"right": {"strip": "cove", "offset": 2}}, scenes={})
    await site.post("/api/reload")
    await site.post("/api/look", {"segment": "right", "source": "look"})
    if left:
        await site.post("/api/look", {"segment": "left", "source": "look"})
    await site.post("/api/play", {"name": "take"})
    await site.until_shown("cove", [*shown, [1, 2, 3], [4, 5, 6]])
    warnings = [each for each in (await site.status())["warnings"] if "take" in each]
    assert [warning in each for each in warnings] == ([True] if warning else [])


async def test_a_stalled_loop_costs_a_recording_no_time(site):
    site.hear_sacn(1, RED)
    await site.post("/api/record", {"name": "take", "seconds": 0.3, "segments": ["left"]})
    time.sleep(0.2)  # noqa: ASYNC251
    site.hear_sacn(1, BLUE, 1)
    await site.until(lambda: site.gateway.recorder.status.state == "saved")
    frames = await frames_of(site, "take")
    assert len(frames) == 12
    assert frames[:8] == [RED + DARK] * 8


async def test_an_earlier_take_goes_only_when_asked_and_for_a_whole_new_one(site):
    site.hear_sacn(1, RED)
    await record(site, segments=["left"])
    for name in "take.fseq", "take.fseq.fseq", "take.fseq .FSEQ":
        assert (await site.post("/api/record", {"name": name})).status == 409
    again = {"name": "take", "replace": True, "wait": True, "segments": ["right"]}
    await site.post("/api/record", again)
    assert (await site.post("/api/record", {"name": "other"})).status == 409
    await site.post("/api/record", {"stop": True})
    assert "no light came" in (await read(site, "/api/record"))["message"]
    assert (await frames_of(site, "take"))[0] == RED + DARK
    site.hear_sacn(1, BLUE, 1)
    await record(site, segments=["left"], replace=True)
    assert (await frames_of(site, "take"))[0] == BLUE + DARK
    assert files(site) == ["notes.json", "take.fseq"]


async def test_a_take_that_a_power_cut_ends_keeps_its_own_segments(site, tmp_path):
    site.hear_sacn(1, RED)
    await record(site, segments=["left"])
    again = {"name": "take", "replace": True, "wait": True, "segments": ["right"], "loop": True}
    await site.post("/api/record", again)
    after_the_cut = folder.Folder(tmp_path / "copy")
    shutil.copytree(site.gateway.archive.folder().root, after_the_cut.root)
    after_the_cut.path("take", folder.RECORDING).write_bytes(fseq(tmp_path, BLUE * 2))
    assert list(after_the_cut.recover()) == ["take-2"]
    clips = read_stored_items(after_the_cut).clips
    assert {name: (clip.segments, clip.loop) for name, clip in clips.items()} == {
        "take": (("left",), False),
        "take-2": (("right",), True),
    }


async def test_a_copied_file_that_is_passed_over_gets_a_warning(site, tmp_path):
    (clips := site.gateway.archive.folder().clips).mkdir()
    for name in "good.fseq", "._good.fseq", "LOUD.FSEQ":
        (clips / name).write_bytes(fseq(tmp_path, RED * 5))
    (clips / "folder.fseq").mkdir()
    await site.post("/api/reload")
    assert list(site.gateway.plan.mapping.clips) == ["good"]
    passed_over, too_short = (await site.status())["warnings"]
    assert "LOUD.FSEQ is passed over" in passed_over
    assert too_short.startswith("foyer.yaml: warning")  # no line of it is to blame
    assert "3 stay dark. Record or export it again" in too_short


async def test_a_stored_clip_that_the_mapping_lists_is_one_clip(site, tmp_path):
    await site.ask("PUT", "/api/clips/a", data=fseq(tmp_path, RED * 2))
    file = os.path.relpath(site.gateway.archive.folder().path("a"), tmp_path)  # noqa: ASYNC240
    site.write(clips={"a": {"file": file, "segments": "bar", "loop": True}})
    await site.post("/api/reload")
    [entry] = (await read(site, "/api/clips"))["clips"]
    assert (entry["stored"], entry["hidden"], entry["loop"]) == (True, False, True)
    await site.ask("PUT", "/api/clips/a?replace", data=fseq(tmp_path, BLUE * 2))
    await site.post("/api/play", {"name": "a"})
    await site.until_shown("bar", [BLUE, BLUE])
    assert (await site.status())["warnings"] == []


async def test_a_filling_disk_ends_a_recording_and_keeps_it(site, monkeypatch, tmp_path):
    monkeypatch.setattr(recording_writer, "_LOOK_AT_DISK_BYTES", 0)
    site.hear_sacn(1, RED)
    await site.post("/api/record", {"name": "take"})
    full = namedtuple("Usage", "free")(folder.SPARE_BYTES)
    monkeypatch.setattr("shutil.disk_usage", lambda _: full)
    await site.until(lambda: site.gateway.recorder.status.state == "saved")
    assert "nearly full" in site.gateway.recorder.status.message
    assert (await frames_of(site, "take"))[0][:3] == RED
    assert (await site.post("/api/record", {"name": "more"})).status == 507
    assert (await site.ask("PUT", "/api/clips/more", data=fseq(tmp_path, RED))).status == 507


@pytest.mark.parametrize("name", ["../up", "/tmp/x", "..", ".hidden", "a\\b", "a\0", "🎄" * 64, ""])
async def test_a_name_cannot_leave_the_folder(site, name, tmp_path):
    assert (await site.post("/api/record", {"name": name})).status == 422
    escaped = "".join(f"%{byte:02x}" for byte in name.encode())
    url = URL(f"http://127.0.0.1:{site.port}/api/clips/{escaped}", encoded=True)
    for method in "PUT", "GET", "DELETE":
        async with site.client.request(method, url, data=fseq(tmp_path, RED)) as response:
            assert response.status in (404, 422)
    assert not list(site.gateway.archive.folder().root.iterdir())


async def test_a_clip_is_uploaded_listed_downloaded_and_deleted(site, tmp_path):
    content = fseq(tmp_path, RED * 6, BLUE * 6)
    assert (await site.ask("PUT", "/api/clips/Fête d'été.fseq?loop", data=content)).status == 204
    [entry] = (await read(site, "/api/clips"))["clips"]
    assert (entry["name"], entry["seconds"], entry["loop"]) == ("Fête d'été", 0.1, True)
    assert (await site.get("/api/clips/Fête d'été"))._body == content
    assert (await site.ask("PUT", "/api/clips/Fête d'été", data=content)).status == 409
    assert (await site.ask("DELETE", "/api/clips/Fête d'été")).status == 204
    assert not site.gateway.plan.mapping.clips
    assert (await site.get("/api/clips/Fête d'été")).status == 404


async def test_a_bad_upload_leaves_the_earlier_clip(site, tmp_path, monkeypatch):
    await site.ask("PUT", "/api/clips/a", data=(content := fseq(tmp_path, RED * 6)))
    put = "PUT", "/api/clips/a?replace=true"
    assert "cut short" in (await refusal(site.ask(*put, data=content[:-4])))[1]
    assert "not an FSEQ" in (await refusal(site.ask(*put, data=b"hello")))[1]
    monkeypatch.setattr("gateway.web.routes.clips.MAX_CLIP_BYTES", 10)
    assert (await site.ask(*put, data=content)).status == 413
    assert (await site.ask(*put, data=content, chunked=True)).status == 413
    assert ((await site.get("/api/clips/a"))._body, files(site)) == (content, ["a.fseq"])


async def test_the_mappings_clips_stay_its_own(start, tmp_path):
    content = fseq(tmp_path, RED * 6)
    site = await start(clips={"winter": "made.fseq", "slip": "foyer.yaml"})
    assert (await site.get("/api/clips/winter"))._body == content
    assert (await site.get("/api/clips/slip")).status == 404
    assert (await site.ask("DELETE", "/api/clips/winter")).status == 409
    assert (await site.ask("PUT", "/api/clips/winter?replace", data=content)).status == 409


async def test_files_are_behind_the_guard(start, tmp_path, monkeypatch):
    monkeypatch.setenv("TOKEN", "a-long-enough-token")
    site = await start(web={"token_env": "TOKEN"})
    for method in "PUT", "GET", "DELETE":
        assert (await site.ask(method, "/api/clips/a", data=fseq(tmp_path, RED))).status == 401


async def test_a_scene_is_saved_recalled_renamed_and_deleted_beside_the_mapping(site):
    written = site.path.read_bytes()
    await site.post("/api/look", {"segment": "left", "color": "#ff0000"})
    assert (await site.post("/api/save-scene", {"name": "Late"})).status == 204
    for segment in "left", "right":
        await site.post("/api/look", {"segment": segment, "color": "#0000ff"})
    await site.post("/api/rename-scene", {"name": "Late", "to": "Later"})
    await site.post("/api/scene", {"scene": "Later"})
    await site.until_shown("cove", [RED, RED, DARK, DARK])
    listed = (await read(site, "/api/scenes"))["scenes"]
    assert [(e["name"], e["saved"]) for e in listed] == [("evening", False), ("Later", True)]
    await site.post("/api/delete-scene", {"name": "Later"})
    assert (await site.post("/api/scene", {"scene": "Later"})).status == 422
    assert (await site.post("/api/delete-scene", {"name": "Later"})).status == 404
    assert site.path.read_bytes() == written


async def test_an_effect_across_a_zone_is_saved_as_one(start):
    site = await start(zones={"both": ["left", "right"]})
    await site.post("/api/look", {"segment": "both", "effect": "chase", "kelvin": 3000})
    await site.post("/api/look", {"segment": "right", "on": False})
    looks = dict(site.gateway.desk.looks)
    await site.post("/api/save-scene", {"name": "run", "segments": ["both"]})
    await site.post("/api/look", {"segment": "both", "effect": "off", "color": "#00ff00"})
    await site.post("/api/scene", {"scene": "run"})
    assert site.gateway.desk.looks == looks


async def test_the_mappings_scenes_win_and_a_vanished_segment_breaks_nothing(site):
    assert (await site.post("/api/save-scene", {"name": "evening"})).status == 409
    assert (await site.post("/api/delete-scene", {"name": "evening"})).status == 409
    for name, segments in ("a b", None), ("all", None), ("lost", ["left"]):
        await site.post("/api/save-scene", {"name": name, "segments": segments})
    own = {"a_b": {"segments": {"bar": {"color": "#0000ff"}}}}
    site.write(segments={"bar": {"strip": "bar"}}, scenes=own)
    assert (await site.post("/api/reload")).status == 204
    assert list(site.gateway.plan.mapping.scenes) == ["a_b", "all"]
    assert (await site.post("/api/scene", {"scene": "all"})).status == 204
    assert len((await site.status())["warnings"]) == 3
    assert (await site.post("/api/rename-scene", {"name": "a b", "to": "c"})).status == 204
    assert "c" in site.gateway.plan.mapping.scenes


async def test_what_a_schedule_lacks_is_a_warning_until_it_is_there(start, tmp_path):
    site = await start(
        playlists={"evening": {"loop": True, "steps": ["show"]}},
        schedule=[{"at": "00:00", "play": "evening"}],
    )
    status = await site.status()
    assert 'no clip "show"' in status["warnings"][0]
    assert "did nothing" in status["faults"]["schedule"]
    await site.ask("PUT", "/api/clips/show", data=fseq(tmp_path, BLUE * 6))
    await site.until_shown("bar", [BLUE, BLUE])
    status = await site.status()
    assert (status["warnings"], status["faults"]) == ([], {})
    assert (await read(site, "/api/schedule"))["events"][0]["name"] == "evening"
    await site.ask("DELETE", "/api/clips/show")
    await site.until_shown("bar", [DARK, DARK])


async def test_a_span_comes_and_goes_with_the_schedule_and_its_week_is_listed(site, monkeypatch):
    monkeypatch.setattr("gateway.inputs.schedule._TICK_S", 0.01)
    await site.post("/api/master", {"level": 1})
    site.write(schedule=[{"at": "00:00", "until": "24:00", "scene": "evening"}])
    assert (await site.post("/api/reload")).status == 204
    await site.until_shown("bar", [BLUE, BLUE])
    week = (await read(site, "/api/schedule?days=7"))["events"]
    assert [each["until_rule"] for each in week] == ["24:00"] * 7
    assert (await refusal(site.get("/api/schedule?days=99")))[0] == 400
    site.write(schedule=[])
    assert (await site.post("/api/reload")).status == 204
    await site.until_shown("bar", [DARK, DARK])


async def test_a_saved_scene_has_the_master_only_if_asked(site):
    async def master_after(path, level, **fields):
        await site.post("/api/master", {"level": level})
        assert (await site.post(path, {"name": "clean"} | fields)).status == 204
        return (await read(site, "/api/scenes"))["scenes"][-1]["master"]

    assert await master_after("/api/save-scene", 0.9) is None
    assert await master_after("/api/save-scene", 0.8, master=True) == 0.8
    assert await master_after("/api/save-scene", 0.7) == 0.7
    assert await master_after("/api/change-scene", 0.1, segments=["bar"]) == 0.7
    assert read_stored_items(site.gateway.archive.folder()).scenes["clean"].master == 0.7
    await site.post("/api/scene", {"scene": "clean"})
    assert (await site.status())["master"] == 0.7
    assert await master_after("/api/change-scene", 0.1, master=False) is None


async def test_an_entry_applies_when_its_time_comes(start, monkeypatch):
    clock = SimpleNamespace(now=0)
    midnight = datetime(2026, 12, 1, tzinfo=UTC).timestamp()
    by_hand = SimpleNamespace(
        time=lambda: midnight + clock.now, monotonic=lambda: began_at + clock.now
    )
    began_at = time.monotonic()
    monkeypatch.setattr("gateway.inputs.schedule.time", by_hand)
    monkeypatch.setattr("gateway.inputs.schedule._TICK_S", 0.01)
    entry = {"at": "00:00:01", "dates": "2026-12-01", "scene": "evening"}
    site = await start(location={"timezone": "UTC"}, schedule=[entry])
    assert site.gateway.desk.scene is None
    clock.now = 1
    await site.until_shown("bar", [BLUE, BLUE])


async def test_an_entry_applies_once_its_file_has_come_and_beside_another(
    start, tmp_path, monkeypatch
):
    monkeypatch.setattr("gateway.show.clips.open_clips._LOOK_AGAIN_S", 0)
    monkeypatch.setattr("gateway.inputs.schedule._TICK_S", 0.01)
    monkeypatch.setattr("gateway.app._IDLE_TICK_S", 0.01)
    site = await start(
        clips={"show": {"file": "made.fseq", "segments": "left", "loop": True}},
        schedule=[{"at": "00:00", "play": "show"}, {"at": "00:00", "scene": "evening"}],
    )
    assert "No such file" in (await site.status())["faults"]["schedule"]
    fseq(tmp_path, RED * 2)
    await site.until_shown("cove", [RED, RED, DARK, DARK])
    assert (await site.status())["faults"] == {}


async def test_a_clip_that_is_replaced_while_it_plays_shows_the_new_file(site, tmp_path):
    await site.ask("PUT", "/api/clips/a?loop", data=fseq(tmp_path, RED * 6))
    await site.post("/api/play", {"name": "a"})
    await site.until_shown("bar", [RED, RED])
    await site.ask("PUT", "/api/clips/a?loop&replace", data=fseq(tmp_path, BLUE * 6))
    await site.until_shown("bar", [BLUE, BLUE])


async def test_the_answers_match_the_description(site):
    await record(site)
    document = await read(site, "/api/openapi.json")
    for path in "/api/record", "/api/scenes", "/api/schedule", "/api/clips":
        content = document["paths"][path]["get"]["responses"]["200"]["content"]
        schema = content["application/json"]["schema"] | {"components": document["components"]}
        jsonschema.validate(await read(site, path), schema)
