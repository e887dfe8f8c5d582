"""The effect `comet`."""

import numpy as np

from effects.effect import effect
from effects.functions import between, fraction
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    5,
    "A head with a tail.",
    other_names="meteor",
    palette="The colours, from head to tail.",
    color2="The background.",
    size="How long the tail is.",
    intensity="How bright the tail is.",
    direction="Which way it flies.",
)
def comet(grid: Grid, look: Inputs) -> Picture:
    behind = fraction(grid.each(look.t / 3 % 1) - grid.across)
    place = np.minimum(behind * between(grid, look.size, 20, 3, 1), 1)
    tail = (1 - place) ** between(grid, look.intensity, 4, 1.5, 0.4)
    level = tail * np.minimum(behind * grid.length, 1)
    return look.over_background(grid, look.colours(grid, place), level)
