"""The effect `wipe`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Field, Grid, Picture


@effect(7, "Fills, then empties.", other_names="colorwipe")
def wipe(grid: Grid, color: Picture, t: Field) -> Picture:
    emptying, edge = map(grid.each, np.divmod(t / 2 % 2, 1))
    passed = (edge * grid.width - grid.column).clip(0, 1)
    return tinted(grid.spread(color), np.abs(emptying - passed))
