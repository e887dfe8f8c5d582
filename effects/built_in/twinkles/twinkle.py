"""The effect `twinkle`."""

import numpy as np

from effects.effect import effect
from effects.functions import between, fraction, random_table
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    8,
    "Single pixels sparkle.",
    other_names="twinkles sparkle",
    palette="The colours, at random.",
    color2="The background.",
    intensity="How many sparkle at once.",
)
def twinkle(grid: Grid, look: Inputs) -> Picture:
    seed = random_table().take(grid.index & 0xFFFF).astype(np.float64)
    turns = grid.spread(look.t) * (0.3 + 0.4 * seed) + 97 * seed
    luck = random_table().take((grid.index * 31 + turns.astype(np.intp) * 7919) & 0xFFFF)
    sparkles = luck < between(grid, look.intensity, 0.03, 0.35, 1)
    glow = np.sin(fraction(turns).astype(np.float32) * np.pi) ** 2
    return look.over_background(grid, look.colours(grid, seed), 0.1 + 0.9 * (sparkles * glow))
