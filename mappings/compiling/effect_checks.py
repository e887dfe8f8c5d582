"""Checks the formulas of a mapping's own effects, and the palettes that they name."""

from collections.abc import Iterator
from contextlib import suppress

from effects.formula import LOOKS_COLOUR, FormulaError
from hardware.problems import Key, Problem
from mappings.errors import suggest
from mappings.model.colours import is_temperature, parse_color
from mappings.model.effects import EffectSettings, catalogue_with
from mappings.model.mapping import Mapping


def effect_problems(mapping: Mapping) -> Iterator[Problem]:
    if not mapping.effects:
        return
    palettes = catalogue_with({}, mapping.palettes).palettes
    for name, settings in mapping.effects.items():
        key, definition = ("effects", name), settings.definition(palettes)
        for mistake in definition.mistakes():
            yield _formula_problem(mistake, settings, key)
        if settings.palette and not definition.palette:
            cause = f'effect "{name}" names an unknown palette, "{settings.palette}"'
            cure = suggest(settings.palette, (*mapping.palettes, LOOKS_COLOUR, *palettes))
            yield Problem(cause, cure, (*key, "palette"), missing=("palettes", settings.palette))
        elif settings.palette and settings.color is None:
            cause = f'effect "{name}" has a palette but no color, so it shows the look\'s colour'
            cure = "Add a color, such as p, or remove the palette."
            yield Problem(cause, cure, (*key, "palette"), fatal=False, missing=(*key, "color"))


def _formula_problem(mistake: FormulaError, settings: EffectSettings, effect: Key) -> Problem:
    key = (*effect, *mistake.key)
    cause, _, cure = str(mistake).partition(". ")
    if mistake.key == ("color",) and _is_a_colour(settings.color):
        cause = f'"{settings.color}" is a colour, but this is a place in the palette, from 0 to 1'
        cure = "Remove it, and give the colour in the look, or put it under palettes."
    where = ".".join(map(str, key))
    cause = f"{where}: {cause[:1].lower()}{cause[1:]}"
    return Problem(cause, cure, key, missing=(*effect, "let"), offset=mistake.offset)


def _is_a_colour(text: object) -> bool:
    with suppress(ValueError):
        return is_temperature(text) or bool(parse_color(text))
    return False
