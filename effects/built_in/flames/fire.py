"""The effect `fire`."""

import numpy as np

from effects.effect import effect
from effects.functions import between, noise, scaled
from effects.grid import Field, Grid, Picture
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
    palette="The colours, from cold to hot.",
    size="How large the flames are.",
    intensity="How hot it burns.",
    direction="Any but `forward` gives it a base, on a strip too, and it burns that way.",
)
def fire(grid: Grid, look: Inputs) -> Picture:
    scale = scaled(grid, look.size, 1, by=4)
    has_direction = grid.direction not in ("forward", "still")
    across, down = (
        (grid.aside, grid.length - grid.along) if has_direction else (grid.column, grid.row)
    )
    rising = down / (4 * scale) + grid.each(look.t * 3 % 256)
    heat = 0.65 * noise(across / (5 * scale), rising) + 0.35 * noise(
        across / (2 * scale), rising * 2
    )
    if has_direction:
        heat = _cooling(heat, grid.p)
    elif grid.heights.max() > 1:
        heat = np.where(grid.height > 1, _cooling(heat, grid.y), heat)
    heat += between(grid, look.intensity, -0.35, 0, 0.35)
    return look.colours(grid, heat.clip(0, 1), _flame)


def _cooling(heat: Field, above_base: Field) -> Field:
    return heat * 1.2 - 0.9 * above_base + 0.2


def _flame(heat: Field) -> Picture:
    return np.asarray(_FLAME.take((heat * 255).astype(np.intp), axis=0))
