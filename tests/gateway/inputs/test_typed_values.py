"""OSC and MQTT read values as the mapping does. The colours are CSS's."""

import json

import pytest

from gateway.inputs.bindings.properties import look_change
from gateway.inputs.bindings.scales import Scale
from gateway.inputs.mqtt.home_assistant import light_fields
from gateway.inputs.mqtt.home_assistant.lights import parse_light_command
from gateway.protocols import osc
from gateway.show.commands import SetLook
from gateway.web.routes.commands import carry_out
from mappings.model.looks import LookChange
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
    change = LookChange.model_validate(look_change(kind, Scale(), values))
    assert getattr(change, kind) == pytest.approx(expected)


def test_a_light_takes_typed_values():
    color = LookChange(color=light_fields.color("rgb(255, 105, 180)")).color
    assert color == pytest.approx(HOT_PINK)
    assert (light_fields.kelvin("2700K"), light_fields.effect("Solid")) == (2700, "off")


@pytest.mark.parametrize(
    ("kind", "value", "field", "expected"),
    [
        ("color", [1.0, 0.5, 0.0], "color", (1, 0.5, 0, 0)),
        ("color", ["100%", "50%", "0%"], "color", (1, 0.5, 0, 0)),
        ("color", 2700, "kelvin", 2700),
        ("color", "2700 K", "kelvin", 2700),
        ("color", "250 mireds", "kelvin", 4000),
        ("kelvin", "12000K", "kelvin", 10_000),
        ("on", "enabled", "on", True),
    ],
)
async def test_a_value_means_the_same_from_every_client(tmp_path, kind, value, field, expected):
    bound = {"mqtt": [{"topic": "bound", "set": kind}]}
    plan = plan_of(tmp_path, foyer(left=bound, inputs={"mqtt": {"host": "127.0.0.1"}}))
    shows = over_api, over_osc, as_light, by_binding = [DeskOnly(plan) for _ in range(4)]
    await carry_out(over_api.desk, "look", {"segment": "left", kind: value})
    message = osc.build(f"/segment/left/{kind}", value if isinstance(value, list) else [value])
    over_osc.dispatcher().receive(message, "127.0.0.1")
    payload = json.dumps({{"on": "state", "kelvin": "color_temp"}.get(kind, kind): value})
    as_light.router("p").receive(f"{Topics('p').light('left')}/set", payload.encode(), False)
    by_binding.router("p").receive("bound", json.dumps(value).encode(), False)
    assert [getattr(each.desk.looks["left"], field) for each in shows] == [expected] * 4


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
    command, _ = parse_light_command(payload, "left", is_lit=False)
    assert command == SetLook(segment="left", on=True, **expected)


def test_rgb_takes_percentages():
    assert look_change("rgb", Scale(), ["100%", "50%", "0%"]) == {"color": [1, 0.5, 0]}
