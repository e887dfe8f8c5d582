"""What each segment plays, as a row of numbers from which any moment's picture follows.

Looks and consoles' fixtures both write such rows. Whoever paints reads many of them at once.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from effects import BY_LEVEL
from effects.grid import Field, Grid, Picture
from effects.inputs import Inputs
from gateway.show.looks.columns import LOOK_COLUMNS
from gateway.show.looks.fades import still_to_go
from mappings.plan import Index

PAINTED = 256
"""In place of an effect's level: the pixels that a client painted."""

ANIMATION = np.dtype(
    [
        ("revision", np.int64),
        ("effect", np.int64),
        ("moves_until", float),
        # A look's columns and then its level, each as a `Fade`.
        ("target", float, LOOK_COLUMNS + 1),
        ("slope", float, LOOK_COLUMNS + 1),
        ("ends_at", float, LOOK_COLUMNS + 1),
        # The effect's time is `phase + now * pace`.
        ("phase", float),
        ("pace", float),
        # The picture that was shown before the effect changed fades out.
        ("swap_ends_at", float),
        ("swap_rate", float),
        # A flash or a strobe has one level for the first part of each period, and then the other.
        ("blink_from", float),
        ("blink_until", float),
        ("blink_period_s", float),
        ("blink_first_s", float),
        ("blink_levels", float, 2),
    ]
)

Rows = NDArray[Any]


class AnimationTable:
    """A row for each segment, which it keeps through reloads. A row of zeros is dark."""

    def __init__(self) -> None:
        self.table: Rows = np.zeros(16, ANIMATION)
        self.painted: dict[int, Picture] = {}
        self.outgoing: dict[int, Picture] = {}
        self.places: dict[int, tuple[int, int]] = {}
        """For a row whose effect runs across a zone: its first column, and the zone's width."""
        self.arrangement = 0
        """Counts the changes of `places`."""
        self.in_step: set[str] = set()
        """The segments whose effect follows the wall clock, because other nodes play it too."""
        self.wall_offset_s = 0.0
        self.paced_at = 0.0
        """When a console last moved the speed of one of those."""
        self._rows: dict[str, int] = {}
        self._free: list[int] = []

    def row_of(self, segment: str) -> int:
        if (row := self._rows.get(segment)) is None:
            row = self._rows[segment] = self._free.pop() if self._free else len(self._rows)
            if row == len(self.table):
                self.table = np.concatenate([self.table, np.zeros_like(self.table)])
        return row

    def rows_of(self, segments: Iterable[str]) -> Index:
        return np.array([self.row_of(name) for name in segments], np.intp)

    def rows_in_step(self) -> Index:
        return self.rows_of(name for name in self.in_step if name in self._rows)

    def place(self, row: int, place: tuple[int, int] | None) -> None:
        if place != self.places.get(row):
            self.arrangement += 1
            if place:
                self.places[row] = place
            else:
                del self.places[row]

    def forget(self, segment: str) -> None:
        if (row := self._rows.pop(segment, None)) is not None:
            self.table[row] = np.zeros((), ANIMATION)
            self.painted.pop(row, None)
            self.outgoing.pop(row, None)
            self.place(row, None)
            self._free.append(row)

    def alike(self, rows: Index, now: float) -> Iterator[tuple[int, NDArray[np.bool_]]]:
        """Sorts rows into those that one `EffectBatch` can play: a key, and which rows have it."""
        keys = 2 * self.table["effect"][rows] + (self.table["swap_ends_at"][rows] > now)
        for key in np.flatnonzero(np.bincount(keys)).tolist():
            yield key, keys == key


class EffectBatch:
    """Segments that play one effect. It holds until their effects, pixels or places change."""

    def __init__(
        self,
        animations: AnimationTable,
        key: int,
        rows: Index,
        grid: Grid,
        columns: int = LOOK_COLUMNS,
    ) -> None:
        """Its pictures have at most that many `columns`."""
        self.grid = grid
        self._columns = columns
        self._animations = animations
        self._rows = rows
        self._effect, is_swapping = divmod(key, 2)
        self._painted = self._joined(animations.painted) if self._effect == PAINTED else None
        self._outgoing = self._joined(animations.outgoing) if is_swapping else None
        self.holds_pictures = self._painted is not None or self._outgoing is not None
        if animations.places:
            alone = zip(rows.tolist(), grid.widths.tolist(), strict=True)
            places = [animations.places.get(row, (0, width)) for row, width in alone]
            self.grid = grid.within(*np.array(places, np.intp).T)

    def play(self, now: float) -> tuple[Picture, Field]:
        """The picture at full, with a row for each pixel or each segment, and the levels."""
        rows, grid = self._animations.table.take(self._rows), self.grid
        fades = rows["target"] - rows["slope"] * (rows["ends_at"] - now).clip(0)
        picture = self._painted
        if picture is None:
            color, t = (
                fades[:, : self._columns].astype(np.float32),
                rows["phase"] + now * rows["pace"],
            )
            picture = BY_LEVEL[self._effect].paint(grid, Inputs.plain(t, color))
        if self._outgoing is not None:
            picture = grid.spread(picture) if len(picture) == len(rows) else picture
            picture = _fitted(picture, self._columns)
            left = grid.spread(still_to_go(rows["swap_ends_at"], rows["swap_rate"], now))
            picture = picture + (self._outgoing - picture) * left[:, None]
        return picture, _blinking(rows, fades[:, -1], now)

    def _joined(self, pictures: dict[int, Picture]) -> Picture:
        shares = zip(self._rows.tolist(), self.grid.split(self.grid.index), strict=True)
        # "clip" repeats a picture of one row, and lets one outlast its segment's size.
        taken = (pictures[row].take(at, axis=0, mode="clip") for row, at in shares)
        return np.concatenate([_fitted(each, self._columns) for each in taken])


def _fitted(picture: Picture, columns: int) -> Picture:
    if picture.shape[1] >= columns:
        return picture[:, :columns]
    wider = np.zeros((len(picture), columns), picture.dtype)
    wider[:, : picture.shape[1]] = picture
    return wider


def _blinking(rows: Rows, levels: Field, now: float) -> Field:
    blinks = rows["blink_until"] > now
    if not blinks.any():
        return levels
    period_s = np.where(blinks, rows["blink_period_s"], 1)
    is_first = (now - rows["blink_from"]) % period_s < rows["blink_first_s"]
    return np.where(blinks, np.where(is_first, *rows["blink_levels"].T), levels)
