"""The effect `scanner`."""

import numpy as np

from effects.effect import effect
from effects.functions import between, scaled
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    6,
    "Sweeps to and fro.",
    other_names="scan larson larsonscanner cylon knightrider",
    palette="The colours, from end to end.",
    color2="The background.",
    size="How wide the light is.",
    intensity="How hard its edges are.",
    direction="Which way it sweeps.",
)
def scanner(grid: Grid, look: Inputs) -> Picture:
    centre = grid.each(0.5 - 0.5 * np.cos(look.t * np.pi / 1.5))
    reach = np.maximum(scaled(grid, look.size, 0.12, by=5), 1.5 / grid.length)
    level = np.maximum(1 - np.abs(grid.across - centre) / reach, 0)
    level **= between(grid, look.intensity, 3, 1, 0.25)
    return look.over_background(grid, look.colours(grid, grid.p), level)
