"""A mapping's own effects and palettes."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    TypeAdapter,
    WithJsonSchema,
    model_validator,
)

from effects import PALETTES
from effects.catalogue import FIRST_OWN_LEVEL, Catalogue
from effects.formula import LOOKS_COLOUR, Definition
from effects.palette import Palette, Stop
from hardware.values.settings import NUMBER_OR_TEXT, Settings, bare, parse_fraction
from mappings.model.colours import is_temperature, parse_color
from mappings.model.names import Name
from mappings.model.values import ColorOrTemperature

MAX_OWN = 256 - FIRST_OWN_LEVEL
"""As many effects, and as many palettes, as a console's channel has levels left for."""
MAX_STOPS = 256
_MAX_WORDS = 200

_Formula = Annotated[str, Field(coerce_numbers_to_str=True), NUMBER_OR_TEXT]
_Words = Annotated[
    str, Field(max_length=_MAX_WORDS), AfterValidator(lambda text: " ".join(text.split()))
]


class EffectSettings(Settings):
    """An effect of your own, written as [formulas](formulas.md)."""

    level: _Formula | None = None
    """A formula for how bright each pixel is, from 0 (the background, `color2`) to 1."""
    color: _Formula | None = None
    """A formula for each pixel's place in the palette. Without it, the look's colour shows."""
    let: dict[str, _Formula] = {}
    """Names of your own, each for a formula."""
    palette: Name | None = None
    """What the look's palette `auto` shows: a palette, or `color`. By default, the spectrum."""
    description: _Words = "An effect of this mapping."
    """What the dashboard says of it."""
    size: _Words = ""
    """What the look's `size` means to it, in words."""
    intensity: _Words = ""
    """What the look's `intensity` means to it, in words."""
    value: _Words = ""
    """What the look's `value` means to it, in words."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_lone_formula(cls, data: Any) -> Any:
        return {"level": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _has_a_formula(self) -> Self:
        if self.level is None and self.color is None:
            raise ValueError("has no formula. Give it a level, a color, or both.")
        return self

    def definition(self, palettes: Mapping[str, Palette]) -> Definition:
        """Its `palette` is spelt as in `palettes`, or is None if they lack it."""
        names = (LOOKS_COLOUR, *palettes)
        spellings = {bare(each): each for each in names} | {each: each for each in names}
        wanted = self.palette or ""
        palette = spellings.get(wanted) or spellings.get(bare(wanted))
        return Definition(**self.model_dump(exclude={"palette"}), palette=palette)


def _not_empty(value: Any) -> Any:
    if value == "":
        raise ValueError('has no colour. Put one like "#ff8800" in quotes: # begins a comment.')
    return value


_StopColour = Annotated[ColorOrTemperature, BeforeValidator(_not_empty)]
_COLOURS = TypeAdapter(list[_StopColour])
_COLOURS_BY_PLACE = TypeAdapter(dict[Any, _StopColour])


def _stops(value: Any) -> tuple[Stop, ...]:
    if isinstance(value, str):
        value = [value] if _is_one_colour(value) else value.split(",")
    if not isinstance(value, list | tuple | dict) or not value:
        raise ValueError("has no colours. List some, like [red, orange, blue].")
    if len(value) > MAX_STOPS:
        raise ValueError(f"has {len(value)} colours. Keep to {MAX_STOPS}.")
    if isinstance(value, dict):
        places = [_place(each) for each in value]
        written = {place: "" if each == {} else each for place, each in value.items()}
        colours = list(_COLOURS_BY_PLACE.validate_python(written).values())
    else:
        colours = _COLOURS.validate_python(["" if each == {} else each for each in value])
        places = [n / max(len(colours) - 1, 1) for n in range(len(colours))]
    return tuple(sorted(zip(places, colours, strict=True), key=lambda stop: stop[0]))


def _is_one_colour(text: str) -> bool:
    try:
        return is_temperature(text) or bool(parse_color(text))
    except ValueError:
        return False


def _place(written: Any) -> float:
    try:
        place = parse_fraction(written)
    except ValueError:
        cure = "Write a list of colours, or stops like {0: red, 30%: orange, 1: blue}."
        raise ValueError(f'"{written}" is no place in a palette. {cure}') from None
    if not 0 <= place <= 1:
        raise ValueError(f'the place "{written}" is outside it. Use 0 to 1, or 0% to 100%.')
    return place


def _other_than(reserved: str) -> AfterValidator:
    def check(name: str) -> str:
        if bare(name) == reserved:
            raise ValueError(f'"{reserved}" means that none is chosen. Choose another name.')
        return name

    return AfterValidator(check)


_Stops = Annotated[
    tuple[Stop, ...],
    PlainValidator(_stops),
    WithJsonSchema({"type": ["array", "object", "string"]}),
]
Effects = Annotated[
    dict[Annotated[Name, _other_than("off")], EffectSettings], Field(max_length=MAX_OWN)
]
Palettes = Annotated[dict[Annotated[Name, _other_than("auto")], _Stops], Field(max_length=MAX_OWN)]


def catalogue_with(effects: Effects, palettes: Palettes) -> Catalogue:
    """The built-in effects and palettes with a mapping's own, numbered in the file's order."""
    own = {
        name: Palette(name, level, "A palette of this mapping.", stops)
        for level, (name, stops) in enumerate(palettes.items(), FIRST_OWN_LEVEL)
    }
    known = PALETTES | own
    numbered = enumerate(effects.items(), FIRST_OWN_LEVEL)
    return Catalogue(
        (each.definition(known).effect(name, level, known) for level, (name, each) in numbered),
        own.values(),
    )
