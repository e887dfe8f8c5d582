"""What a remote's page is sent, and the links that lead to it."""

from ipaddress import IPv4Interface

from yarl import URL

from gateway.web.routes import remote_links
from mappings.model.web import Web
from tests.support.editing import CONTROL, EDIT, STAFF, STAFF_TOKEN, editable
from tests.support.fseq import version_2


async def read(site, path, headers=STAFF, **query):
    return await (await site.get(path, headers=headers, params=query)).json()


async def test_a_remote_is_told_only_of_what_it_lists_and_what_exists(start, tmp_path):
    site = await start(editable(tmp_path, scenes=["evening", "gone"], play=["gone"], dim=["left"]))
    await site.post("/api/scene", {"scene": "evening"}, headers=STAFF)
    await site.post("/api/look", {"segment": "left", "brightness": 0.25}, headers=STAFF)
    site.hear_sacn(1, [9] * 6)
    state = await read(site, "/remote/bar/state")
    assert (state["scenes"], state["play"]) == ([{"name": "evening", "current": True}], [])
    assert state["dim"] == [{"name": "left", "level": 0.25, "mixed": False, "taken_by": "console"}]

    for part in "state", "thumbnails":
        assert (await site.get(f"/remote/bar/{part}")).status == 401
        assert (await site.get(f"/remote/yard/{part}", headers=STAFF)).status == 403
        assert (await site.get(f"/remote/yard/{part}", headers=CONTROL)).status == 404
    unknown = await site.get('/remote/"><b>')
    assert (unknown.status, "<b>" in await unknown.text()) == (404, False)


async def test_thumbnails_show_a_scenes_looks_and_a_clips_moments(start, tmp_path):
    (tmp_path / "flag.fseq").write_bytes(version_2([b"\xff\0\0\0\0\xff", b"\0\xff\0\0\0\0"]))
    site = await start(
        editable(tmp_path, scenes=["evening", "late"], play=["flag", "night", "lost"]),
        clips={"flag": {"file": "flag.fseq", "segments": "bar"}, "lost": "lost.fseq"},
        playlists={"night": {"steps": [{"scene": "evening", "for": "1h"}, "flag"]}},
    )
    red, green, blue, black = (
        ["#" + each] * 8 for each in ("ff0000", "00ff00", "0000ff", "000000")
    )
    assert await read(site, "/remote/bar/thumbnails") == {
        "scenes": {"evening": [blue + blue], "late": []},
        "play": {
            "flag": [red + blue, green + black],
            "night": [blue + blue, green + black],
            "lost": [],
        },
    }

    revision = (await read(site, "/remote/bar/state"))["revision"]
    await site.post("/api/pixels", {"segment": "bar", "colors": ["red", "blue"]}, headers=CONTROL)
    await site.post("/api/save-scene", {"name": "late"}, headers=CONTROL)
    assert (await read(site, "/remote/bar/state"))["revision"] != revision
    late = (await read(site, "/remote/bar/thumbnails"))["scenes"]["late"]
    assert sorted(late) == [black + black, red + blue]


async def test_only_the_edit_token_gets_the_links_which_follow_a_proxy(start, tmp_path):
    site, path = await start(editable(tmp_path, dim=["left"])), "/dashboard/remote-links"
    for headers in CONTROL, STAFF:
        assert (await site.get(path, headers=headers)).status == 403
    assert (await read(site, path, EDIT))["is_local"]
    links = await read(site, path, EDIT, page="https://lights.example/foyer/")
    assert not links["is_local"]
    assert (
        links["remotes"][0]["url"] == f"https://lights.example/foyer/remote/bar#token={STAFF_TOKEN}"
    )


def test_a_link_made_on_the_gateway_itself_has_its_address_on_the_network(monkeypatch):
    monkeypatch.setattr(
        remote_links, "network_on", lambda _: ("eth0", IPv4Interface("192.0.2.7/24"))
    )
    settings = Web(bind="0.0.0.0", open=True, remotes={"a/b": {"token_file": "a"}})
    links = remote_links._links(URL("http://localhost:9000/"), settings, {"a/b": "x+y z"})
    assert links.remotes[0].url == "http://192.0.2.7:8080/remote/a%2Fb#token=x%2By%20z"
