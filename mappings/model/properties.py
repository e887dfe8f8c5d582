"""The table of look properties.

A row in `Properties` gives a property its key in scenes and in the API, its OSC address and its
OSCQuery entry, its MQTT topics and its entity in Home Assistant, its place in saved looks and saved
scenes, its `set` in a binding, and its control on the page.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator

from effects import EFFECTS, ON_A_FADER
from hardware.values.settings import AnyCase, Fraction, Settings, bare
from mappings.model.values import COLOR, KELVIN, LEVEL, SWITCH, Color, Kelvin, Value

EFFECT_SPELLINGS = {
    f"{prefix}{word.replace('color', spelling)}": name
    for name, effect in EFFECTS.items()
    for word in (name, *effect.other_names)
    for spelling in ("color", "colour")
    for prefix in ("", "addressable")  # as in ESPHome's addressable_rainbow
}


def effect_named(value: Any) -> Any:
    """Our name for an effect. Anything else is left as it is."""
    if value is False:  # what older YAML libraries make of `off`
        return "off"
    return EFFECT_SPELLINGS.get(bare(value), value) if isinstance(value, str) else value


if TYPE_CHECKING:
    EffectName = str
else:
    EffectName = Literal[tuple(EFFECTS)]
SourceName = Literal["auto", "live", "look"]

_EFFECT = Value(
    "choice",
    choices={name: effect.description for name, effect in EFFECTS.items()},
    on_a_fader=ON_A_FADER,
    respell=effect_named,
)
_SOURCE = Value(
    "choice",
    choices={
        "auto": "A console while one sends, and otherwise the clip or the look.",
        "live": "Only a console.",
        "look": "The clip or the look, even while a console sends.",
    },
)


@dataclass(frozen=True)
class Property:
    """What clients need to know of a look property."""

    title: str
    value: Value
    description: str
    switches_on: bool = False
    """Whether setting it switches the look on."""
    icon: str | None = None
    """That of its entity in Home Assistant. Without one, it is part of the light."""


class Properties(Settings):
    """A value for every look property. The order is that of OSC's feedback and of the page."""

    on: Annotated[bool, Property("On", SWITCH, "Whether the look gives light.")] = False
    color: Annotated[
        Color,
        Property("Colour", COLOR, "Until it is set, the strip's own white.", switches_on=True),
    ] = (1.0, 1.0, 1.0, 0.0)
    kelvin: Annotated[
        Kelvin | None,
        Property(
            "Temperature", KELVIN, "A colour temperature, in place of `color`.", switches_on=True
        ),
    ] = None
    brightness: Annotated[
        Fraction, Property("Brightness", LEVEL, "From 0 to 1, or in per cent.", switches_on=True)
    ] = 1.0
    effect: Annotated[
        EffectName,
        BeforeValidator(effect_named),
        Property("Effect", _EFFECT, "What moves over the pixels.", switches_on=True),
    ] = "off"
    speed: Annotated[
        Fraction,
        Property(
            "Effect speed",
            LEVEL,
            "0.5 is the effect's natural pace; 0 is an eighth of it, and 1 eight times it.",
            icon="mdi:play-speed",
        ),
    ] = 0.5
    source: Annotated[
        SourceName,
        AnyCase,
        Property("Source", _SOURCE, "Whether a console may take over.", icon="mdi:import"),
    ] = "auto"


PROPERTIES = {
    name: next(each for each in field.metadata if isinstance(each, Property))
    for name, field in Properties.model_fields.items()
}
SWITCHING_ON = tuple(name for name, each in PROPERTIES.items() if each.switches_on)
BESIDE_THE_LIGHT = {name: each for name, each in PROPERTIES.items() if each.icon}
"""Those with MQTT topics and an entity of their own."""
