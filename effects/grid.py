"""Pixels of many segments, end to end, so that one array operation serves them all."""

from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

Index = NDArray[np.intp]
Field = NDArray[Any]
"""A number for each pixel, or for each segment."""
Picture = NDArray[np.float32]
"""Levels from 0 to 1, before gamma: a row for each pixel or each segment, and a column a colour."""

Direction = Literal["forward", "backward", "outward", "inward", "up", "down", "around", "still"]
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)


class Grid:
    """Where some pixels of some segments are. A plain strip is one row."""

    def __init__(
        self,
        widths: Index,
        heights: Index,
        counts: Index,
        index: Index,
        direction: Direction = "forward",
    ) -> None:
        self.direction = direction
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
        return Grid(widths, self.heights, self.counts, np.asarray(index, np.intp), self.direction)

    def towards(self, direction: Direction) -> "Grid":
        """The same pixels, for effects that move in this direction."""
        return Grid(self.widths, self.heights, self.counts, self.index, direction)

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
    def x(self) -> Field:
        """From 0 at the first column to 1 at the last."""
        return np.asarray(self.column / np.maximum(self.width - 1, 1))

    @cached_property
    def y(self) -> Field:
        """From 0 at the bottom row to 1 at the top."""
        return np.asarray((self.height - 1 - self.row) / np.maximum(self.height - 1, 1))

    @cached_property
    def z(self) -> Field:
        return np.zeros_like(self.column)

    @property
    def along(self) -> Field:
        """How many pixels from the start, in the direction."""
        return self._path[0]

    @property
    def length(self) -> Field:
        """How many pixels there are from the start to the end, in the direction."""
        return self._path[1]

    @property
    def aside(self) -> Field:
        """How many pixels from the edge, at a right angle to the direction. On a strip it is 0."""
        return self._path[2]

    @cached_property
    def p(self) -> Field:
        """From 0 at the first pixel to 1 at the last, in the direction."""
        return np.asarray((self.along / np.maximum(self.length - 1, 1)).clip(0, 1))

    @cached_property
    def across(self) -> Field:
        """As `p`, but to each pixel's middle, so that what repeats after 1 closes evenly."""
        return np.asarray((self.along + 0.5) / self.length)

    @cached_property
    def _path(self) -> tuple[Field, Field, Field]:
        """On a strip, `up` and `around` are `forward`, and `down` is `backward`."""
        along, length, aside = self.column, self.width, self.row
        if self.direction not in ("forward", "backward", "still"):
            right, up = self.column - (self.width - 1) / 2, (self.height - 1) / 2 - self.row
            radius, reach = np.hypot(right, up), np.hypot(self.width - 1, self.height - 1) / 2
            turn = np.arctan2(right, up) / np.float32(2 * np.pi) % 1
            rim, is_matrix = np.float32(np.pi / 2) * (self.width + self.height), self.height > 1
            if self.direction in ("outward", "inward"):
                nearest = np.hypot((self.width - 1) % 2, (self.height - 1) % 2) / 2
                along, length = radius - nearest, reach - nearest + 1
                aside = np.where(is_matrix, turn * rim, self.row)
            else:
                upward = self.height - 1 - self.row, self.height, self.column
                path = (turn * rim, rim, radius) if self.direction == "around" else upward
                along, length, aside = (
                    np.where(is_matrix, each, on_a_strip)
                    for each, on_a_strip in zip(path, (along, length, aside), strict=True)
                )
        is_reversed = self.direction in ("backward", "inward", "down")
        return length - 1 - along if is_reversed else along, length, aside


def _runs(starts: Index, counts: Index) -> Index:
    """The ranges from each start, end to end."""
    ends = counts.cumsum()
    return np.asarray(np.arange(ends[-1]) + (starts - ends + counts).repeat(counts))
