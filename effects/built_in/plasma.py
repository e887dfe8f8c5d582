"""The effect `plasma`."""

import numpy as np

from effects.effect import effect
from effects.functions import hues
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(10, "Drifting waves of colour.", has_own_colours=True)
def plasma(grid: Grid, look: Inputs) -> Picture:
    x, y = grid.column / 9, grid.row / 9
    a, b, c = (grid.each(look.t * pace % (2 * np.pi)) for pace in (0.9, 0.7, 0.4))
    waves = np.sin(x + a) + np.sin(y * 1.3 - b) + np.sin(np.hypot(x - 2, y - 1) * 0.7 + c)
    return hues(waves / 5 + grid.each(look.t / 30 % 1))
