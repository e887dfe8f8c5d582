"""Pixels of many segments, end to end, so that one array operation serves them all."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Index = NDArray[np.intp]
Field = NDArray[Any]
"""A number for each pixel, or for each segment."""
Picture = NDArray[np.float32]
"""Levels from 0 to 1, before gamma: a row for each pixel or each segment, and a column a colour."""


class Grid:
    """Where some pixels of some segments are. A plain strip is one row."""

    def __init__(self, widths: Index, heights: Index, counts: Index, index: Index) -> None:
        self.widths, self.heights, self.counts = widths, heights, counts
        """For each segment: its size, and how many of its pixels are here."""
        self.index = index
        """For each pixel, its number in its segment."""

    @classmethod
    def whole(cls, *shapes: tuple[int, int]) -> "Grid":
        widths, heights = np.array(shapes, np.intp).T
        counts = widths * heights
        return cls(widths, heights, counts, _runs(np.zeros_like(counts), counts))

    def only(self, segments: Index) -> tuple["Grid", Index | slice]:
        """The grid of these segments, which ascend, and where its pixels are in this one."""
        starts, counts = self.starts[segments], self.counts[segments]
        is_one_run = segments[-1] - segments[0] == len(segments) - 1
        at = slice(starts[0], starts[-1] + counts[-1]) if is_one_run else _runs(starts, counts)
        return Grid(self.widths[segments], self.heights[segments], counts, self.index[at]), at

    def within(self, columns: Index, widths: Index) -> "Grid":
        """The same pixels, with each segment set at a column of a picture of another width."""
        row, column = np.divmod(self.index, self.spread(self.widths))
        index = row * self.spread(widths) + self.spread(columns) + column
        return Grid(widths, self.heights, self.counts, np.asarray(index, np.intp))

    def spread(self, values: Field) -> Field:
        """From a value for each segment to one for each pixel, or to one for all."""
        return values if len(values) == 1 else values.repeat(self.counts, axis=0)

    def each(self, values: Field) -> Field:
        """Spreads small numbers. A time must be wrapped first: 32 bits lose it within hours."""
        return self.spread(values.astype(np.float32))

    def split(self, values: Field) -> list[Field]:
        """From a value for each pixel to those of each segment."""
        bounds = zip(self.starts.tolist(), (self.starts + self.counts).tolist(), strict=True)
        return [values[start:stop] for start, stop in bounds]

    @cached_property
    def starts(self) -> Index:
        return np.asarray(self.counts.cumsum() - self.counts)

    @cached_property
    def width(self) -> Field:
        return self.each(self.widths)

    @cached_property
    def height(self) -> Field:
        return self.each(self.heights)

    @cached_property
    def row(self) -> Field:
        return np.asarray(self.index // self.spread(self.widths), np.float32)

    @cached_property
    def column(self) -> Field:
        return np.asarray(self.index % self.spread(self.widths), np.float32)

    @cached_property
    def across(self) -> Field:
        return np.asarray((self.column + 0.5) / self.width)


def _runs(starts: Index, counts: Index) -> Index:
    """The ranges from each start, end to end."""
    ends = counts.cumsum()
    return np.asarray(np.arange(ends[-1]) + (starts - ends + counts).repeat(counts))
