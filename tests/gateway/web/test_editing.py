"""Reading, checking and saving the mapping's text."""

import asyncio
import codecs
import difflib
import errno
import json
import os
import socket
import threading
from pathlib import Path

import pytest

from gateway.app import Gateway
from gateway.cli.run.demo import edit_link, load_demo
from gateway.editing import file as mapping_file
from gateway.editing.changes import sentences
from gateway.editing.proposal import settings_of
from gateway.editing.version import Version
from gateway.output.strip_outputs import StripOutputs
from gateway.web.routes import mapping as mapping_routes
from mappings.loader import EXAMPLES, load
from tests.gateway.web.conftest import SIMULATED
from tests.support.cli import pixelgate
from tests.support.editing import EDIT, editable
from tests.support.waiting import PATIENCE_S

MORE = '"pixels": 4', '"pixels": 7'


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path))


async def read(site):
    response = await site.get("/api/mapping", headers=EDIT)
    return await response.text(), response.headers["ETag"]


async def save(site, text, etag=None, query=""):
    headers = EDIT | {"If-Match": etag or (await read(site))[1]}
    return await site.ask("PUT", f"/api/mapping{query}", data=text.encode(), headers=headers)


async def ask(site, what, text):
    response = await site.ask("POST", f"/api/mapping/{what}", data=text.encode(), headers=EDIT)
    assert response.status == 200
    return await response.json()


async def test_an_edit_is_saved_and_run_and_other_strips_keep_their_writers(site):
    text, etag = await read(site)
    assert text == site.path.read_text()
    writers = dict(site.gateway.scheduler.writers)
    response = await save(site, new := text.replace(*MORE) + "\n# café\n", etag)
    assert response.status == 204
    assert (new, response.headers["ETag"]) == await read(site)
    assert site.path.read_bytes() == new.encode()
    assert site.gateway.plan.strips["cove"].pixels == 7
    assert site.gateway.scheduler.writers["bar"] is writers["bar"]
    assert not list(site.folder.glob(".*"))


async def test_an_edit_must_name_the_version_that_the_file_has(site):
    text, etag = await read(site)
    for headers in {}, {"If-Match": "*"}:
        response = await site.ask("PUT", "/api/mapping", data=text, headers=EDIT | headers)
        assert response.status == 428
    site.path.write_text(theirs := text + "\n# over SSH\n")
    assert (await save(site, text.replace(*MORE), etag)).status == 412
    assert site.path.read_text() == theirs


async def test_a_mistake_is_refused_with_its_line_and_is_no_fault_of_the_gateway(site):
    text, _ = await read(site)
    response = await save(site, wrong := text.replace('"count": 2', '"count": 20'))
    [problem, *_] = (await ask(site, "check", wrong))["problems"]
    assert response.status == 422
    assert f"foyer.yaml:{problem['line']}: {problem['cause']}" in (await response.json())["error"]
    assert site.path.read_text() == text
    assert not site.gateway.faults.by_name()


async def test_check_says_what_the_command_says(site):
    text, _ = await read(site)
    for each in text, text.replace('"strip": "bar"', '"strip": "baz"'), "version: [":
        (other := site.folder / "other.yaml").write_text(each)
        printed = await asyncio.to_thread(pixelgate, "check", "--json", other)
        assert await ask(site, "check", each) == json.loads(printed.stdout)


async def test_a_text_of_up_to_a_mebibyte_is_taken(site):
    text, _ = await read(site)
    assert (await save(site, text + "\n#" + "-" * 200_000)).status == 204
    assert (await save(site, text + "\n#" + "-" * (1 << 20))).status == 413


async def test_a_port_that_is_taken_leaves_the_file_and_the_show(site):
    before, plan = site.path.read_bytes(), site.gateway.plan
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        data = json.loads(before)
        data["inputs"]["osc"] = {"bind": "127.0.0.1", "port": other.getsockname()[1]}
        assert (await save(site, json.dumps(data))).status == 422
    assert (site.path.read_bytes(), site.gateway.plan) == (before, plan)
    assert not list(site.folder.glob(".*"))


async def test_a_full_disk_leaves_the_file_and_the_show(site, monkeypatch):
    def fsync(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (text, _), plan = await read(site), site.gateway.plan
    monkeypatch.setattr(os, "fsync", fsync)
    response = await save(site, text.replace(*MORE))
    assert (response.status, site.path.read_text(), site.gateway.plan) == (507, text, plan)
    assert not list(site.folder.glob(".*"))


async def test_the_new_text_is_on_the_disk_before_it_takes_the_files_name(site, monkeypatch):
    text, _ = await read(site)
    new, synced, fsync = text.replace(*MORE), [], os.fsync

    def noting(descriptor):
        path = Path(f"/proc/self/fd/{descriptor}").readlink()
        if path == site.folder or path.parent == site.folder:
            synced.append((path.is_file() and path.read_text(), site.path.read_text()))
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", noting)
    await save(site, new)
    assert synced == [(new, text), (False, new)]


@pytest.mark.parametrize("moment", ["while devices open", "as the files are swapped"])
async def test_an_edit_over_ssh_during_the_reload_wins(site, monkeypatch, moment):
    (text, _), plan = await read(site), site.gateway.plan
    owner, name = (StripOutputs, "open") if "devices" in moment else (mapping_file, "_exchange")
    usual, theirs = getattr(owner, name), text + "\n# over SSH\n"

    def after_theirs(*args):
        (draft := site.folder / "draft").write_text(theirs)
        draft.replace(site.path)
        return usual(*args)

    monkeypatch.setattr(owner, name, after_theirs)
    assert (await save(site, text.replace(*MORE))).status == 412
    assert (site.path.read_text(), site.gateway.plan) == (theirs, plan)


async def test_of_two_edits_of_one_version_only_one_is_saved(site):
    text, etag = await read(site)
    both = await asyncio.gather(*(save(site, f"{text}\n# {n}", etag) for n in (0, 1)))
    assert sorted(each.status for each in both) == [204, 412]
    assert site.path.read_text() == f"{text}\n# {int(both[1].ok)}"


async def test_a_link_and_the_mode_survive(site):
    (real := site.folder / "kept" / "real.yaml").parent.mkdir()
    site.path.rename(real)
    site.path.symlink_to(real)
    real.chmod(0o640)
    assert (await save(site, new := real.read_text().replace(*MORE))).status == 204
    assert (site.path.readlink(), real.read_text()) == (real, new)
    assert real.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("mark", "encoding", "end"),
    [
        (b"", "utf-8", "\r\n"),
        (b"", "utf-8", "\r"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n"),
        (b"", "utf-16-le", "\r\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
async def test_the_encoding_and_the_line_ends_survive_a_browser(site, mark, encoding, end):
    def encoded(text):
        return mark + text.replace("\n", end).encode(encoding)

    site.path.write_bytes(encoded(plain := "# Café\n" + site.path.read_text()))
    text, _ = await read(site)
    assert text.lstrip("\ufeff") == plain.replace("\n", end)
    assert (await save(site, text)).status == 204
    assert site.path.read_bytes() == encoded(plain)
    assert (await save(site, new := plain.replace(*MORE) + "\n# 5 €\n")).status == 204
    assert site.path.read_bytes() == encoded(new)


def test_mixed_line_ends_and_one_stray_byte_stay_where_they_are():
    old = Version("a: é\r\nb: 1\n".encode() + b"# \xe9\r\nc: 2")
    assert old.edited("a: é\nb: 1\nd: 0\n# é\nc: 3".encode()).raw == (
        "a: é\r\nb: 1\nd: 0\n".encode() + b"# \xe9\r\nc: 3"
    )


@pytest.mark.parametrize(
    ("lock", "words"),
    [
        (lambda path: path.chmod(0o444), "foyer.yaml is read-only"),
        (lambda path: path.parent.chmod(0o500), "is read-only"),
        (lambda path: path.with_name("twin").hardlink_to(path), "hard links"),
    ],
)
async def test_a_read_only_mapping_says_why_beforehand_too(site, lock, words):
    text, _ = await read(site)
    lock(site.path)
    rights = await (await site.get("/dashboard/access", headers=EDIT)).json()
    refusal = (await ask(site, "preview", text.replace(*MORE)))["refusal"]
    response = await save(site, text.replace(*MORE))
    site.folder.chmod(0o700)
    assert (response.status, refusal["status"], site.path.read_text()) == (403, 403, text)
    assert words in rights["read_only"] == refusal["error"] == (await response.json())["error"]


async def test_a_shared_mapping_is_forked_only_on_request(site):
    data = json.loads(site.path.read_text())
    data["strips"]["cove"]["node"], data["strips"]["bar"]["node"] = "here", "there"
    text = json.dumps(data, indent=1)
    new = text.replace(*MORE)
    assert (await save(site, text)).status == 422  # it has no --node
    await site.gateway._reloader.stop()
    site.path.write_text(text)
    plan = load(site.path).for_node("here")
    async with Gateway(plan, lambda: plan, remember=False).running():
        assert (await ask(site, "preview", new))["other_nodes"] == ["there"]
        response = await save(site, new)
        assert (response.status, site.path.read_text()) == (409, text)
        assert "there" in (await response.json())["error"]
        assert (await save(site, new, query="?fork=true")).status == 204
        assert [each["name"] for each in await strips_of(site)] == ["cove"]


async def strips_of(site):
    return (await (await site.get("/api/patch", headers=EDIT)).json())["strips"]


async def test_the_preview_tells_of_changes_limits_and_restarts(start, tmp_path):
    strips = {
        "cove": SIMULATED | {"pixels": 4, "max_current": "2A", "supply": "main"},
        "bar": SIMULATED | {"pixels": 2, "max_current": "500mA"},
    }
    supplies = {"main": {"max_current": "10A"}}
    site = await start(web=editable(tmp_path), strips=strips, supplies=supplies)
    text, etag = await read(site)
    told = await ask(site, "preview", text.replace('"2A"', '"3A"'))
    assert told["changes"] == ['Changes strip "cove": max_current from 2 A to 3 A.']
    assert told["limits"] == ['Raises the current limit of strip "cove" from 2 A to 3 A.']
    assert (told["restarts"], told["refusal"], told["etag"]) == (["cove"], None, etag)
    lines = text.splitlines(), text.replace('"2A"', '"3A"').splitlines()
    expected = difflib.unified_diff(*lines, "foyer.yaml", "foyer.yaml", lineterm="")
    assert told["diff"].splitlines() == list(expected)
    assert (await ask(site, "preview", text.replace('"2A"', '"1A"')))["limits"] == []

    data = json.loads(text.replace('"bar"', '"counter"').replace("10A", "20A"))
    del data["strips"]["counter"]["max_current"], data["strips"]["cove"]["supply"]
    told = await ask(site, "preview", json.dumps(data))
    assert {'Adds strip "counter".', 'Removes segment "bar".'} < set(told["changes"])
    assert told["limits"] == [
        'Raises the current limit of supply "main" from 10 A to 20 A.',
        'Takes strip "cove" out of the 10 A limit of supply "main".',
        'Removes the current limit of strip "counter", which is 0.5 A.',
    ]
    assert site.path.read_text() == text


def test_changes_are_told_as_people_write_them():
    def settings(first, days, colour):
        entries = [*first, {"at": "23:00", "stop": True}, {"at": "18:00", "scene": "a", **days}]
        show = {
            "schedule": entries,
            "scenes": {"a": {"segments": {"bar": {"color": colour}}}},
            "palettes": {"own": [colour, "white"]},
        }
        return settings_of(json.dumps({"version": 1, "strips": {}} | show).encode())

    old = settings([{"at": "09:00", "scene": "a"}], {}, "red")
    assert sentences(old, settings([], {}, "red")) == [
        "Removes the entry at 09:00 in the schedule."
    ]
    assert sentences(old, settings([{"at": "09:00", "scene": "a"}], {"days": ["sat"]}, "blue")) == [
        'Changes palette "own".',
        'Changes scene "a": segments.bar.color from #ff0000 to #0000ff.',
        "Changes the entry at 18:00 in the schedule: days to Sat.",
    ]


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (
            {"segments": {"a": {"strip": "s", "count": 3, "artnet": 0, "ddp": {}}}},
            'Changes segment "a": count to 3, adds artnet, adds ddp, removes sacn.',
        ),
        (
            {"segments": {"b": {"strip": "s", "sacn": 1}}, "zones": {"z": ["b"]}},
            'Renames segment "a" to "b".',
        ),
        (
            {"controls": {"osc": [{"address": "/dim", "set": "master"}]}},
            "Adds the OSC binding /dim.",
        ),
    ],
)
def test_a_patch_a_new_name_or_a_binding_is_told_as_one_change(change, told):
    old = {"version": 1, "strips": {}, "segments": {"a": {"strip": "s", "sacn": 1}}}
    old["zones"] = {"z": ["a"]}
    assert sentences(*(settings_of(json.dumps(m).encode()) for m in (old, old | change))) == [told]


async def test_checks_run_one_at_a_time_off_the_event_loop(site, monkeypatch):
    threads, go_on = [], threading.Event()

    def slow(*_):
        threads.append(threading.current_thread())
        go_on.wait(PATIENCE_S)
        return {"valid": True}

    monkeypatch.setattr(mapping_routes, "check_report", slow)
    first = asyncio.create_task(ask(site, "check", "a"))
    await site.until(lambda: threads)
    first.cancel()
    second = asyncio.create_task(ask(site, "check", "b"))
    for _ in range(5):
        assert (await site.get("/api/status", headers=EDIT)).ok
    assert len(threads) == 1
    go_on.set()
    assert await second == {"valid": True}


def test_the_demo_is_a_copy_whose_link_carries_its_edit_token():
    plan = load_demo()
    token = plan.resolve(plan.mapping.web.edit_token_file).read_text()
    assert edit_link(plan.mapping.web) == f"{plan.mapping.web.url}#token={token}"
    assert plan.path.parent != EXAMPLES
    assert not plan.warnings
