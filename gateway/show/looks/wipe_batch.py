"""Paints segments that a wipe is crossing. Here a wipe is a fade in any `style`."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from effects.grid import Field, Grid, Picture
from gateway.show.looks.animations import AnimationTable, EffectBatch, Front, fitted
from gateway.show.looks.fades import still_to_go
from gateway.show.looks.styles import turns_of
from mappings.plan import Index

_DARK = 1e-12


class _Pass(NamedTuple):
    """Some segments' animations, and the fronts behind which they show."""

    batch: EffectBatch
    segments: Index
    cells: Index | slice
    turns: Field
    steps: Field
    ends_at: Field
    rates: Field


class WipeBatch:
    """Segments that each show several animations, which lie one over another.

    All of them go on playing. The oldest is painted first, and each later one behind its front.
    """

    holds_pictures = True

    def __init__(
        self, animations: AnimationTable, rows: Index, grid: Grid, columns: int, now: float
    ) -> None:
        self.grid = grid
        self._columns = columns
        alike: dict[tuple[int, int, str], list[tuple[int, Front]]] = defaultdict(list)
        for segment, row in enumerate(rows.tolist()):
            fronts = animations.fronts[row]
            keys = animations.batch_keys(np.array([each.row for each in fronts]), now).tolist()
            for depth, (front, key) in enumerate(zip(fronts, keys, strict=True)):
                alike[depth, key, front.style].append((segment, front))
        self._passes = [
            self._pass(animations, key[1], *zip(*alike[key], strict=True)) for key in sorted(alike)
        ]

    def play(self, now: float) -> tuple[Picture, Field]:
        """As `EffectBatch.play`. A segment's level is that of its brightest animation."""
        picture = np.zeros((len(self.grid.index), self._columns), np.float32)
        highest = np.full(len(self.grid.counts), _DARK)
        for batch, segments, cells, turns, steps, ends_at, rates in self._passes:
            own, levels = batch.play(now)
            levels, spread = levels.clip(0), batch.grid.spread
            highest[segments] = np.maximum(highest[segments], levels)
            own = fitted(spread(own) if len(own) == len(levels) else own, self._columns)
            own = own * batch.grid.each(levels)[:, None]
            shares = (spread(1 - still_to_go(ends_at, rates, now)) * steps - turns).clip(0, 1)
            picture[cells] += (own - picture[cells]) * shares[:, None]
        picture /= self.grid.each(highest)[:, None]
        return picture, highest

    def _pass(
        self,
        animations: AnimationTable,
        key: int,
        numbers: tuple[int, ...],
        fronts: tuple[Front, ...],
    ) -> _Pass:
        rows, styles, places, ends_at, rates = zip(*fronts, strict=True)
        grid, cells = self.grid.only(segments := np.array(numbers, np.intp))
        batch = EffectBatch(animations, key, np.array(rows, np.intp), grid, self._columns)
        turns, steps = turns_of(styles[0], grid.placed(places))
        return _Pass(batch, segments, cells, turns, steps, np.array(ends_at), np.array(rates))
