"""What can be said about a look, in a scene or in a command."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from hardware.values.settings import AnyCase, Fraction, Seconds, Settings, bare
from hardware.values.temperatures import MAX_KELVIN as MAX_KELVIN
from hardware.values.temperatures import MIN_KELVIN as MIN_KELVIN
from mappings.model.colours import HEX_COLOR as HEX_COLOR
from mappings.model.colours import is_temperature, parse_color, parse_kelvin
from mappings.model.names import Name

EffectName = Literal[
    "off",
    "rainbow",
    "colorloop",
    "breathe",
    "chase",
    "comet",
    "scanner",
    "wipe",
    "twinkle",
    "fire",
    "plasma",
    "candle",
]
"""The order is the fixture mode's channel chart: add at the end only."""
EFFECT_NAMES: tuple[EffectName, ...] = get_args(EffectName)

SourceName = Literal["auto", "live", "look"]
SOURCE_NAMES: tuple[SourceName, ...] = get_args(SourceName)

_OTHER_EFFECT_NAMES: dict[EffectName, str] = {
    "off": "solid solidcolor static steady none no false noeffect",
    "rainbow": "rainbowcycle",
    "colorloop": "colorcycle cycle",
    "breathe": "breath breathing pulse",
    "chase": "chaser theater theaterchase theatrechase marquee",
    "comet": "meteor",
    "scanner": "scan larson larsonscanner cylon knightrider",
    "wipe": "colorwipe",
    "twinkle": "twinkles sparkle",
    "fire": "fire2012 flame flames",
    "candle": "candlelight candleflicker flicker",
}
"""What WLED, FastLED, ESPHome and xLights call the nearest effect."""
EFFECT_SPELLINGS = {
    f"{prefix}{word.replace('color', spelling)}": name
    for name in EFFECT_NAMES
    for word in (name, *_OTHER_EFFECT_NAMES.get(name, "").split())
    for spelling in ("color", "colour")
    for prefix in ("", "addressable")  # as in ESPHome's addressable_rainbow
}


def effect_named(value: Any) -> Any:
    """Our name for an effect. Anything else is left as it is."""
    if value is False:  # what older YAML libraries make of `off`
        return "off"
    return EFFECT_SPELLINGS.get(bare(value), value) if isinstance(value, str) else value


_LEVELS = {"type": ["number", "string"], "minimum": 0, "maximum": 255}
_COLOR_FORMS = [
    {"type": ["string", "integer"], "examples": ["#ff8800", "red", "rgb(255, 128, 0)"]},
    {"type": "array", "items": _LEVELS, "minItems": 3, "maxItems": 4},
    {"type": "object", "additionalProperties": _LEVELS},
]
Color = Annotated[
    tuple[Fraction, Fraction, Fraction, Fraction],
    BeforeValidator(parse_color),
    WithJsonSchema({"anyOf": _COLOR_FORMS}),
]
"""Red, green, blue and white, each from 0 to 1."""

Kelvin = Annotated[
    float,
    Field(ge=MIN_KELVIN, le=MAX_KELVIN),
    BeforeValidator(parse_kelvin),
    WithJsonSchema({"type": ["number", "string"], "minimum": MIN_KELVIN, "maximum": MAX_KELVIN}),
]


class LookChange(Settings):
    """What is not named stays as it is."""

    on: bool | None = None
    color: Color | None = None
    kelvin: Kelvin | None = None
    """A colour temperature, in place of `color`."""
    brightness: Fraction | None = None
    effect: Annotated[EffectName, BeforeValidator(effect_named)] | None = None
    speed: Fraction | None = None
    source: Annotated[SourceName, AnyCase] | None = None

    @model_validator(mode="before")
    @classmethod
    def _white_as_temperature(cls, data: Any) -> Any:
        """So that `color: warm white` uses a strip's white LEDs, as `kelvin` does."""
        if isinstance(data, dict) and is_temperature(data.get("color")) and not data.get("kelvin"):
            data = dict(data)
            data["kelvin"] = data.pop("color")
        return data


class Scene(Settings):
    fade: Seconds = 0
    segments: dict[Name, LookChange] = Field(min_length=1)
