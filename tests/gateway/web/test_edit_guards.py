"""The edit token is no way into the machine. Every file and device here is the test's own."""

import json
import os
from pathlib import Path

import pytest
from pydantic import BaseModel

from gateway.editing.guards import Reach, locked_changes
from gateway.editing.settings import flat
from mappings.loader import load, settings_in
from tests.gateway.web.test_editing import ask, save
from tests.support.editing import EDIT_TOKEN, editable

PRIVATE = "not-for-the-browser"


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path, dim="bar"))


@pytest.fixture
def outside(tmp_path_factory):
    (path := tmp_path_factory.mktemp("outside") / "private.csv").write_text(PRIVATE)
    return path


def changed(site, dotted, value):
    place = data = json.loads(site.path.read_text())
    *parents, last = dotted.split(".")
    for step in parents:
        place = place.setdefault(step, {})
    place[last] = value
    if "mqtt" in data["inputs"]:  # so that even a guard that fails reaches no real broker
        data["inputs"]["mqtt"] = data["inputs"]["mqtt"] | {"host": "127.0.0.1", "port": site.port}
    return json.dumps(data, indent=1)


async def assert_refused(site, text):
    before = site.path.read_bytes()
    checked, told = await ask(site, "check", text), await ask(site, "preview", text)
    response = await save(site, text)
    assert (response.status, told["refusal"]["status"], checked["valid"]) == (403, 403, False)
    assert checked["problems"][0]["line"]
    assert site.path.read_bytes() == before
    for secret in PRIVATE, EDIT_TOKEN:
        assert secret not in f"{checked} {told} {await response.text()}"


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("web", False),
        ("web.hosts", ["lights.example"]),
        ("web.remotes.bar.dim", ["bar", "left"]),
        ("web.edit_token_file", "token"),
        ("state_dir", "state"),
        ("inputs.mqtt", {"username": "a", "password_file": "edit-token"}),
        ("inputs.mqtt", {"username": "a", "password_env": "HOME"}),
        ("inputs.mqtt", {"tls": {"cert_file": "client.pem"}}),
    ],
)
async def test_access_the_states_place_and_secrets_are_locked(site, key, value):
    await assert_refused(site, changed(site, key, value))


@pytest.mark.parametrize(
    "key",
    ["segments.bar.matrix.map", "segments.bar.position", "clips.a", "inputs.mqtt.tls.ca_file"],
)
async def test_no_file_out_of_reach_is_named_or_opened(site, outside, key, monkeypatch):
    folder, opened, usual = site.folder, [], Path.open
    (folder / "link.csv").symlink_to(outside)
    (folder / "away").symlink_to(outside.parent)
    (folder / "token-link.csv").symlink_to("edit-token")
    (folder / "token-twin.csv").hardlink_to(folder / "edit-token")
    (folder / ".hidden.csv").write_text(PRIVATE)
    os.mkfifo(folder / "pipe.csv")
    monkeypatch.setenv("HOME", str(outside.parent))
    monkeypatch.setattr(Path, "open", lambda p, *a, **k: opened.append(p.name) or usual(p, *a, **k))
    names = [str(outside), f"../{outside.parent.name}/private.csv", "~/private.csv", "link.csv"]
    names += ["away/private.csv", f"away/../{outside.parent.name}/new.csv", ".hidden.csv"]
    names += ["token-link.csv", "token-twin.csv", "pipe.csv", f"{folder}-beside/a.csv"]
    for name in names:
        await assert_refused(site, changed(site, key, name))
    assert not {Path(name).name for name in names} & set(opened)


async def test_a_mistake_beside_it_does_not_let_a_file_be_read(site, outside):
    text = changed(site, "segments.bar.matrix", {"mapp": str(outside)}).replace(": 4", ": many")
    assert PRIVATE not in str(await ask(site, "check", text))


async def test_a_file_in_the_folder_may_be_named_and_one_outside_may_stay(site, outside):
    outside.write_text("0,1")
    (site.folder / "own.csv").write_text("1,0")
    site.path.write_text(changed(site, "segments.left.matrix.map", str(outside)))  # over SSH
    assert (await save(site, changed(site, "segments.bar.matrix.map", "own.csv"))).status == 204
    await assert_refused(site, changed(site, "clips.a", str(outside)))  # as another kind of file


async def test_what_is_locked_is_as_the_file_has_it_though_that_is_not_yet_running(site):
    running = site.path.read_text()
    site.path.write_text(changed(site, "web.remotes", {}))  # the installer withdraws a remote
    await assert_refused(site, running)
    assert (await save(site, changed(site, "strips.cove.pixels", 9))).status == 204
    site.path.write_text("broken: [")
    await assert_refused(site, running)
    assert (await save(site, site.gateway.plan.source.decode())).status == 204


def settings(**sections):
    return flat(settings_in(json.dumps({"version": 1, "strips": {}} | sections).encode()))


BROKER = {"host": "a.example", "port": 8883, "username": "u", "tls": {"ca_file": "ca.pem"}}


@pytest.mark.parametrize(
    ("change", "is_locked"),
    [
        ({"host": "b.example"}, True),
        ({"host": "a.example:1884", "port": 1884}, True),
        ({"tls": False}, True),
        ({"tls": True}, True),
        ({"tls": {"ca_file": "other.pem"}}, True),
        ({"transport": "websockets"}, True),
        ({"prefix": "bar", "discovery": False}, False),
    ],
)
def test_a_kept_secret_goes_only_where_it_went(change, is_locked):
    def problems(broker):
        return locked_changes(
            *(settings(inputs={"mqtt": each}) for each in (broker, broker | change))
        )

    assert bool(problems(BROKER | {"password_file": "password"})) == is_locked
    assert not problems(BROKER)


@pytest.mark.parametrize(
    ("key", "value", "is_allowed"),
    [
        ("device", "/dev/spidev1.0", True),
        ("device", "/dev/spidev1.0/../null", False),
        ("device", "/dev/gpiochip0", False),
        ("device", "/dev/shm/spidev0.0", False),
        ("device", "{folder}/token", False),
        ("device", "{folder}/spidev0.0", False),
        ("chip", "pinctrl-rp1", True),
        ("chip", "/dev/gpiochip4", True),
        ("chip", "/dev/spidev0.0", False),
        ("midi", "/dev/snd/midiC1D0", True),
        ("midi", "/dev/snd/pcmC0D0c", False),
        ("midi", "{folder}/token", False),
    ],
)
async def test_a_device_must_be_of_its_kind(site, key, value, is_allowed):
    (site.folder / "spidev0.0").symlink_to("token")
    value = value.format(folder=site.folder)
    strip = {"part": "WS2812B", "pixels": 1, "output": {"type": "spi", "device": value}}
    new = {
        "device": {"strips": {"a": strip}},
        "chip": {"supplies": {"a": {"relay": {"gpio": 5, "chip": value}}}},
        "midi": {"inputs": {"timecode": {"midi": value}}},
    }[key]
    reach = Reach(settings(), load(site.path), [])
    assert (not list(reach.problems(settings(**new)))) == is_allowed
    assert not list(Reach(settings(**new), load(site.path), []).problems(settings(**new)))


async def test_keys_that_a_later_model_adds_are_guarded_unlisted(site, outside):
    class Later(BaseModel):
        font: Path = outside
        serial: str = "/dev/null"
        api_key_env: str = "HOME"

    new = flat({"inputs": {"later": Later()}})
    found = [*Reach({}, load(site.path), []).problems(new), *locked_changes({}, new)]
    assert [each.key[-1] for each in found] == list(Later.model_fields)
