"""The effect `scanner`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(6, "Sweeps to and fro.", other_names="scan larson larsonscanner cylon knightrider")
def scanner(grid: Grid, look: Inputs) -> Picture:
    centre = grid.each(0.5 - 0.5 * np.cos(look.t * np.pi / 1.5))
    reach = np.maximum(0.12, 1.5 / grid.width)
    return tinted(grid.spread(look.color), (1 - np.abs(grid.across - centre) / reach).clip(0))
