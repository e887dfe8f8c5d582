"""The effect `wipe`."""

import numpy as np

from effects.effect import effect
from effects.functions import between
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    7,
    "Fills, then empties.",
    other_names="colorwipe",
    palette="The colours, from end to end.",
    color2="The background.",
    size="Above a half, the edge is soft.",
    direction="Which way it fills.",
)
def wipe(grid: Grid, look: Inputs) -> Picture:
    emptying, done = map(grid.each, np.divmod(look.t / 2 % 2, 1))
    blur = between(grid, look.size, 0, 0, 0.5) * grid.length
    passed = ((done * (grid.length + blur) - grid.along) / (1 + blur)).clip(0, 1)
    return look.over_background(grid, look.colours(grid, grid.p), np.abs(emptying - passed))
