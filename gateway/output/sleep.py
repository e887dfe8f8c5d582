"""Tracks which pixels have been black for long enough to sleep."""

import math

import numpy as np
from numpy.typing import NDArray

from hardware.colour.chip_frame import ChipFrame, Mask


class Sleep:
    """The time at which each black pixel of a strip is to sleep.

    Chips that cannot sleep are tracked as one pixel, which is black when they all are.
    """

    def __init__(self, pixels: int, after_s: float | None, per_pixel: bool) -> None:
        self._after_s = math.inf if after_s is None else after_s
        self._per_pixel = per_pixel
        self._count = pixels if per_pixel else 1
        self._sleep_at: NDArray[np.float64] | None = None  # None while nothing is black
        self.asleep: Mask | None = None
        """The pixels that are to be sent the sleep command, or None if there are none."""
        self.idle = False
        """Whether the whole strip has been black for long enough."""
        self.next_at = math.inf
        """When the next pixel falls asleep, unless it is lit first."""

    def observe(self, chip_frame: ChipFrame, now: float) -> None:
        """Takes note of what the strip is to show from now on."""
        if self._after_s == math.inf or (self._sleep_at is None and 0 not in chip_frame.raw):
            return
        if self._per_pixel:
            black = chip_frame.black_pixels()
        else:
            black = np.ones(1, np.bool_) if chip_frame.is_black() else None
        if black is not None:
            earlier = math.inf if self._sleep_at is None else self._sleep_at
            self._sleep_at = np.where(black, np.minimum(earlier, now + self._after_s), math.inf)
            self.advance(now)
        elif self._sleep_at is not None:
            self._sleep_at, self.asleep, self.idle, self.next_at = None, None, False, math.inf

    def advance(self, now: float) -> None:
        if self._sleep_at is None:
            return
        self.next_at = float(self._sleep_at.min())
        if self.next_at > now:
            self.asleep, self.idle = None, False
            return
        due = self._sleep_at <= now
        self.asleep = due if self._per_pixel else None
        self.idle = bool(due.all())
        self.next_at = float(self._sleep_at.min(where=~due, initial=math.inf))

    def sleep_now(self, first: int, now: float) -> None:
        """Ends the wait for the pixels from `first` on, which must be black."""
        if self._sleep_at is None:
            self._sleep_at = np.full(self._count, math.inf)
        self._sleep_at[first:] = now
        self.advance(now)

    def continue_from(self, other: "Sleep", now: float) -> None:
        """Keeps the time for which each pixel has been black under an earlier description."""
        if other._sleep_at is None or math.inf in (self._after_s, other._after_s):
            return
        shared = min(self._count, other._count)
        self._sleep_at = np.full(self._count, math.inf)
        self._sleep_at[:shared] = other._sleep_at[:shared] + (self._after_s - other._after_s)
        self.advance(now)
