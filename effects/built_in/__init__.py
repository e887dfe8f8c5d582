"""The built-in effects: a folder for each family, and in it a file for each effect.

`LEVEL-NAME.yaml` holds formulas, as a mapping's `effects` do, with each on one line. `NAME.py`
holds a function of that name, for what formulas cannot say.
"""

from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path

from effects.effect import Effect
from effects.formula_file import FormulaFile
from effects.palette import Palette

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
        for file in Path(__file__).with_name(family).iterdir():
            if file.suffix == ".yaml":
                found: Effect = FormulaFile(file, palettes)
            elif file.suffix == ".py" and file.stem.isalpha():
                found = getattr(import_module(f"{__name__}.{family}.{file.stem}"), file.stem)
            else:
                continue
            found.family = family
            yield found
