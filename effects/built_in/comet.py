"""The effect `comet`."""

from effects.effect import effect
from effects.functions import fraction, tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(5, "A head with a tail.", other_names="meteor")
def comet(grid: Grid, look: Inputs) -> Picture:
    behind = fraction(grid.each(look.t / 3 % 1) - grid.across)
    tail = (1 - behind * 3).clip(0) ** 1.5
    return tinted(grid.spread(look.color), tail * (behind * grid.width).clip(0, 1))
