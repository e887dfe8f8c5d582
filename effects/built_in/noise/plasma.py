"""The effect `plasma`."""

import numpy as np

from effects.effect import effect
from effects.functions import hues, scaled
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    10,
    "Drifting waves of colour.",
    has_own_colours=True,
    palette="The colours.",
    size="How long the waves are.",
    intensity="How many colours show at once.",
)
def plasma(grid: Grid, look: Inputs) -> Picture:
    scale = scaled(grid, look.size, 9, by=6)
    x, y = grid.column / scale, grid.row / scale
    a, b, c = (grid.each(look.t * pace % (2 * np.pi)) for pace in (0.9, 0.7, 0.4))
    waves = np.sin(x + a) + np.sin(y * 1.3 - b) + np.sin(np.hypot(x - 2, y - 1) * 0.7 + c)
    turns = waves * scaled(grid, look.intensity, 0.2, by=4) + grid.each(look.t / 30 % 1)
    return look.cycle(grid, turns, hues)
