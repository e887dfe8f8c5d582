"""The effect `breathe`."""

import numpy as np

from effects.effect import effect
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    3,
    "Swells and ebbs.",
    other_names="breath breathing pulse",
    palette="Colours that it drifts through.",
    color2="The colour that it ebbs to.",
    intensity="How far it ebbs.",
)
def breathe(grid: Grid, look: Inputs) -> Picture:
    depth = np.interp(look.intensity, (0, 0.5, 1), (0.1, 0.42, 0.5))
    level = 1 - depth + depth * np.cos(look.t * np.pi / 2)
    return look.over_background(grid, look.cycle(grid, look.t / 32), level)
