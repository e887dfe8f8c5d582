"""Paints one batch of a canvas's segments, a few frames at a time where that saves work.

On a short strip, an array operation costs about the same for 100 pixels as for 800. A picture
follows from its animation and the time alone, so the next frames can be painted like further
segments, in the same operations. A change of the animation throws them away.
"""

import math
from functools import cached_property

import numpy as np

from effects.grid import Field, Grid
from gateway.render.faint import FaintPixels, Played
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import WIPING, AnimationTable, EffectBatch
from gateway.show.looks.wipe_batch import WipeBatch
from mappings.plan import Index

_MOST_FRAMES, _MOST_PIXELS = 8, 4096
"""What is painted in one go."""


class BatchPainter:
    """The light of some segments that `AnimationTable.alike` has given one key."""

    def __init__(
        self,
        animations: AnimationTable,
        key: int,
        rows: Index,
        members: Index,
        canvas: Grid,
        curve: Curve,
        faint: FaintPixels | None,
        now: float,
    ) -> None:
        """The segments have these `rows` in the table, and the numbers `members` on the canvas."""
        self.members = members
        self._grid, self.cells = canvas.only(members)
        self._animations, self._key, self._rows = animations, key, rows
        self._curve, self._faint = curve, faint
        self._batch: EffectBatch | WipeBatch = (
            WipeBatch(animations, rows, self._grid, curve.look_columns, now)
            if key == WIPING
            else EffectBatch(animations, key, rows, self._grid, curve.look_columns)
        )
        self.holds_pictures = self._batch.holds_pictures
        fitting = min(_MOST_FRAMES, _MOST_PIXELS // len(self._grid.index))
        self._frames = 1 if key == WIPING else fitting
        self._unchanged_for = 0
        self._ticks = range(0)
        """The numbers of the ticks that have been painted ahead."""
        self._light: Light = np.zeros((0, 0), np.uint16)
        self._played: Played | None = None

    def start_anew(self) -> None:
        """Drops the frames that were painted ahead."""
        self._unchanged_for, self._ticks = 0, range(0)

    def light(self, now: float, interval_s: float) -> Light:
        """The light of its `cells`. Frames are due at the multiples of `interval_s`, if not 0."""
        self._unchanged_for += 1
        if not interval_s or not 1 < self._frames < self._unchanged_for:
            self._paint(self._batch.grid, self._rows, self.members, *self._batch.play(now))
            at, frames = 0, 1
        else:
            if (tick := round(now / interval_s)) not in self._ticks:
                self._paint_ahead(tick, interval_s)
            at, frames = tick - self._ticks.start, self._frames
        if self._faint and self._played:
            self._faint.keep(self._played.frame(at, frames))
        pixels = len(self._light) // frames
        return self._light[at * pixels : (at + 1) * pixels]

    @cached_property
    def _ahead(self) -> tuple[EffectBatch, Index, Index]:
        """A batch that has each segment once for every frame, with its rows and members."""
        rows, members = np.tile(self._rows, self._frames), np.tile(self.members, self._frames)
        grid, columns = self._grid.repeated(self._frames), self._curve.look_columns
        return EffectBatch(self._animations, self._key, rows, grid, columns), rows, members

    def _paint_ahead(self, tick: int, interval_s: float) -> None:
        batch, rows, members = self._ahead
        times = np.arange(tick, tick + self._frames).repeat(len(self._rows)) * interval_s
        self._paint(batch.grid, rows, members, *batch.play(times))
        self._ticks = range(tick, tick + self._frames)

    def _paint(
        self, grid: Grid, rows: Index, members: Index, picture: Field, levels: Field
    ) -> None:
        levels, curve = levels.clip(0), self._curve
        if self._faint:
            animations = self._animations.table.take(rows)
            self._played = self._faint.played(members, self.cells, animations, picture, levels)
        if len(picture) == len(levels):
            light = curve.light(picture * levels.astype(np.float32)[:, None])
            self._light = grid.spread(light)
        elif math.isclose(levels.min(), 1):
            self._light = curve.light(picture)
        else:
            self._light = curve.light(picture * grid.each(levels)[:, None])
