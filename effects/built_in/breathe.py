"""The effect `breathe`."""

import numpy as np

from effects.effect import effect
from effects.functions import tinted
from effects.grid import Field, Grid, Picture


@effect(3, "Swells and ebbs.", other_names="breath breathing pulse")
def breathe(grid: Grid, color: Picture, t: Field) -> Picture:
    return tinted(color, 0.58 + 0.42 * np.cos(t * np.pi / 2))
