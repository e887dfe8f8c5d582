"""Values that move with time."""

import math

import numpy as np
from numpy.typing import NDArray

Picture = NDArray[np.float32]
"""Red, green, blue and white from 0 to 1, before gamma: a row a pixel, or one row for all."""


def progress(start: float, end: float, now: float) -> float:
    return 1.0 if now >= end else max(0.0, (now - start) / (end - start))


class Glide:
    """Moves in a straight line to its target. A new target takes over from wherever it is."""

    def __init__(self, value: float) -> None:
        self._origin = self._target = value
        self._start = self.ends_at = -math.inf

    def at(self, now: float) -> float:
        if now >= self.ends_at:
            return self._target
        share = progress(self._start, self.ends_at, now)
        return self._origin + (self._target - self._origin) * share

    def go(self, target: float, seconds: float, now: float) -> None:
        """A glide that is already bound for `target` can be hurried, but not held back."""
        if target != self._target or now + seconds < self.ends_at:
            self._origin, self._target = self.at(now), target
            self._start, self.ends_at = now, now + seconds


class Tempo:
    """An effect's own clock, which changes its pace without a jump."""

    def __init__(self) -> None:
        self._rate = self._phase = self._since = 0.0

    def at(self, now: float) -> float:
        return self._phase + (now - self._since) * self._rate

    def set_speed(self, speed: float, now: float) -> None:
        """0.5 is an effect's natural pace; 0 is an eighth of that, and 1 eight times it."""
        self._phase = self.at(now) if self._rate else 0.0
        self._since, self._rate = now, 8 ** (2 * speed - 1)
