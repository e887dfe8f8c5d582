"""The built-in effects: a folder for each family, and in it a file for each effect.

`LEVEL-NAME.yaml` holds formulas, as a mapping's `effects` do. `NAME.py` holds a function of that
name, for what formulas cannot say.
"""

from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from effects.effect import FURTHER_COLOURS, Effect
from effects.formula import Definition
from effects.palette import COLORS, Palette

FAMILIES = {
    "still": "Still patterns and bars",
    "bands": "Bands",
    "flowing": "Flowing palettes",
    "dots": "Dots with tails",
    "pulses": "Pulses",
    "bursts": "Bursts and ripples",
    "twinkles": "Twinkles",
    "noise": "Noise and water",
    "wipes": "Wipes",
    "flames": "Flames",
    "text": "Text",
}
"""Each one's title, in the order in which lists show them."""


def find_effects(palettes: Mapping[str, Palette]) -> Iterator[Effect]:
    for family in FAMILIES:
        for file in Path(__file__).with_name(family).glob("[0-9a-z]*.*"):
            if file.suffix == ".yaml":
                found = _of_formulas(file, palettes)
            elif file.suffix == ".py":
                found = getattr(import_module(f"{__name__}.{family}.{file.stem}"), file.stem)
            else:
                continue
            found.family = family
            yield found


def _of_formulas(file: Path, palettes: Mapping[str, Palette]) -> Effect:
    level, name = file.stem.split("-")
    definition = Definition(**read_keys(file.read_text("utf-8")))
    found = definition.effect(name, int(level), palettes)
    if definition.palette == COLORS.name:
        found.uses = {**found.uses, **FURTHER_COLOURS}
    return found


def read_keys(text: str) -> dict[str, Any]:
    """Reads YAML in which each line is a comment or `key: value`, and only `let` is nested.

    Every start lists these files, and a YAML library takes a hundred times as long over them.
    """
    keys: dict[str, Any] = {}
    for line in text.splitlines():
        key, _, value = line.strip().partition(": ")
        if value and not key.startswith("#"):
            block = keys.setdefault("let", {}) if line.startswith(" ") else keys
            block[key] = value.strip('"')
    return keys
