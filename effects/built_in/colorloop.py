"""The effect `colorloop`."""

from effects.effect import effect
from effects.functions import hues
from effects.grid import Field, Grid, Picture


@effect(
    2, "One colour, going round the wheel.", other_names="colorcycle cycle", has_own_colours=True
)
def colorloop(grid: Grid, color: Picture, t: Field) -> Picture:
    return hues(t / 15)
