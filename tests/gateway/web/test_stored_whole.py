"""A change to what is stored happens whole or not at all, wherever the disk or the power fails."""

import io
import shutil
from contextlib import asynccontextmanager, closing

import aiohttp
import pytest

from gateway.app import Gateway
from gateway.protocols.fseq import Reader
from mappings.loader import load
from tests.gateway.web.conftest import Site
from tests.support.failing_disk import FailingDisk
from tests.support.fseq import version_2

OLD, NEW = (version_2([bytes([level] * 6)]) for level in (1, 2))
TAKE = {"seconds": 0.025, "segments": "right", "loop": True}
CHANGES = {
    "record": ("POST", "/api/record", {"name": "new"} | TAKE),
    "record again": ("POST", "/api/record", {"name": "show", "replace": True} | TAKE),
    "upload": ("PUT", "/api/clips/new?loop&segments=right", NEW),
    "replace": ("PUT", "/api/clips/show?replace&loop=false&segments=right", NEW),
    "change clip": ("POST", "/api/change-clip", {"name": "show", "fade": 3, "loop": False}),
    "delete clip": ("DELETE", "/api/clips/show", None),
    "save": ("POST", "/api/save-scene", {"name": "new"}),
    "save again": ("POST", "/api/save-scene", {"name": "late", "segments": "right"}),
    "change scene": ("POST", "/api/change-scene", {"name": "late", "fade": 3}),
    "rename": ("POST", "/api/rename-scene", {"name": "late", "to": "later"}),
    "delete scene": ("POST", "/api/delete-scene", {"name": "late"}),
}


@pytest.fixture
async def site(tmp_path):
    """Not yet running, with a looping clip and a saved scene in `site.files`."""
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(force_close=True)) as client:
        site = Site(tmp_path, client)
        site.write(state_dir="state")
        site.plan, site.state = load(site.path), tmp_path / "state"
        async with running(site, {}):
            await site.ask("PUT", "/api/clips/show?loop&fade=1&segments=bar", data=OLD)
            await site.post("/api/save-scene", {"name": "late", "segments": "left", "fade": 2})
        site.files = files_in(site.state)
        yield site


def files_in(folder):
    found = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in found}


@asynccontextmanager
async def running(site, files=None):
    """Starts a gateway on these files, or on those that are there."""
    if files is not None:
        shutil.rmtree(site.state, ignore_errors=True)
        (site.state / "clips").mkdir(parents=True)
        for name, content in files.items():
            (site.state / name).write_bytes(content)
    site.gateway = Gateway(site.plan, lambda: site.plan)
    async with site.gateway.running():
        yield


async def stored(site):
    """All that clients are told of the clips and the scenes."""
    found = {}
    for clip in (await (await site.get("/api/clips")).json())["clips"]:
        reader = Reader(io.BytesIO((await site.get(f"/api/clips/{clip['name']}"))._body))
        found[clip["name"]] = clip["loop"], clip["fade"], clip["segments"], reader.frame(0)
    for scene in (await (await site.get("/api/scenes")).json())["scenes"]:
        found[scene["name"]] = scene["fade"], scene["segments"]
    assert not site.gateway.archive.unread.fault()
    return found


async def is_done(site, change):
    method, path, body = CHANGES[change]
    site.hear_sacn(2, [7] * 6)
    response = await site.ask(method, path, **{"json" if method == "POST" else "data": body})
    assert response.status in (204, 507), await response.text()
    if response.status == 204 and path == "/api/record":
        await site.until(lambda: site.gateway.recorder.status.state in ("saved", "failed"))
        return site.gateway.recorder.status.state == "saved"
    return response.status == 204


async def attempt(site, change, **fault):
    """Gives the disk, whether the change was confirmed, and the state before and after it."""
    async with running(site, site.files):
        before = await stored(site)
        with (
            pytest.MonkeyPatch.context() as patch,
            closing(FailingDisk(site.state, patch, **fault)) as disk,
        ):
            confirmed = await is_done(site, change)
            disk.at_the_end = disk.possible_now()
        return disk, confirmed, before, await stored(site)


def whole_states(change, old, new):
    beside = [old | {"show-2": new["show"]}] if change == "record again" else []
    return [old, new, *beside]  # a take that was cut short replaces nothing


@pytest.mark.parametrize("change", CHANGES)
async def test_a_power_cut_at_any_step_leaves_the_old_state_or_the_new(site, change):
    disk, confirmed, old, new = await attempt(site, change)
    assert confirmed
    assert old != new
    assert len(disk.after_power_cuts) > 3
    for files in disk.after_power_cuts:
        async with running(site, files):
            assert await stored(site) in whole_states(change, old, new), list(files)
            left = {each.suffix for each in files_in(site.state / "clips")}
            assert left <= {".fseq", ".json", ".new"}
    for files in disk.at_the_end[1:]:
        async with running(site, files):
            assert await stored(site) == new


@pytest.mark.parametrize("change", CHANGES)
async def test_a_disk_that_fills_at_any_step_leaves_what_the_answer_says(site, change):
    disk, _, old, new = await attempt(site, change)
    restarted = []
    for step, (call, name) in enumerate(disk.calls):
        failing = {"write", "fsync", "create", call}  # a rename can need room in the folder
        _, confirmed, _, shown = await attempt(site, change, full_from=step, failing=failing)
        assert shown == (new if confirmed else old), (step, call, name)
        if (outcome := (shown, sorted(files_in(site.state)))) in restarted:
            continue
        restarted.append(outcome)
        async with running(site):
            is_recovered = change.startswith("record") and not confirmed
            allowed = whole_states(change, old, new) if is_recovered else [shown]
            assert await stored(site) in allowed, (step, call, name)


async def test_a_recording_is_kept_with_its_settings_though_the_disk_is_full_at_its_end(site):
    async with running(site, site.files):
        site.hear_sacn(2, [7] * 6)
        await site.post("/api/record", {"name": "new", "fps": 100} | TAKE | {"seconds": None})
        temporary = site.state / "clips/new.recording"
        await site.until(lambda: temporary.read_bytes()[14:18] not in (b"", bytes(4)))
        with (
            pytest.MonkeyPatch.context() as patch,
            closing(FailingDisk(site.state, patch, full_from=0)),
        ):
            await site.post("/api/record", {"stop": True})
        kept = (await stored(site))["new"]
    async with running(site):
        assert (await stored(site))["new"] == kept == (True, 0, ["right"], bytes([7] * 6))


async def test_deleting_needs_no_room_and_the_names_are_then_free(site):
    async with running(site, site.files):
        with (
            pytest.MonkeyPatch.context() as patch,
            closing(FailingDisk(site.state, patch, full_from=0, failing={"write"})),
        ):
            assert await is_done(site, "delete clip")
            assert await is_done(site, "delete scene")
            assert not await is_done(site, "save")
        assert list(await stored(site)) == ["evening"]
        await site.ask("PUT", "/api/clips/show", data=NEW)
        await site.post("/api/save-scene", {"name": "late"})
    async with running(site):
        found = await stored(site)
    assert found["show"] == (False, 0, None, bytes([2] * 6))
    assert found["late"] == (0, ["left", "right", "bar"])
