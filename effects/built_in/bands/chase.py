"""The effect `chase`."""

import numpy as np

from effects.effect import effect
from effects.functions import between
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    4,
    "A theatre marquee.",
    other_names="chaser theater theaterchase theatrechase marquee",
    palette="The colours, from end to end.",
    color2="The background.",
    size="How far apart the lights are.",
    intensity="How wide they are.",
    direction="Which way it runs.",
)
def chase(grid: Grid, look: Inputs) -> Picture:
    """Its edges are soft, so that it moves smoothly when slow."""
    spacing = between(grid, look.size, 3, 6, 40)
    reach = spacing * between(grid, look.intensity, 1 / 12, 1 / 6, 5 / 12) + 0.5
    turns = grid.along / spacing - grid.each(look.t * 8 / 6 % 1)
    distance = np.abs(turns - np.rint(turns)) * spacing
    return look.over_background(grid, look.colours(grid, grid.p), (reach - distance).clip(0, 1))
