"""The effect `chase`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(4, "A theatre marquee.", other_names="chaser theater theaterchase theatrechase marquee")
def chase(grid: Grid, look: Inputs) -> Picture:
    """Its edges are soft, so that it moves smoothly when slow."""
    distance = np.abs((grid.column - grid.each(look.t * 8 % 6) + 3) % 6 - 3)
    return tinted(grid.spread(look.color), (1.5 - distance).clip(0, 1))
