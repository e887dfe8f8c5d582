"""What an effect is told of the looks that it paints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from effects.functions import blended, fraction
from effects.grid import Field, Grid, Picture
from effects.palette import AUTO, COLORS, Palette

NUMBERS = ("size", "intensity", "value")
"""The look's properties that are one number from 0 to 1."""


@dataclass
class Inputs:
    """The looks of a grid's segments at one moment. Each array has a row for each segment."""

    t: Field
    """Seconds since the effect began, at the look's speed. It has 64 bits, and may be years."""
    color: Picture
    """Red, green, blue and white, and perhaps further columns, which scale like them."""
    color2: Picture
    """With as many columns as `color`."""
    color3: Picture
    size: Field
    intensity: Field
    value: Field
    palette: Palette = AUTO
    texts: Sequence[str] = ()
    """With the time and the date filled in. Only an effect that uses `text` is given them."""

    @classmethod
    def plain(cls, t: Field, color: Picture) -> "Inputs":
        """With every other property at its default."""
        black, half = np.zeros_like(color), np.full(len(color), 0.5, np.float32)
        return cls(t, color, black, black, half, half, 2 * half)

    def colours(
        self, grid: Grid, places: Field, own: Callable[[Field], Picture] | None = None
    ) -> Picture:
        """The palette at places from 0 to 1, given for each pixel or for each segment.

        The palette `auto` is the effect's `own` colours or, without any, the look's colour.
        """
        spread = grid.spread if len(places) > len(self.t) else lambda values: values
        if self.palette is AUTO:
            return own(places) if own else spread(self.color)
        if self.palette is not COLORS:
            return self.palette.at(places)
        spans = np.where(self.color3.any(axis=1), np.float32(2), np.float32(1))
        swatches = np.concatenate([self.color, self.color2, self.color3], axis=1)
        return blended(grid, swatches.reshape(len(spans), 3, -1), places * spread(spans))

    def cycle(
        self, grid: Grid, turns: Field, own: Callable[[Field], Picture] | None = None
    ) -> Picture:
        """As `colours`, but once round the palette for each turn, or there and back again."""
        if self.palette is AUTO:
            return self.colours(grid, turns, own)
        places = fraction(turns)
        return self.colours(grid, places if self.palette.is_cyclic else 1 - abs(2 * places - 1))

    def over_background(self, grid: Grid, colours: Picture, levels: Field) -> Picture:
        """Colours at their levels, over `color2`, unless that is one of the palette's colours."""
        levels = levels.astype(np.float32, copy=False)[:, None]
        if self.palette is COLORS or not np.count_nonzero(self.color2):
            return colours * levels
        background = grid.spread(self.color2) if len(levels) > len(self.t) else self.color2
        picture = background * (1 - levels)
        picture[:, : colours.shape[1]] += colours * levels
        return picture
