"""The kinds of value that look properties and commands take."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.values.settings import MAX_SECONDS, Fraction
from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN, parse_kelvin
from mappings.model.colours import parse_color

Kind = Literal["switch", "level", "color", "colors", "kelvin", "choice", "seconds"]


@dataclass(frozen=True, eq=False)
class Value:
    """What a field takes. Clients' readers, Home Assistant's entities and the page go by it."""

    kind: Kind
    ends: tuple[float, float] = (0.0, 1.0)
    """The lowest and the highest, for a number."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each name with its description."""
    on_a_fader: tuple[str, ...] = ()
    """The choices over which a binding's `range` is spread, if not all."""
    respell: Callable[[Any], Any] = lambda name: name
    """From another program's name for a choice to ours."""

    @property
    def positions(self) -> tuple[str, ...]:
        return self.on_a_fader or tuple(self.choices)


SWITCH, LEVEL, COLOR, COLORS = Value("switch"), Value("level"), Value("color"), Value("colors")
KELVIN = Value("kelvin", (MIN_KELVIN, MAX_KELVIN))
SECONDS = Value("seconds", (0, MAX_SECONDS))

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
