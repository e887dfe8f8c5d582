"""One download of a gateway, and its restore on another with other tokens."""

import errno
import io
import json
import os
import shutil
import socket
import tracemalloc
import zipfile
from contextlib import AsyncExitStack, suppress

import aiohttp
import pytest

from gateway.app import Gateway
from gateway.editing import file as mapping_file
from gateway.editing.backup.transaction import finish_restore
from gateway.show.looks.saved import SavedState, read_state, state_path
from gateway.show.stored.folder import Folder
from mappings.loader import load
from tests.gateway.web.conftest import FOYER, SIMULATED, Site
from tests.support import fseq
from tests.support.editing import CONTROL_TOKEN, EDIT, EDIT_TOKEN, STAFF_TOKEN, bearer, editable
from tests.support.ports import free_port

CLIP, STORED = (fseq.version_1([bytes([level] * 18)] * 4) for level in (9, 200))
OWN = bearer("the-new-cards-token")
VENUE = {
    "segments": FOYER["segments"] | {"bar": {"strip": "bar", "matrix": {"map": "maps/bar.csv"}}},
    "clips": {"intro": "intro.fseq"},
}


@pytest.fixture
async def install(tmp_path, monkeypatch):
    """`await install(name, ...)` runs a gateway with a folder and a state folder of its own."""
    monkeypatch.setenv("STATE_DIRECTORY", str(tmp_path / "new" / "state"))
    async with AsyncExitStack() as stack:
        client = await stack.enter_async_context(aiohttp.ClientSession())

        async def install(folder, web, **sections):
            site = Site(tmp_path / folder, client)
            site.write(web, **sections)
            site.gateway = Gateway(load(site.path), lambda: load(site.path))
            site.running = await stack.enter_async_context(AsyncExitStack())
            await site.running.enter_async_context(site.gateway.running())
            return site

        yield install


@pytest.fixture
async def old(install, tmp_path):
    web = editable(folder := tmp_path / "old", dim="bar")
    (folder / "maps").mkdir()
    (folder / "maps" / "bar.csv").write_text("2,1")
    (folder / "intro.fseq").write_bytes(CLIP)
    site = await install("old", web, state_dir="state", **VENUE)
    await site.ask("PUT", "/api/clips/party?loop=true", data=STORED, headers=EDIT)
    await site.post("/api/look", {"segment": "left", "color": "red"}, headers=EDIT)
    assert (await site.post("/api/save-scene", {"name": "mine"}, headers=EDIT)).ok
    await site.post("/api/master", {"level": 0.5}, headers=EDIT)
    await site.post("/api/play", {"name": "party"}, headers=EDIT)
    return site


@pytest.fixture
async def new(install, tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "secret.txt").write_text("the-new-cards-token")
    fresh = {"strips": {"a": SIMULATED | {"pixels": 1}}, "segments": {}, "scenes": {}}
    return await install("new", {"edit_token_file": "secret.txt"}, name="Fresh", **fresh)


async def download(site):
    """The backup of a gateway that then stops, as one does whose card is replaced."""
    async with site.client.get(site._url("/api/backup"), headers=EDIT) as response:
        content = await response.read()
    await site.running.aclose()
    return content


@pytest.fixture
async def backup(old):
    return await download(old)


async def restore(site, content, query=""):
    response = await site.ask("POST", f"/api/restore{query}", data=content, headers=OWN)
    return response.status, await response.json()


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(content, *, mapping=lambda data: None, files=None, more=None):
    found = members(content) | (more or {})
    mapping(data := json.loads(found["mapping.yaml"]))
    (manifest := json.loads(found["backup.json"]))["files"] |= files or {}
    found |= {"mapping.yaml": json.dumps(data, indent=1), "backup.json": json.dumps(manifest)}
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, each in found.items():
            archive.writestr(name, each)
    return packed.getvalue()


def files_in(folder):
    """But for the locks and the history, which are no part of a restore."""
    paths = (each for each in folder.rglob("*") if each.is_file() and "history" not in each.parts)
    return {str(p.relative_to(folder)): p.read_bytes() for p in paths if p.suffix != ".lock"}


async def test_a_backup_holds_no_secret_even_where_the_mapping_names_one_by_mistake(old):
    (old.folder / "notes.txt").write_text("no clip")
    data = json.loads(old.path.read_text())
    data["clips"] |= {"slip": "edit-token", "other": "notes.txt"}
    old.path.write_text(json.dumps(data))
    found = members(content := await download(old))
    for secret in EDIT_TOKEN, CONTROL_TOKEN, STAFF_TOKEN, "no clip":
        assert secret.encode() not in content
    assert found["mapping.yaml"] == old.path.read_bytes()
    assert {CLIP, STORED, b"2,1"} < set(found.values())
    assert len(json.loads(found["backup.json"])["left_out"]) == 2


async def test_a_restore_brings_all_back_and_keeps_the_new_tokens(backup, new):
    web = new.gateway.plan.mapping.web
    status, answer = await restore(new, backup)
    kept = [f"Keeps {key} as this gateway has it." for key in ("state_dir", "web")]
    assert (status, sorted(answer["notes"])) == (200, kept)
    versions = await (await new.get("/api/mapping/history", headers=OWN)).json()
    assert [each["by"] for each in versions["versions"]] == ["restore", "file"]
    assert not [name for name in files_in(new.folder) if "/." in f"/{name}" or "found" in name]
    at_once = new.gateway
    await new.running.aclose()
    async with (restarted := Gateway(load(new.path), lambda: load(new.path))).running():
        for gateway in at_once, restarted:
            mapping, desk = gateway.plan.mapping, gateway.desk
            assert (mapping.web, set(mapping.scenes)) == (web, {"evening", "mine"})
            assert (desk.master, desk.looks["left"].color) == (0.5, (1, 0, 0, 0))
            assert desk.playing.name == "party"
            clips = {n: gateway.plan.resolve(c.file).read_bytes() for n, c in mapping.clips.items()}
            assert clips == {"intro": CLIP, "party": STORED}


async def test_a_consoles_changes_come_back(backup, new):
    def with_rdm(data):
        data["inputs"]["artnet"] = {"bind": "127.0.0.1", "port": free_port(), "rdm": "write"}
        data["segments"]["left"]["artnet"] = {"universe": 1}

    change = {"kind": "label", "target": "left", "was": "left", "now": "Porch", "by": "a console"}
    saved = {"state/rdm.json": json.dumps({"version": 1, "changes": [change]})}
    assert (await restore(new, repacked(backup, mapping=with_rdm, more=saved)))[0] == 200
    assert [(each.now, each.idle) for each in new.gateway.console_changes.listed()] == [
        ("Porch", None)
    ]
    assert "Porch" in (new.gateway.plan.state_dir / "rdm.json").read_text()


async def test_scenes_and_clips_that_the_backup_lacks_stay(backup, new):
    await restore(new, backup)
    await new.ask("PUT", "/api/clips/later?loop=true", data=CLIP, headers=OWN)
    await new.ask("PUT", "/api/clips/party?replace=true&loop=false", data=CLIP, headers=OWN)
    await new.post("/api/save-scene", {"name": "later"}, headers=OWN)
    assert (await restore(new, backup))[0] == 200
    mapping = new.gateway.plan.mapping
    assert set(mapping.scenes) == {"evening", "mine", "later"}
    assert (mapping.clips["later"].loop, mapping.clips["party"].loop) == (True, True)
    assert mapping.clips["party"].file.read_bytes() == STORED


@pytest.mark.parametrize(
    "name",
    [
        "secret.txt",
        "foyer.yaml",
        "../away.fseq",
        ".profile",
        "run.sh",
        "own.fseq",
        "state/foyer/x.json",
    ],
)
async def test_a_file_is_put_aside_where_its_own_place_is_not_the_restores(backup, new, name):
    (new.folder / "own.fseq").write_text("the owner's")
    before = files_in(new.folder).get(name)
    content = repacked(
        backup,
        mapping=lambda data: data["clips"].update(extra=name),
        files={name: "files/x"},
        more={"files/x": CLIP + b"!", "../../stray.fseq": CLIP},
    )
    status, answer = await restore(new, content)
    assert status == 200, answer
    path = new.gateway.plan.resolve(new.gateway.plan.mapping.clips["extra"].file)
    assert (path.parent, path.read_bytes()) == (new.folder, CLIP + b"!")
    assert path.suffix in (".fseq", ".txt", ".json")
    assert f"Puts the file of clips.extra.file at {path.name}." in answer["notes"]
    assert name == "foyer.yaml" or files_in(new.folder).get(name) == before
    assert not (new.folder.parent / "away.fseq").exists()
    assert not list(new.folder.parent.rglob("stray.fseq"))


@pytest.mark.parametrize("name", ["run.sh", "other.json", "state/foyer/looks.json"])
async def test_naming_a_file_as_a_clip_first_does_not_let_a_restore_replace_it(backup, new, name):
    def with_it(data):
        data["clips"]["extra"] = name

    for each in "run.sh", "other.json":
        (new.folder / each).write_text("the owner's")
    assert (await restore(new, repacked(backup, mapping=with_it)))[0] == 200
    content = repacked(backup, mapping=with_it, files={name: "files/x"}, more={"files/x": "theirs"})
    assert (await restore(new, content))[0] == 200
    assert (new.folder / name).read_text() != "theirs"


async def test_a_secret_that_the_new_gateway_lacks_is_left_out(backup, new):
    broker = {"host": "127.0.0.1", "port": new.port, "username": "u", "password_file": "secret.txt"}
    content = repacked(backup, mapping=lambda data: data["inputs"].update(mqtt=broker))
    _, answer = await restore(new, content)
    assert any("Leaves out inputs.mqtt.password_file" in each for each in answer["notes"])
    assert new.gateway.plan.mapping.inputs.mqtt.password_file is None


async def test_a_refused_restore_changes_nothing(backup, new):
    before, plan = files_in(new.folder), new.gateway.plan
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        taken = {"bind": "127.0.0.1", "port": other.getsockname()[1]}
        device = {"type": "spi", "device": str(new.folder / "secret.txt")}
        refused = [
            (422, b"no ZIP"),
            (422, backup[:-30]),
            (422, backup.replace(STORED, STORED[:-1] + b"!")),
            (422, repacked(backup, more={"state/clips/../up.fseq": CLIP})),
            (422, repacked(backup, more={"state/looks.json": "["})),
            (422, repacked(backup, mapping=lambda data: data["strips"].pop("cove"))),
            (422, repacked(backup, mapping=lambda data: data["inputs"].update(osc=taken))),
            (403, repacked(backup, mapping=lambda data: data["clips"].update(a="secret.txt"))),
            (
                403,
                repacked(backup, mapping=lambda data: data["strips"]["bar"].update(output=device)),
            ),
        ]
        for index, (status, content) in enumerate(refused):
            assert (await restore(new, content))[0] == status, index
            assert (files_in(new.folder), new.gateway.plan) == (before, plan), index


async def test_a_restore_asks_before_it_lifts_a_current_limit(backup, new):
    limited = repacked(backup, mapping=lambda data: data["strips"]["bar"].update(max_current="1A"))
    await restore(new, limited)
    status, answer = await restore(new, backup)
    assert status == 409
    assert 'Removes the current limit of strip "bar"' in answer["error"]
    assert (await restore(new, backup, "?raise_limits=true"))[0] == 200


async def test_a_disk_that_fills_at_any_moment_leaves_nothing_of_a_restore(
    backup, new, monkeypatch
):
    before, fsync, room = files_in(new.folder), os.fsync, [0]

    def filling(descriptor):
        room[0] -= 1
        if room[0] < 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", filling)
    for calls in range(60):
        room[0] = calls
        if (status := (await restore(new, backup))[0]) != 507:
            break
        assert files_in(new.folder) == before, calls
    assert (status, calls > 8) == (200, True)


@pytest.mark.parametrize("is_same_text", [False, True])
async def test_after_a_power_cut_at_any_step_the_next_start_has_all_or_nothing(
    backup, new, monkeypatch, is_same_text
):
    backup = repacked(backup, more={"state/clips/party.fseq": CLIP, "state/clips/b.fseq": CLIP})
    if is_same_text:
        await restore(new, repacked(backup, more={"state/clips/party.fseq": STORED}))
        await new.post("/api/master", {"level": 1}, headers=OWN)
        await new.gateway._store.saver(SavedState).save()

    def summary():
        plan = load(new.path)
        clip = plan.state_dir / "clips" / "party.fseq"
        scenes = list(Folder(plan.state_dir).scene_file().scenes)
        master = read_state(state_path(plan)).master
        return plan.source, clip.exists() and clip.read_bytes(), master, scenes

    cuts, before = [], summary()

    def cutting(call):
        def after_a_cut(*args, **options):
            with suppress(FileNotFoundError):  # the history is written meanwhile
                cuts.append(files_in(new.folder))
            return call(*args, **options)

        return after_a_cut

    with monkeypatch.context() as patch:
        for owner, name in (os, "replace"), (os, "unlink"), (mapping_file, "_exchange"):
            patch.setattr(owner, name, cutting(getattr(owner, name)))
        assert (await restore(new, backup))[0] == 200
    await new.running.aclose()
    after, outcomes = summary(), set()
    assert (before[0] == after[0]) == is_same_text
    for files in cuts:
        shutil.rmtree(new.folder)
        for name, content in files.items():
            (new.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (new.folder / name).write_bytes(content)
        finish_restore(new.path)
        outcomes.add((before, after).index(summary()))
        assert not [
            name for name in files_in(new.folder) if name.endswith(("restoring", "replaced"))
        ]
    assert outcomes == {0, 1}


async def test_a_large_clip_is_never_held_in_memory(old, new, tmp_path):
    size, path = 48 << 20, tmp_path / "backup.zip"
    os.truncate(old.folder / "intro.fseq", size)
    tracemalloc.start()
    try:
        async with old.client.get(old._url("/api/backup"), headers=EDIT) as response:
            with path.open("wb") as file:
                async for chunk in response.content.iter_any():
                    file.write(chunk)
        await old.running.aclose()
        with path.open("rb") as file:
            assert (await restore(new, file))[0] == 200
        assert tracemalloc.get_traced_memory()[1] < size / 4
    finally:
        tracemalloc.stop()
    assert (new.folder / "intro.fseq").stat().st_size == size
