"""The effect `rainbow`."""

from effects.effect import effect
from effects.functions import hues
from effects.grid import Field, Grid, Picture


@effect(1, "The spectrum, travelling.", other_names="rainbowcycle", has_own_colours=True)
def rainbow(grid: Grid, color: Picture, t: Field) -> Picture:
    return hues(grid.across + grid.row / (2 * grid.width) - grid.each(t / 6 % 1))
