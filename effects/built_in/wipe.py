"""The effect `wipe`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(7, "Fills, then empties.", other_names="colorwipe")
def wipe(grid: Grid, look: Inputs) -> Picture:
    emptying, edge = map(grid.each, np.divmod(look.t / 2 % 2, 1))
    passed = (edge * grid.width - grid.column).clip(0, 1)
    return tinted(grid.spread(look.color), np.abs(emptying - passed))
