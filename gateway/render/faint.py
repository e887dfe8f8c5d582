"""Keeps dim looks lit and in their own colour, where plain rounding would lose either.

Rounded colour by colour, a dim grey is black and a dim warm white is red. So a faint pixel is
worked out again from its picture, in whole steps of its strip, after the master and the balance.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from effects import EFFECTS
from effects.grid import Field, Grid, Picture
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import PAINTED, Rows
from gateway.show.looks.columns import RGBW_COLUMNS
from hardware.colour.steps import FEW_STEPS, MIXING_STEPS, Steps
from mappings.plan import Index

_BLACK = 1e-6
"""A picture's values up to this are what arithmetic leaves of 0."""
_TAIL = 1 / 3
"""Where an effect gives less than this share of the look's colour, its pixels may go out."""
_HEADROOM = 0.25
"""Colours are compared at this share of full light, where no mix of them clips."""
_MOST_PENDING = 16


class Played(NamedTuple):
    """What one batch of segments played."""

    segments: Index
    cells: Index | slice
    picture: Picture
    levels: Field
    must_light: Field
    is_effect: bool
    least: float
    """No value that has to give light is lower, after brightness."""

    def frame(self, at: int, frames: int) -> "Played":
        """One of several frames that were played end to end."""
        segments, cells, picture, levels, must_light, is_effect, least = self
        own = slice(at * len(segments) // frames, (at + 1) * len(segments) // frames)
        picture = picture[at * len(picture) // frames : (at + 1) * len(picture) // frames]
        return Played(segments[own], cells, picture, levels[own], must_light[own], is_effect, least)


class FaintPixels:
    """A canvas's pictures before brightness and gamma, which still have their hues."""

    def __init__(self, grid: Grid, curve: Curve) -> None:
        self._grid, self._curve = grid, curve
        segments = len(grid.counts)
        self._segment_of = np.arange(segments, dtype=np.int32).repeat(grid.counts)
        self._picture: Picture = np.zeros((len(grid.index), curve.look_columns), np.float32)
        self._brightest: Field | None = None
        """For each segment, its brightest pixel. It is found only when it is needed."""
        self._levels = np.zeros(segments)
        self._is_effect = np.zeros(segments, bool)
        self._must_light = np.zeros(segments)
        """For each segment, the lowest value in its picture that has to give light."""
        self._least = np.full(segments, np.inf)
        """The same after brightness, or infinity for a dark segment."""
        self._least_of_all = np.inf
        """None of those is lower, even with what is pending."""
        self._pending: dict[bytes, Played] = {}
        """What is not yet in the arrays, oldest first. A bright frame is never copied there."""

    def played(
        self, segments: Index, cells: Index | slice, rows: Rows, picture: Picture, levels: Field
    ) -> Played:
        """Describes what some segments' animations, which are `rows`, have just played."""
        is_effect = int(rows["program"][0]) not in (EFFECTS["off"].level, PAINTED)
        if len(picture) == len(segments):
            must_light = picture.max(axis=1)
        elif is_effect:
            must_light = rows["target"][:, :RGBW_COLUMNS].max(axis=1) * _TAIL + 2 * _BLACK
        else:
            peaks, counts = _peaks(picture), self._grid.counts[segments]
            lit = np.where(peaks > _BLACK, peaks, 1)
            must_light = np.minimum.reduceat(lit, counts.cumsum() - counts)
        least = float((must_light * levels).min())
        return Played(segments, cells, picture, levels, must_light, is_effect, least)

    def keep(self, played: Played) -> None:
        self._pending.pop(key := played.segments.tobytes(), None)
        self._pending[key] = played
        self._least_of_all = min(self._least_of_all, played.least)
        if len(self._pending) > _MOST_PENDING:
            self._take_in_pending()

    def among(self, cells: Index, steps: Steps, master: float) -> tuple[Index, Light] | None:
        """Which of a strip's cells are faint, if any, and their light under this master."""
        curve = self._curve
        step = steps.coarsest / master * (2 if curve.emitters.whites else 1)  # two may share it
        few = (FEW_STEPS * step) ** (1 / curve.gamma)
        if self._least_of_all >= few:
            return None
        mixing = (MIXING_STEPS * step) ** (1 / curve.gamma)
        self._take_in_pending()
        is_dim = self._least < np.where(self._is_effect, mixing, few)
        at = np.flatnonzero(is_dim[self._segment_of[cells]])
        if not len(at):
            return None
        if self._brightest is None:
            self._brightest = np.maximum.reduceat(_peaks(self._picture), self._grid.starts)
        # An effect with colours of its own may be far brighter than the look's colour.
        is_dim &= ~self._is_effect | (self._brightest * _TAIL * self._levels < mixing)

        picture, segments = self._picture.take(cells[at], axis=0), self._segment_of[cells[at]]
        peaks = _peaks(picture)
        levels = peaks * self._levels[segments]
        chosen = is_dim[segments] & (peaks > _BLACK) & (levels < few)
        at, picture, segments, peaks, levels = (
            each[chosen] for each in (at, picture, segments, peaks, levels)
        )
        colours = curve.light(picture * (_HEADROOM ** (1 / curve.gamma) / peaks)[:, None])
        shares = levels**curve.gamma * (master / _HEADROOM)
        asked, light, is_raised = steps.round(colours, shares)

        is_effect = self._is_effect[segments]
        is_tail = is_effect & (peaks < np.minimum(self._must_light, self._brightest)[segments])
        light[is_tail] = 0
        limits = np.where(is_effect, MIXING_STEPS, FEW_STEPS)
        is_faint = np.where(is_tail, is_raised, asked < limits)
        return at[is_faint], light[is_faint]

    def _take_in_pending(self) -> None:
        for segments, cells, picture, levels, must_light, is_effect, _ in self._pending.values():
            columns, is_even = picture.shape[1], len(picture) == len(segments)
            counts = self._grid.counts[segments]
            self._picture[cells, :columns] = picture.repeat(counts, axis=0) if is_even else picture
            self._picture[cells, columns:] = 0
            self._levels[segments], self._is_effect[segments] = levels, is_effect
            self._must_light[segments], self._brightest = must_light, None
            is_lit = (levels > 0) & (must_light > _BLACK)
            self._least[segments] = np.where(is_lit, must_light * levels, np.inf)
        self._pending.clear()
        self._least_of_all = float(self._least.min())


def _peaks(picture: Picture) -> Field:
    """Each row's highest value. NumPy is slow at reducing rows this short."""
    return np.asarray(reduce(np.maximum, picture.T))
