"""What the tests of the released interface share: one gateway, and comparisons that allow growth.

These tests know the product only as its clients do, and import none of its modules.
"""

import json
from contextlib import closing, contextmanager
from datetime import date, timedelta
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.support.broker import Broker
from tests.support.fseq import version_1
from tests.support.gateway import Gateway
from tests.support.ports import free_port
from tests.support.waiting import eventually

RECORDED = Path(__file__).with_name("interface-1")
BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)
WHITE = (255, 255, 255)
ORANGE = [1, 136 / 255, 0, 0]
GREEN_CLIP = version_1([bytes(GREEN) * 4] * 20)
EFFECTS = (
    *("rainbow", "colorloop", "breathe", "chase", "comet", "scanner"),
    *("wipe", "twinkle", "fire", "plasma", "candle"),
)

FIRST_LOOK = {
    "on": False,
    "color": [0.2, 0.4, 0.6, 0],
    "brightness": 1,
    "effect": "off",
    "speed": 0.5,
    "source": "auto",
}
SEGMENTS = ("left", "right", "bar top")

# What a case may begin with: a route of the API, and its body.
LIT = ("look", {"segment": "both", "color": "#ff0000"})
BURNING = ("look", {"segment": "left", "effect": "fire", "source": "look"})
PLAYING = ("play", {"name": "winter"})
BLACKED_OUT = ("blackout", {"on": True})

# What a case may end with.
EVENING = {"scene": "evening", "cove": [RED, RED, BLUE, BLUE]}
WINTER = {"playing": {"name": "winter", "kind": "clip"}, "cove": [GREEN] * 4}
NIGHT = {"playing": {"name": "night", "kind": "playlist"}}


def bar(**look):
    return {"bar top": look}


def left(**look):
    return {"left": look}


class Foyer(Gateway):
    """A gateway on the recorded mapping."""

    def __init__(self, folder, **sections):
        mapping = YAML(typ="safe").load(RECORDED / "mapping.yaml")
        super().__init__(folder, mapping | sections)
        (folder / "winter.fseq").write_bytes(GREEN_CLIP)

    def command(self, route, body=None):
        answer = self.post(f"/api/{route}", body)
        assert answer.status == 204, answer.text

    def reset(self):
        self.command("stop")
        self.command("pattern", {"pattern": "off", "strip": "cove"})
        self.command("master", {"level": 1})
        self.command("blackout", {"on": False})
        for name in SEGMENTS:
            self.command("look", {"segment": name, **FIRST_LOOK})
        self.expect(dict.fromkeys(SEGMENTS, FIRST_LOOK) | {"cove": [BLACK] * 4})

    def state(self):
        """The status, with each look and the colours of the strip `cove` at its top level."""
        status = self.get("/api/status").json()
        lights = status["segments"] | status["zones"]
        looks = {name: each["look"] | {"owner": each["owner"]} for name, each in lights.items()}
        return status | looks | {"cove": self.colours("cove")}

    def expect(self, expected):
        __tracebackhide__ = True
        wait_for(self.state, expected)

    @contextmanager
    def changing_to(self, expected, given=None):
        """Checks that the block brings about a state which did not hold before it."""
        __tracebackhide__ = True
        if given:
            self.command(*given)
        eventually(lambda: differences(self.state(), expected), what="another state to begin with")
        yield
        self.expect(expected)


@contextmanager
def running_foyer(folder, **sections):
    with closing(Foyer(folder, **sections)) as running:
        running.start()
        yield running
    assert "Traceback (most recent call last)" not in running.log()


@pytest.fixture(scope="module")
def shared_broker(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("broker")) as running:
        yield running


@pytest.fixture(scope="module")
def shared_foyer(tmp_path_factory, shared_broker):
    inputs = {"osc": {"query": free_port()}, "mqtt": shared_broker.settings}
    schedule = [{"at": "12:00", "dates": far_date(), "scene": "evening"}]
    folder = tmp_path_factory.mktemp("foyer")
    with running_foyer(folder, inputs=inputs, schedule=schedule) as running:
        yield running


@pytest.fixture
def foyer(shared_foyer):
    """The module's gateway: dark, with nothing playing, and with `FIRST_LOOK` on its segments."""
    shared_foyer.reset()
    return shared_foyer


def far_date():
    """A date for which the schedule lists an event, and does nothing during the tests."""
    return (date.today() + timedelta(days=30)).isoformat()


# Comparing with what a test expects


def differences(found, expected, path=""):
    """Where `found` departs from `expected`. It may have more keys, and be half a DMX step off."""
    if isinstance(expected, dict) and isinstance(found, dict):
        pairs = [(key, found.get(key, "absent"), value) for key, value in expected.items()]
    elif _is_row(expected) and _is_row(found) and len(found) == len(expected):
        pairs = list(zip(range(len(found)), found, expected, strict=True))
    elif found == (pytest.approx(expected, abs=0.002) if _is_number(expected) else expected):
        return []
    else:
        return [f"{path} is {found!r}, not {expected!r}"]
    return [line for key, got, want in pairs for line in differences(got, want, f"{path}/{key}")]


def wait_for(read, expected):
    __tracebackhide__ = True
    try:
        eventually(lambda: not differences(read(), expected), what="the expected state")
    except AssertionError as error:
        raise AssertionError("\n".join([str(error), *differences(read(), expected)])) from None


def _is_row(value):
    return isinstance(value, list | tuple)


def _is_number(value):
    return type(value) in (int, float)


# Comparing with what the release said

CHOICES = {"VALS", "effect_list", "options", "supported_color_modes"}
"""The keys of lists whose order means nothing."""


def assert_kept(file_name, found):
    __tracebackhide__ = True
    found = set(found)
    lost = [line for line in (RECORDED / file_name).read_text().splitlines() if line not in found]
    assert not lost, "\n".join([f"These lines of {file_name} no longer hold:", *lost])


def facts(value, path, without=()):
    """A line for each value in a JSON document, apart from those under the keys `without`."""
    if isinstance(value, dict):
        for key in value.keys() - without:
            if key in CHOICES:
                yield from (f"{path} {key} has {json.dumps(each)}" for each in value[key])
            else:
                yield from facts(value[key], f"{path} {key}", without)
    elif isinstance(value, list):
        for index, each in enumerate(value):
            yield from facts(each, f"{path} {index}", without)
    else:
        yield f"{path} = {f'{value:g}' if _is_number(value) else json.dumps(value)}"


def schema_fields(schema, document, path):
    """A line for each field and each fixed word in a JSON Schema, whatever its parts are called."""
    if not isinstance(schema, dict):
        return
    if "$ref" in schema:
        target = document
        for key in schema["$ref"].split("/")[1:]:
            target = target[key]
        yield from schema_fields(target, document, path)
    for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from schema_fields(each, document, path)
    for word in (*schema.get("enum", ()), schema.get("const")):
        if isinstance(word, str):
            yield f"{path} may be {word}"
    for key, each in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from schema_fields(each, document, f"{path}.{key}")
    yield from schema_fields(schema.get("items"), document, f"{path}[]")
    yield from schema_fields(schema.get("additionalProperties"), document, f"{path}.*")
