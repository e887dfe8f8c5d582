"""Every client reads values alike, and as the mapping does. The colours are CSS's."""

import json
from contextlib import suppress

import pytest

from gateway.inputs.mqtt.home_assistant.lights import parse_light_command
from gateway.protocols import osc
from gateway.show.looks.look import Look
from gateway.values import read
from gateway.values.colours import read_rgb
from gateway.values.scale import Scale
from gateway.web.commands import carry_out
from gateway.web.errors import HttpError
from mappings.model.commands import SetLook
from mappings.model.looks import LookChange
from mappings.model.properties import PROPERTIES
from mappings.model.topics import Topics
from tests.support.controls import DeskOnly, foyer, plan_of

HOT_PINK = (1, 105 / 255, 180 / 255, 0)


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("color", [255, 105, 180], HOT_PINK),
        ("color", ["hot pink"], HOT_PINK),
        ("color", [1, 0, 0], (1, 0, 0, 0)),
        ("kelvin", ["2700K"], 2700),
        ("effect", ["solid"], "off"),
    ],
)
def test_a_property_takes_typed_values(kind, values, expected):
    change = LookChange.model_validate({kind: read(PROPERTIES[kind].value, values)})
    assert getattr(change, kind) == pytest.approx(expected)


@pytest.fixture
def looks_after(tmp_path):
    """Sends one value from every client, each to a show of its own, and gives their looks."""

    async def send(kind, value):
        bound = {"mqtt": [{"topic": "bound", "set": kind}]}
        plan = plan_of(tmp_path, foyer(left=bound, inputs={"mqtt": {"host": "127.0.0.1"}}))
        shows = over_api, over_osc, as_light, by_binding = [DeskOnly(plan) for _ in range(4)]
        with suppress(HttpError):
            await carry_out(over_api.desk, "look", {"segment": "left", kind: value}, None)
        if isinstance(value, dict):  # OSC has no such type
            shows.remove(over_osc)
        else:
            values = value if isinstance(value, list) else [value]
            over_osc.dispatcher().receive(osc.build(f"/segment/left/{kind}", values), "127.0.0.1")
        payload = json.dumps({{"on": "state", "kelvin": "color_temp"}.get(kind, kind): value})
        as_light.router("p").receive(f"{Topics('p').light('left')}/set", payload.encode(), False)
        by_binding.router("p").receive("bound", json.dumps(value).encode(), False)
        return [each.desk.looks["left"] for each in shows]

    return send


@pytest.mark.parametrize(
    ("kind", "value", "field", "expected"),
    [
        ("color", [1.0, 0.5, 0.0], "color", (1, 0.5, 0, 0)),
        ("color", [1.015, 0.5, -0.01], "color", (1, 0.5, 0, 0)),
        ("color", [256, 0, 0], "color", (1, 0, 0, 0)),
        ("color", ["100%", "50%", "0%"], "color", (1, 0.5, 0, 0)),
        ("color", "rgb(255, 105, 180)", "color", HOT_PINK),
        ("color", {"R": 255, "G": 105, "B": 180}, "color", HOT_PINK),
        ("color", {"h": 120, "s": 100}, "color", (0, 1, 0, 0)),
        ("color", 2700, "kelvin", 2700),
        ("color", "2700 K", "kelvin", 2700),
        ("color", "50000K", "kelvin", 10_000),
        ("color", "250 mireds", "kelvin", 4000),
        ("kelvin", "12000K", "kelvin", 10_000),
        ("kelvin", 50_000, "kelvin", 10_000),
        ("kelvin", 1100, "kelvin", 1500),
        ("kelvin", "2,700", "kelvin", 2700),
        ("kelvin", 250, "kelvin", 4000),
        ("kelvin", "warm white", "kelvin", 2700),
        ("brightness", "100.5 %", "on", True),
        ("brightness", "40 percent", "brightness", 0.4),
        ("effect", "Fire 2012", "effect", "fire"),
        ("on", "enabled", "on", True),
        ("on", 255, "on", True),
        ("on", "toggle", "on", True),
    ],
)
async def test_a_value_means_the_same_from_every_client(looks_after, kind, value, field, expected):
    for look in await looks_after(kind, value):
        assert getattr(look, field) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "value"),
    [("brightness", "110%"), ("brightness", "nan"), ("kelvin", 0), ("color", "plaid"), ("on", 7)],
)
async def test_a_value_with_no_meaning_changes_nothing_from_any_client(looks_after, kind, value):
    assert await looks_after(kind, value) == [Look()] * 4


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"color": "warm white", "color_temp": 4000}, {"kelvin": 4000}),
        ({"color": "warm white", "color_temp": 4000, "color_mode": "rgb"}, {"kelvin": 2700}),
        ({"brightness": "unknown"}, {}),
        ({"brightness_pct": ""}, {}),
        ({"white": True}, {"color": (0, 0, 0, 1)}),
    ],
)
def test_one_odd_field_does_not_discard_a_lights_command(fields, expected):
    payload = json.dumps({"state": "ON"} | fields).encode()
    command, _ = parse_light_command(payload, "left", {}, is_lit=False)
    assert command == SetLook(segment="left", on=True, **expected)


def test_rgb_takes_percentages():
    assert read_rgb(["100%", "50%", "0%"], Scale()) == [1, 0.5, 0]
