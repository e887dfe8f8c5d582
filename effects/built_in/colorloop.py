"""The effect `colorloop`."""

from effects.effect import effect
from effects.functions import hues
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    2, "One colour, going round the wheel.", other_names="colorcycle cycle", has_own_colours=True
)
def colorloop(grid: Grid, look: Inputs) -> Picture:
    return hues(look.t / 15)
