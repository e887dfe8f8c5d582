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

The effect compiles when it first paints. `definition.compile()` does so at once, and raises a
`FormulaError` for a mistake. `vocabulary` lists the names and the functions.

`parser` reads the text into a `graph` of array `operations`, and `program` runs that. No text is
ever given to Python's own compiler.
"""

from effects.formula.definition import LOOKS_COLOUR, Definition
from effects.formula.errors import FormulaError

__all__ = ["LOOKS_COLOUR", "Definition", "FormulaError"]
