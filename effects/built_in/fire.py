"""The effect `fire`."""

import numpy as np

from effects.effect import effect
from effects.functions import noise
from effects.grid import Grid, Picture
from effects.inputs import Inputs

_EMBERS = np.array(
    [[0, 0, 0, 0], [0.6, 0.04, 0, 0], [1, 0.4, 0, 0], [1, 0.72, 0.12, 0], [1, 0.92, 0.6, 0]]
)
_FLAME = np.stack(
    [np.interp(np.linspace(0, 4, 256), range(5), channel) for channel in _EMBERS.T], axis=1
).astype(np.float32)


@effect(
    9,
    "Glows along a strip, and rises up a matrix.",
    other_names="fire2012 flame flames",
    has_own_colours=True,
)
def fire(grid: Grid, look: Inputs) -> Picture:
    rising = grid.row / 4 + grid.each(look.t * 3 % 256)
    heat = 0.65 * noise(grid.column / 5, rising) + 0.35 * noise(grid.column / 2, rising * 2)
    if grid.heights.max() > 1:
        above = 1 - grid.row / np.maximum(grid.height - 1, 1)
        heat = np.where(grid.height > 1, heat * 1.2 - 0.9 * above + 0.2, heat)
    return np.asarray(_FLAME.take((heat.clip(0, 1) * 255).astype(np.intp), axis=0))
