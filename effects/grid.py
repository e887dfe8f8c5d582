"""Pixels of many segments, end to end, so that one array operation serves them all."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from effects.space import Coordinates, InSpace, Place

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
        given: Coordinates | None = None,
    ) -> None:
        """What is `given` takes the place of what would follow from the `index`."""
        self._given = given or {}
        vars(self).update(self._given)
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
        widths, heights = self.widths[segments], self.heights[segments]
        given = {name: values[at] for name, values in self._given.items()}
        return Grid(widths, heights, counts, self.index[at], given=given), at

    def repeated(self, times: int) -> "Grid":
        """All of its segments, and then all of them again, and so on."""
        arrays = (self.widths, self.heights, self.counts, self.index)
        widths, heights, counts, index = (np.tile(each, times) for each in arrays)
        given = {name: np.tile(values, times) for name, values in self._given.items()}
        return Grid(widths, heights, counts, index, self.direction, given)

    def within(self, columns: Index, widths: Index) -> "Grid":
        """The same pixels, with each segment set at a column of a picture of another width."""
        row, column = np.divmod(self.index, self.spread(self.widths))
        index = row * self.spread(widths) + self.spread(columns) + column
        return Grid(widths, self.heights, self.counts, np.asarray(index, np.intp), self.direction)

    def placed(self, places: Sequence[Place | None]) -> "Grid":
        """The same pixels, with each segment at its place, if it has one."""
        if not any(places):
            return self
        alone = zip(places, self.widths.tolist(), strict=True)
        columns = [(0, own) if not at or isinstance(at, InSpace) else at for at, own in alone]
        flat = self.within(*np.array(columns, np.intp).T)
        in_space = {number: at for number, at in enumerate(places) if isinstance(at, InSpace)}
        if not in_space:
            return flat
        widths, heights = flat.widths.copy(), flat.heights.copy()
        given: Coordinates = {}
        for number, (space, member) in in_space.items():
            widths[number], heights[number] = space.shape
            own = slice(self.starts[number], self.starts[number] + self.counts[number])
            pixels = space.starts[member] + self.index[own]
            for name, values in space.coordinates.items():
                if name not in given:
                    given[name] = np.broadcast_to(getattr(flat, name), flat.index.shape).copy()
                given[name][own] = values.take(pixels, mode="clip")
        return Grid(widths, heights, self.counts, given.pop("index"), self.direction, given)

    def as_picture(self) -> "Grid":
        """The same pixels, where `x` and `y` follow the columns and rows, even in a space."""
        if not self._given:
            return self
        given = {name: values for name, values in self._given.items() if name not in ("x", "y")}
        return Grid(self.widths, self.heights, self.counts, self.index, self.direction, given)

    def straight(self) -> "Grid":
        """The same pixels, where `aside` is 0 in a space of plain strips, so nothing slants."""
        if not self._given:
            return self
        given = self._given | {"_has_no_aside": self._is_strips}
        return Grid(self.widths, self.heights, self.counts, self.index, self.direction, given)

    def towards(self, direction: Direction) -> "Grid":
        """The same pixels, for effects that move in this direction."""
        return Grid(self.widths, self.heights, self.counts, self.index, direction, self._given)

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
    def cell(self) -> Index:
        """The nearest cell of the segment's picture, counted row by row."""
        row, column = (np.rint(each).astype(np.intp) for each in (self.row, self.column))
        return np.asarray(row * self.spread(self.widths) + column)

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
            around, is_matrix = self._turn * self._rim, self.height > 1
            if self.direction in ("outward", "inward"):
                along, length = self._from_middle, self._reach
                aside = np.where(is_matrix, around, self.row)
            else:
                upward = self.height - 1 - self.row, self.height, self.column
                path = (around, self._rim, self._radius) if self.direction == "around" else upward
                along, length, aside = (
                    np.where(is_matrix, each, on_a_strip)
                    for each, on_a_strip in zip(path, (along, length, aside), strict=True)
                )
        if "_has_no_aside" in self._given:
            aside = np.where(self._given["_has_no_aside"], np.float32(0), aside)
        is_reversed = self.direction in ("backward", "inward", "down")
        return length - 1 - along if is_reversed else along, length, aside

    @cached_property
    def _is_strips(self) -> Field:
        """Whether the pixel is in a space that has no matrix."""
        return np.zeros(1, bool)

    @property
    def _right_and_up(self) -> tuple[Field, Field]:
        return self.column - (self.width - 1) / 2, (self.height - 1) / 2 - self.row

    @cached_property
    def _radius(self) -> Field:
        """How many pixels from the axis that `around` circles."""
        return np.asarray(np.hypot(*self._right_and_up))

    @cached_property
    def _turn(self) -> Field:
        """From 0 to 1, clockwise from the top."""
        return np.asarray(np.arctan2(*self._right_and_up) / np.float32(2 * np.pi) % 1)

    @cached_property
    def _rim(self) -> Field:
        """About how many pixels one turn has."""
        return np.asarray(np.float32(np.pi / 2) * (self.width + self.height))

    @property
    def _innermost(self) -> Field:
        return np.asarray(np.hypot((self.width - 1) % 2, (self.height - 1) % 2) / 2)

    @cached_property
    def _from_middle(self) -> Field:
        """How many pixels further from the middle than the innermost pixel."""
        return np.asarray(self._radius - self._innermost)

    @cached_property
    def _reach(self) -> Field:
        """How many pixels there are from the innermost to the outermost."""
        return np.asarray(np.hypot(self.width - 1, self.height - 1) / 2 - self._innermost + 1)


def _runs(starts: Index, counts: Index) -> Index:
    """The ranges from each start, end to end."""
    ends = counts.cumsum()
    return np.asarray(np.arange(ends[-1]) + (starts - ends + counts).repeat(counts))
