"""The effect `twinkle`."""

import numpy as np

from effects.effect import effect
from effects.functions import fraction, random_table, tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(8, "Single pixels sparkle.", other_names="twinkles sparkle")
def twinkle(grid: Grid, look: Inputs) -> Picture:
    seed = random_table().ravel()[grid.index & 0xFFFF].astype(np.float64)
    turns = grid.spread(look.t) * (0.3 + 0.4 * seed) + 97 * seed
    sparkles = (
        random_table().ravel()[(grid.index * 31 + turns.astype(np.intp) * 7919) & 0xFFFF] < 0.35
    )
    glow = np.sin(fraction(turns).astype(np.float32) * np.pi) ** 2
    return tinted(grid.spread(look.color), 0.1 + 0.9 * (sparkles * glow))
