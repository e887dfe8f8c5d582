"""The routes that give the mapping as data, and turn edits into a text."""

import pytest

from tests.support.editing import EDIT, editable

LONGER = {"op": "set", "path": ["strips", "cove", "pixels"], "value": 7}


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path))


async def edit(site, **body):
    response = await site.post("/api/mapping/edit", body, headers=EDIT)
    return response.status, await response.json()


async def test_edits_give_a_text_that_is_not_saved_and_only_for_the_version_read(site):
    site.path.write_bytes(
        before := b"\xef\xbb\xbf" + site.path.read_bytes().replace(b"\n", b"\r\n")
    )
    read = await (await site.get("/api/mapping/data", headers=EDIT)).json()
    assert read["etag"] == (await site.get("/api/mapping", headers=EDIT)).headers["ETag"]
    assert read["data"]["strips"]["cove"]["pixels"] == "4"
    status, answer = await edit(site, etag=read["etag"], edits=[LONGER])
    assert (status, answer["data"]["strips"]["cove"]["pixels"]) == (200, "7")
    assert answer["text"].encode() == before.replace(b'"pixels": 4', b'"pixels": 7')
    assert site.path.read_bytes() == before
    site.path.write_bytes(before + b"\n# over SSH\n")
    assert (await edit(site, etag=read["etag"], edits=[LONGER]))[0] == 412


async def test_a_refusal_has_the_line_at_which_to_open_the_editor(site):
    status, answer = await edit(site, text="x: &a {pixels: 1}\nstrips:\n  cove: *a", edits=[LONGER])
    assert (status, answer["line"]) == (422, 3)
    site.path.write_text("version: 1\n  name: x\n")
    response = await site.get("/api/mapping/data", headers=EDIT)
    assert (response.status, (await response.json())["line"]) == (422, 2)


async def test_the_line_of_a_path_is_found(site):
    _, answer = await edit(site, text="a:\n  - x\n  # a comment\n  - y\n", find=["a", 1])
    assert answer["line"] == 4


async def test_a_faulty_request_is_told_what_is_wrong(site):
    text = {"text": "a: [1]"}
    for body, cause in [
        ({"edits": []}, "etag or text"),
        (text | {"edits": [{"op": "copy", "path": ["a"]}]}, "op"),
        (text | {"edits": [{"op": "set", "path": ["a"]}]}, "value"),
        (text | {"edits": [{"op": "remove", "path": []}]}, "path"),
        (text | {"edits": [{"op": "remove", "path": ["a", -1]}]}, "path"),
        (text | {"edits": [{"op": "remove", "path": [0]}]}, "no list"),
        (text | {"edits": [{"op": "rename", "path": ["a", 0], "to": "b"}]}, "no name"),
    ]:
        status, answer = await edit(site, **body)
        assert status == 422
        assert cause in answer["error"], body
