"""The effect `fill`."""

import numpy as np

from effects.effect import effect
from effects.grid import Grid, Picture
from effects.inputs import Inputs

_FILL_S = 2


@effect(
    57,
    f"Fills once, in {_FILL_S} seconds, and stays.",
    has_beginning=True,
    palette="The colours, from end to end.",
    color2="The background.",
    size="How soft the edge is.",
    direction="Which way it fills.",
)
def fill(grid: Grid, look: Inputs) -> Picture:
    blur = grid.each(look.size**3) * grid.length
    edge = grid.each(np.minimum(look.t / _FILL_S, 2)) * (grid.length + blur)
    level = ((edge - grid.along) / (1 + blur)).clip(0, 1)
    return look.over_background(grid, look.colours(grid, grid.p), level)
