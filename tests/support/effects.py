"""Paints effects directly, with no show around them."""

from dataclasses import replace

import numpy as np

from effects import EFFECTS, ON_A_FADER, PALETTES
from effects.grid import Grid
from effects.inputs import Inputs

YEAR_S = 86_400 * 365.0
AMBER = (1, 0.5, 0.2, 0)
ENDLESS = [name for name, each in EFFECTS.items() if not (each.is_still or each.has_beginning)]
"""The effects that keep moving, and look no different for when they began."""
SAMPLE = [*ON_A_FADER[1:], "bands", "ripples", "sea", "stars"]
"""Enough of those for a test that runs a whole show for each."""


def inputs(t, color=AMBER, palette="auto", text="Hello, world", **others):
    """For a segment at each of the times. A property is one value, or one for each segment."""
    t = np.atleast_1d(np.asarray(t, float))

    def rows(value, *columns):
        return np.broadcast_to(np.float32(value), (len(t), *columns))

    given = {key: rows(value, *[4] * key.startswith("color")) for key, value in others.items()}
    plain = Inputs.plain(t, rows(color, 4))
    return replace(plain, palette=PALETTES[palette], texts=[text] * len(t), **given)


def frames(name, shape, times, direction="forward", **look):
    """An array of times, pixels and colours."""
    look = inputs(times, **look)
    grid = Grid.whole(*[shape] * len(look.t)).towards(direction)
    return by_pixel(name, grid, look).reshape(len(look.t), shape[0] * shape[1], -1)


def by_pixel(name, grid, look):
    picture = EFFECTS[name].paint(grid, look)
    return picture if len(picture) == len(grid.index) else picture.repeat(grid.counts, axis=0)
