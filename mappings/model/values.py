"""The kinds of value that look properties and commands take."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter, WithJsonSchema

from hardware.colour.black_body import kelvin_to_color
from hardware.values.settings import MAX_SECONDS, Fraction, bare
from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN, parse_kelvin
from mappings.model.colours import is_temperature, parse_color

Kind = Literal["switch", "level", "color", "colors", "kelvin", "choice", "seconds", "text"]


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
    other_names: Mapping[str, str] = field(default_factory=dict)
    """From other programs' names for the choices, in their `bare` form, to ours."""

    def find(self, name: str) -> str | None:
        """The choice that a name means, however it is spelt."""
        return name if name in self.choices else self._spellings.get(bare(name))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {**self.other_names, **{bare(name): name for name in self.choices}}

    @property
    def positions(self) -> tuple[str, ...]:
        return self.on_a_fader or tuple(self.choices)


SWITCH, LEVEL, COLOR, COLORS = Value("switch"), Value("level"), Value("color"), Value("colors")
KELVIN = Value("kelvin", (MIN_KELVIN, MAX_KELVIN))
SECONDS = Value("seconds", (0, MAX_SECONDS))
MAX_TEXT_LENGTH = 255
TEXT = Value("text", (0, MAX_TEXT_LENGTH))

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
_KELVIN: TypeAdapter[float] = TypeAdapter(Kelvin)


def _temperature_as_color(value: Any) -> Any:
    return kelvin_to_color(_KELVIN.validate_python(value)) if is_temperature(value) else value


ColorOrTemperature = Annotated[Color, BeforeValidator(_temperature_as_color)]
"""A temperature, such as `2700K` or `warm white`, is held as its red, green and blue."""


def _as_text(value: Any) -> Any:
    """YAML reads a text such as 2027 as a number."""
    return str(value) if type(value) in (int, float) else value


Text = Annotated[str, Field(max_length=MAX_TEXT_LENGTH), BeforeValidator(_as_text)]
