"""OSC and MQTT read values as the mapping does. The colours are CSS's."""

import pytest

from gateway.inputs.mqtt import light_fields
from gateway.inputs.properties import look_change
from gateway.inputs.scales import Scale
from mappings.model.looks import LookChange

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
