"""The versions of the mapping that have run, and going back to one."""

import json

import pytest

from gateway.editing import history
from tests.gateway.web.test_editing import MORE, read, save
from tests.support.editing import EDIT, editable


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path))


async def get(site, path=""):
    return await (await site.get(f"/api/mapping/history{path}", headers=EDIT)).json()


async def test_edits_and_changes_over_ssh_are_listed_once_they_have_run(site):
    first, _ = await read(site)
    await save(site, second := first.replace(*MORE))
    await save(site, "refused: [")
    await site.gateway.reload()
    site.path.write_text(second.replace("#0000ff", "#ff0000"))
    assert len((await get(site))["versions"]) == 2
    await site.gateway.reload()
    versions = (await get(site))["versions"]
    assert [(each["id"], each["by"]) for each in versions] == [
        (3, "file"),
        (2, "edit"),
        (1, "file"),
    ]
    assert versions[1]["changes"] == ['Changes strip "cove": pixels from 4 to 7.']
    past = await get(site, "/2")
    assert past["text"] == second
    changed = [line.replace(" ", "") for line in past["diff"].splitlines()[3:] if line[0] in "+-"]
    assert changed == ['-"pixels":4', '+"pixels":7']
    for missing in "4", "x", "9" * 400:
        assert (await site.get(f"/api/mapping/history/{missing}", headers=EDIT)).status == 404


async def test_going_back_keeps_what_an_edit_cannot_change(site):
    data = json.loads(site.path.read_text().replace(*MORE))
    data["web"]["hosts"] = ["lights.example"]
    site.path.write_text(json.dumps(data, indent=1))
    await site.gateway.reload()
    past = await get(site, "/1")
    assert past["notes"] == ["Keeps web as this gateway has it."]
    assert (await save(site, past["text_to_save"])).status == 204
    plan = site.gateway.plan
    assert (plan.strips["cove"].pixels, plan.mapping.web.hosts) == (4, ("lights.example",))


@pytest.mark.parametrize(("limit", "value"), [("MAX_VERSIONS", 2), ("MAX_BYTES", 250_000)])
async def test_the_oldest_versions_make_room(site, monkeypatch, limit, value):
    monkeypatch.setattr(history, limit, value)
    text, _ = await read(site)
    for digit in "123":
        await save(site, f"{text}\n# {digit * 100_000}")
    assert [each["id"] for each in (await get(site))["versions"]] == [4, 3]


async def test_an_edit_holds_though_its_history_is_damaged_or_cannot_be_written(site, caplog):
    text, _ = await read(site)
    await get(site)
    folder = site.gateway.archive.folder().root / "history"
    (folder / "000001.json").write_text("{")
    (folder / "000002.new").mkdir()
    assert (await save(site, text.replace(*MORE))).status == 204
    assert (await get(site))["versions"] == []
    assert "is not in its history" in caplog.text


async def test_a_gateway_that_cannot_be_edited_keeps_no_history(start):
    site = await start()
    await site.gateway.reload()
    assert not (site.gateway.archive.folder().root / "history").exists()
