"""What can be said about a look, in a scene or in a command."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.settings import AnyCase, Fraction, Seconds, Settings
from mappings.model.names import Name

MIN_KELVIN, MAX_KELVIN = 1500, 10_000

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

HEX_COLOR = re.compile(r"#?((?:[0-9a-fA-F]{2}){3,4})")


def _parse_color(value: Any) -> Any:
    channels: list[Any] = []
    if isinstance(value, str) and (match := HEX_COLOR.fullmatch(value.strip())):
        channels = [level / 255 for level in bytes.fromhex(match[1])]
    elif isinstance(value, list | tuple):
        channels = list(value)
    if len(channels) not in (3, 4):
        raise ValueError(
            f'"{value}" is no colour. Write "#rrggbb", or three or four numbers from 0 to 1.'
        )
    return [*channels, 0][:4]


Color = Annotated[
    tuple[Fraction, Fraction, Fraction, Fraction],
    BeforeValidator(_parse_color),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "string", "pattern": f"^{HEX_COLOR.pattern}$"},
                {
                    "type": "array",
                    "items": {"type": "number", "minimum": 0, "maximum": 1},
                    "minItems": 3,
                    "maxItems": 4,
                },
            ]
        }
    ),
]
"""Red, green, blue and white, each from 0 to 1."""

Kelvin = Annotated[float, Field(ge=MIN_KELVIN, le=MAX_KELVIN)]


class LookChange(Settings):
    """What is not named stays as it is."""

    on: bool | None = None
    color: Color | None = None
    kelvin: Kelvin | None = None
    """A colour temperature, in place of `color`."""
    brightness: Fraction | None = None
    effect: Annotated[EffectName, AnyCase] | None = None
    speed: Fraction | None = None
    source: Annotated[SourceName, AnyCase] | None = None


class Scene(Settings):
    fade: Seconds = 0
    segments: dict[Name, LookChange] = Field(min_length=1)
