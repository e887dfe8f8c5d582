"""The effect `bands`."""

from dataclasses import replace
from functools import cache

import numpy as np

from effects.effect import FURTHER_COLOURS, effect
from effects.functions import blended, fraction, scaled
from effects.grid import Field, Grid, Picture
from effects.inputs import Inputs
from effects.palette import AUTO, COLORS

_MOST = 6


@effect(
    12,
    "Bands of several colours, as arrows on a matrix.",
    palette="The colours.",
    color2=FURTHER_COLOURS["color2"],
    color3=FURTHER_COLOURS["color3"],
    size="How wide the bands are.",
    intensity="How many colours there are, from 2 to 6. At a half there are 3.",
    direction="Which way they run.",
)
def bands(grid: Grid, look: Inputs) -> Picture:
    count = np.rint(np.interp(look.intensity, (0, 0.5, 1), (2, 3, _MOST)))
    width = np.maximum(np.sqrt(grid.length) * scaled(grid, look.size, 0.8, by=4), 1)
    along, counts = grid.along, grid.each(count)
    if grid.heights.max() > 1 and grid.direction not in ("outward", "inward", "around"):
        along = along + np.abs(grid.aside - (grid.width * grid.height / grid.length - 1) / 2)
    place = fraction(along / (width * counts) + grid.each(-look.t / 2.5 % 1)) * counts
    # A pixel that an edge is crossing blends the two colours, so that slow bands move smoothly.
    share = np.maximum((fraction(place) - 1) * width + 1, 0)
    return blended(grid, _swatches(look, count), np.floor(place) + share)


def _swatches(look: Inputs, count: Field) -> Picture:
    """For each segment, `count` colours that span the palette, and then the first ones again."""
    look = replace(look, palette=COLORS) if look.palette is AUTO else look
    numbers, count = np.arange(_MOST + 1), count[:, None]
    places = (
        (numbers % count + 0.01) / count
        if look.palette.is_cyclic
        else numbers % count / (count - 1)
    )
    colours = look.colours(_swatch_grid(len(count)), places.ravel())
    return colours.reshape(*places.shape, -1)


@cache
def _swatch_grid(segments: int) -> Grid:
    return Grid.whole(*[(_MOST + 1, 1)] * segments)
