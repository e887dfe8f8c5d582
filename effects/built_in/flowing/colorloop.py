"""The effect `colorloop`."""

import numpy as np

from effects.effect import effect
from effects.functions import hues
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    2,
    "One colour, going round the wheel.",
    other_names="colorcycle cycle",
    has_own_colours=True,
    palette="The colours that it goes through.",
    intensity="Below a half, the colours are paler.",
)
def colorloop(grid: Grid, look: Inputs) -> Picture:
    colours = look.cycle(grid, look.t / 15, hues)
    if min(look.intensity.tolist()) < 0.5:
        rgb, paleness = colours[:, :3], np.maximum(0.7 - 1.4 * look.intensity, 0)
        rgb += (rgb.max(axis=1, keepdims=True) - rgb) * paleness[:, None]
    return colours
