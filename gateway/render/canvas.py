"""Paints the animations of many segments, with one array operation for each effect."""

import logging
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from effects.grid import Grid
from gateway.render.faint import FaintPixels
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import WIPING, AnimationTable, EffectBatch
from gateway.show.looks.console_modes import Slots, read_fixtures
from gateway.show.looks.wipe_batch import WipeBatch
from mappings.addresses import ALWAYS_ZERO
from mappings.compiling.patching import FOOTPRINTS
from mappings.plan import Index, Segment

log = logging.getLogger(__name__)

Flags = NDArray[np.bool_]
"""One for each of a canvas's segments."""
_Batch = EffectBatch | WipeBatch


class Canvas:
    """A buffer of the light that some segments' animations make.

    It has a cell for each pixel that its strips show, however many LEDs show that pixel.
    """

    def __init__(
        self, pixels: dict[Segment, Sequence[Index]], animations: AnimationTable, curve: Curve
    ) -> None:
        self.numbers = {segment.name: number for number, segment in enumerate(pixels)}
        self._cells = [np.unique(np.concatenate(each)) for each in pixels.values()]
        widths, heights = np.array([(each.width, each.height) for each in pixels]).reshape(-1, 2).T
        counts = np.array([len(each) for each in self._cells], np.intp)
        self._grid = Grid(widths, heights, counts, np.concatenate([counts[:0], *self._cells]))
        self._cells = self._grid.split(self._grid.index)
        self.light: Light = np.zeros((counts.sum(), curve.channels), np.uint16)
        self.faint: FaintPixels | None = None
        """None for live data, which is never raised."""
        self._animations = animations
        self._curve = curve
        self._is_shown = np.zeros(len(pixels), bool)
        self._revisions = np.full(len(pixels), -1)
        self._is_moving = np.zeros(len(pixels), bool)
        self._batches: dict[tuple[int, bytes], tuple[_Batch, Index | slice]] = {}
        self._arrangement = 0

    def cells_of(self, segment: str, pixels: Index) -> Index:
        number = self.numbers[segment]
        return np.asarray(self._grid.starts[number] + self._cells[number].searchsorted(pixels))

    def show(self, segment: str, is_shown: bool) -> None:
        """Sets whether a segment is painted. One that something else owns is not."""
        if (number := self.numbers.get(segment)) is not None:
            self._is_shown[number], self._revisions[number] = is_shown, -1
            self._is_moving[number] = False

    @property
    def is_moving(self) -> bool:
        return bool(self._is_moving.any())

    def paint(self, now: float) -> Flags | None:
        """Paints what has changed or is moving, and says which segments those were, if any."""
        if not self._is_shown.any():
            return None
        rows = self._rows
        table = self._animations.table  # after the rows, which may have made it grow
        revisions = table["revision"][rows]
        changed = (revisions != self._revisions) & self._is_shown
        due: Flags = changed | self._is_moving
        if not due.any():
            return None
        self._revisions, self._is_moving = revisions, due & (table["moves_until"][rows] > now)
        known, self._batches = self._batches, {}
        if self._arrangement != self._animations.arrangement:
            known, self._arrangement = {}, self._animations.arrangement
        numbers = np.flatnonzero(due)
        for key, chosen in self._animations.alike(rows[numbers], now, with_wipes=True):
            members = numbers[chosen]
            batch = known.get(identity := (key, members.tobytes()))
            if not batch or (batch[0].holds_pictures and changed[members].any()):
                grid, cells = self._grid.only(members)
                batch = self._batch(key, rows[members], grid, now), cells
            self._batches[identity] = batch
            try:
                self._paint(members, *batch, now)
            except Exception:  # the other segments and the blackout must go on working
                name = list(self.numbers)[members[0]]
                log.exception('segment "%s" cannot be painted, and stays as it is', name)
                self._is_moving[members] = False
        return due

    @cached_property
    def _rows(self) -> Index:
        """The segments' rows in the table. Not found in `__init__`, which runs in a thread."""
        return self._animations.rows_of(self.numbers)

    def _batch(self, key: int, rows: Index, grid: Grid, now: float) -> _Batch:
        if key == WIPING:
            return WipeBatch(self._animations, rows, grid, self._curve.look_columns, now)
        return EffectBatch(self._animations, key, rows, grid, self._curve.look_columns)

    def _paint(self, members: Index, batch: _Batch, cells: Index | slice, now: float) -> None:
        picture, levels = batch.play(now)
        levels = levels.clip(0)
        if self.faint:
            rows = self._animations.table.take(self._rows[members])
            self.faint.keep(members, cells, rows, picture, levels)
        if len(picture) == len(levels):
            light = self._curve.light(picture * levels.astype(np.float32)[:, None])
            self.light[cells] = batch.grid.spread(light)
        elif math.isclose(levels.min(), 1):
            self.light[cells] = self._curve.light(picture)
        else:
            self.light[cells] = self._curve.light(picture * batch.grid.each(levels)[:, None])


class LookCanvas(Canvas):
    """A canvas of looks, which give light however dim they are."""

    def __init__(
        self, pixels: dict[Segment, Sequence[Index]], animations: AnimationTable, curve: Curve
    ) -> None:
        super().__init__(pixels, animations, curve)
        self.faint = FaintPixels(self._grid, curve)


class FixtureCanvas(Canvas):
    """A canvas whose animations come from consoles, in the `fixture` mode."""

    def __init__(
        self, pixels: dict[Segment, Sequence[Index]], animations: AnimationTable, curve: Curve
    ) -> None:
        super().__init__(pixels, animations, curve)
        self._slots = np.full((len(pixels), FOOTPRINTS["fixture"].header), ALWAYS_ZERO, np.intp)
        self._headers = np.full(self._slots.shape, -1, np.int16)

    def follow(self, segment: str, slots: Index | None) -> None:
        """Shows a segment from these slots, or not at all."""
        self.show(segment, slots is not None)
        if (number := self.numbers.get(segment)) is not None and slots is not None:
            self._slots[number], self._headers[number] = slots, -1

    def read(self, levels: Slots, now: float) -> None:
        headers = levels.take(self._slots)
        changed = (headers != self._headers).any(axis=1) & self._is_shown
        if changed.any():
            self._headers[:] = headers
            read_fixtures(self._animations, self._rows[changed], headers[changed], now)
