"""The effect `rainbow`."""

from effects.effect import effect
from effects.functions import hues
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(1, "The spectrum, travelling.", other_names="rainbowcycle", has_own_colours=True)
def rainbow(grid: Grid, look: Inputs) -> Picture:
    return hues(grid.across + grid.row / (2 * grid.width) - grid.each(look.t / 6 % 1))
