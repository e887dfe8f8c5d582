"""The effect `breathe`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(3, "Swells and ebbs.", other_names="breath breathing pulse")
def breathe(grid: Grid, look: Inputs) -> Picture:
    return tinted(look.color, 0.58 + 0.42 * np.cos(look.t * np.pi / 2))
