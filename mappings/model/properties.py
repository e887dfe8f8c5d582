"""The table of look properties.

A row in `Properties` gives a property its key in scenes and in the API, its OSC address and its
OSCQuery entry, its MQTT topics and its entity in Home Assistant, its place in saved looks and saved
scenes, its `set` in a binding, and its control on the page.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from effects import EFFECTS, ON_A_FADER, PALETTES
from effects.catalogue import Catalogue
from effects.grid import Direction
from hardware.values.settings import AnyCase, Fraction, Settings
from mappings.maxima import MAX_NAME_LENGTH
from mappings.model.values import (
    COLOR,
    KELVIN,
    LEVEL,
    SWITCH,
    TEXT,
    Color,
    ColorOrTemperature,
    Kelvin,
    Text,
    Value,
)


def _as_name(value: Any) -> Any:
    if value is False:  # what older YAML libraries make of `off`
        return "off"
    return str(value).strip() if type(value) in (str, int) else value


def _one_of_or_any(built_in: Iterable[str]) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": [{"enum": list(built_in)}, {"type": "string"}]})


_Chosen = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_as_name)]
"""The name of a built-in thing or of one in the mapping, which only a plan can check."""
EffectName = Annotated[_Chosen, _one_of_or_any(EFFECTS)]
PaletteName = Annotated[_Chosen, _one_of_or_any(PALETTES)]
SourceName = Literal["auto", "live", "look"]
BLACK = (0.0, 0.0, 0.0, 0.0)

_EFFECT = Value(
    "choice",
    choices={name: effect.description for name, effect in EFFECTS.items()},
    on_a_fader=ON_A_FADER,
    other_names={
        f"{prefix}{word.replace('color', spelling)}": name
        for name, effect in EFFECTS.items()
        for word in (name, *effect.other_names)
        for spelling in ("color", "colour")
        for prefix in ("", "addressable")  # as in ESPHome's addressable_rainbow
    },
)
_PALETTE = Value(
    "choice",
    choices={name: palette.description for name, palette in PALETTES.items()},
    other_names={"colours": "colors", "default": "auto", "none": "auto", "off": "auto"},
)
_DIRECTION = Value(
    "choice",
    choices={
        "forward": "From the first pixel to the last; on a matrix, from left to right.",
        "backward": "From the last pixel to the first.",
        "outward": "From the middle to the edges.",
        "inward": "From the edges to the middle.",
        "up": "Up a matrix or a room; on a strip, as `forward`.",
        "down": "Down a matrix or a room; on a strip, as `backward`.",
        "around": "Clockwise round the middle; on a strip, as `forward`.",
        "still": "No motion.",
    },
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
    is_rare: bool = False
    """Whether that entity is disabled until a user enables it."""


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
    palette: Annotated[
        PaletteName, Property("Palette", _PALETTE, "The effect's colours.", icon="mdi:palette")
    ] = "auto"
    color2: Annotated[
        ColorOrTemperature,
        Property(
            "Colour 2",
            COLOR,
            "A second colour, or the background.",
            icon="mdi:numeric-2-circle",
            is_rare=True,
        ),
    ] = BLACK
    color3: Annotated[
        ColorOrTemperature,
        Property(
            "Colour 3",
            COLOR,
            "A third colour, if not black.",
            icon="mdi:numeric-3-circle",
            is_rare=True,
        ),
    ] = BLACK
    size: Annotated[
        Fraction,
        Property(
            "Size", LEVEL, "How large the effect's shapes are.", icon="mdi:resize", is_rare=True
        ),
    ] = 0.5
    intensity: Annotated[
        Fraction,
        Property("Intensity", LEVEL, "How strong or busy the effect is.", icon="mdi:flare"),
    ] = 0.5
    direction: Annotated[
        Direction,
        AnyCase,
        Property(
            "Direction",
            _DIRECTION,
            "Which way the effect moves.",
            icon="mdi:arrow-all",
            is_rare=True,
        ),
    ] = "forward"
    value: Annotated[
        Fraction,
        Property(
            "Value",
            LEVEL,
            "The share that `bar` and the like show.",
            icon="mdi:gauge",
            is_rare=True,
        ),
    ] = 1.0
    text: Annotated[
        Text,
        Property(
            "Text",
            TEXT,
            "For the effect `text`. `{time}` and `{date}` are filled in.",
            icon="mdi:text",
            is_rare=True,
        ),
    ] = ""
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
FROM_THE_CATALOGUE = ("effect", "palette")
"""Those that may name something of the mapping's own."""


def property_values(catalogue: Catalogue) -> dict[str, Value]:
    """What each property takes, with a mapping's own effects and palettes among the choices."""
    values = {name: each.value for name, each in PROPERTIES.items()}
    for name, found in (("effect", catalogue.effects), ("palette", catalogue.palettes)):
        choices = {key: each.description for key, each in found.items()}
        values[name] = replace(values[name], choices=choices)
    return values
