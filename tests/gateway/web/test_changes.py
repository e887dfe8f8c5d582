import pytest

from gateway.web.routes import changes
from tests.support.api_client import api_client
from tests.support.rdm_rig import rig_with  # noqa: F401


@pytest.fixture
async def changed(rig_with):  # noqa: F811
    rig = await rig_with(rdm="write")
    left = await rig.find("left")
    await left.set(0xF0, (21).to_bytes(2))
    await left.set(0x82, b"Bar")
    async with api_client(changes.routes, console_changes=rig.changes) as client:
        yield rig, client


async def test_changes_are_listed_and_undone_singly_or_all_at_once(changed):
    rig, client = changed
    assert (await (await client.get("/api/changes")).json())["changes"][0] == {
        "id": "patch:left",
        "kind": "patch",
        "target": "left",
        "was": "universe 1, address 1, rgb",
        "now": "universe 1, address 21, rgb",
        "by": "127.0.0.1",
        "idle": None,
    }
    assert (await client.post("/api/changes/undo", json={"id": "patch:left"})).status == 204
    assert rig.start_of("left") == (1, 1, "rgb")
    assert [each.id for each in rig.changes.listed()] == ["label:left"]

    assert (await client.post("/api/changes/undo", json={"all": True})).status == 204
    await rig.start()
    assert rig.changes.listed() == []


async def test_an_unclear_undo_undoes_nothing(changed):
    rig, client = changed
    for body in {}, {"id": 1}, {"al": True}, {"id": "patch:left", "all": True}:
        assert (await client.post("/api/changes/undo", json=body)).status == 422
    assert (await client.post("/api/changes/undo", json={"id": "patch:lft"})).status == 404
    assert len(rig.changes.listed()) == 2
