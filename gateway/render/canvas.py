"""Paints the animations of many segments, with one array operation for each effect."""

import logging
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from effects.grid import Grid
from gateway.render.batch_painter import BatchPainter
from gateway.render.faint import FaintPixels
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import AnimationTable
from gateway.show.looks.console_modes import Slots, read_fixtures
from mappings.addresses import ALWAYS_ZERO
from mappings.compiling.patching import FOOTPRINTS
from mappings.plan import Index, Segment

log = logging.getLogger(__name__)

Flags = NDArray[np.bool_]
"""One for each of a canvas's segments."""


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
        self._due: Flags | None = None
        self._painters: dict[tuple[int, bytes], BatchPainter] = {}
        """For the segments that are `_due`, by their batch's key and their numbers."""
        self._arrangement = 0
        self._sorted_until = -math.inf
        """Until then the same painters are due, unless an animation changes."""

    def cells_of(self, segment: str, pixels: Index) -> Index:
        number = self.numbers[segment]
        return np.asarray(self._grid.starts[number] + self._cells[number].searchsorted(pixels))

    def show(self, segment: str, is_shown: bool) -> None:
        """Sets whether a segment is painted. One that something else owns is not."""
        if (number := self.numbers.get(segment)) is not None:
            self._is_shown[number], self._revisions[number] = is_shown, -1
            self._is_moving[number], self._sorted_until = False, -math.inf

    @property
    def is_moving(self) -> bool:
        return bool(np.count_nonzero(self._is_moving))

    def paint(self, now: float, interval_s: float = 0) -> Flags | None:
        """Paints what has changed or is moving, and says which segments those were, if any.

        With the `interval_s` of the ticks, what moves is painted as of the nearest one.
        """
        if not np.count_nonzero(self._is_shown):
            return None
        rows, animations = self._rows, self._animations
        revisions = animations.table["revision"][rows]  # after the rows, which may make it grow
        is_same = revisions.tobytes() == self._revisions.tobytes()
        if now >= self._sorted_until or not is_same or self._arrangement != animations.arrangement:
            self._sort(revisions, now)
        for painter in self._painters.values():
            try:
                self.light[painter.cells] = painter.light(now, interval_s)
            except Exception:  # the other segments and the blackout must go on working
                name = list(self.numbers)[painter.members[0]]
                log.exception('segment "%s" cannot be painted, and stays as it is', name)
                self._is_moving[painter.members], self._sorted_until = False, -math.inf
        return self._due

    def _sort(self, revisions: Index, now: float) -> None:
        """Finds the segments that are due, and gives those that are alike one painter."""
        rows, animations = self._rows, self._animations
        changed = (revisions != self._revisions) & self._is_shown
        due: Flags = changed | self._is_moving
        self._revisions = revisions
        self._is_moving = due & (animations.table["moves_until"][rows] > now)
        is_exact = changed | ~self._is_moving  # a change, or a last step
        known, self._painters = self._painters, {}
        if self._arrangement != animations.arrangement:
            known, self._arrangement = {}, animations.arrangement
        numbers = np.flatnonzero(due)
        for key, chosen in animations.alike(rows[numbers], now, with_wipes=True):
            members = numbers[chosen]
            painter = known.get(identity := (key, members.tobytes()))
            if not painter or (painter.holds_pictures and changed[members].any()):
                canvas = self._grid, self._curve, self.faint
                painter = BatchPainter(animations, key, rows[members], members, *canvas, now)
            elif is_exact[members].any():
                painter.start_anew()
            self._painters[identity] = painter
        self._due = due if len(numbers) else None
        self._sorted_until = animations.alike_until(rows[numbers], now)

    @cached_property
    def _rows(self) -> Index:
        """The segments' rows in the table. Not found in `__init__`, which runs in a thread."""
        return self._animations.rows_of(self.numbers)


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
