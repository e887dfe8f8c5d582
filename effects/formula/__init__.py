"""Effects that are written as arithmetic, in a built-in file or in a mapping.

    definition = Definition(
        let={"swell": "wave(p * 3 - t)"},
        level="swell ** (1 + 4 * intensity)",
        color="noise(x * 2, y * 2, t / 4)",
        palette="ocean",
        description="Waves that roll along.",
        intensity="How narrow the crests are.",
    )
    effect = definition.effect("swell", 20, palettes)

The effect compiles when it first paints. `definition.mistakes()` tries it at once, and lists
what is wrong. `vocabulary` lists the names and the functions.

`parser` reads the text into a `graph` of array `operations`, and `program` runs that. No text is
ever given to Python's own compiler.
"""

from effects.formula.definition import LOOKS_COLOUR, Definition
from effects.formula.errors import FormulaError
from effects.formula.tokens import MAX_CHARACTERS

__all__ = ["LOOKS_COLOUR", "MAX_CHARACTERS", "Definition", "FormulaError"]
