"""Linear fades, and the pace of effects."""

from typing import Any

import numpy as np

from effects.grid import Field

Times = float | Field
"""One time for all segments, or one for each."""


class Fade:
    """A value from 0 to 1 that moves in a straight line to its target."""

    __slots__ = ("due_at", "ends_at", "slope", "target")

    def __init__(self, value: float) -> None:
        self.target, self.slope, self.ends_at = value, 0.0, 0.0
        self.due_at: float | None = None
        """For a fade that began before a restart, its end by the wall clock."""

    def at(self, now: float) -> float:
        if now >= self.ends_at:
            return self.target
        # Catching up asks about times before the fade began.
        return min(max(self.target - self.slope * (self.ends_at - now), 0.0), 1.0)

    def go(self, target: float, seconds: float, now: float) -> None:
        """Sets off for a target. A fade that is bound for it already can only be hurried."""
        if target != self.target or now + seconds < self.ends_at:
            self.slope = (target - self.at(now)) * per_second(seconds)
            self.target, self.ends_at, self.due_at = target, now + seconds, None


def per_second(seconds: float) -> float:
    """How much of a fade passes in a second. One that is too short to see is a cut."""
    return 1 / seconds if seconds > 1e-6 else 0.0


def still_to_go(ends_at: Field, rate: Field, now: Times) -> Field:
    """For many fades at once, the share that is left: 1 at the start, and 0 from the end on."""
    left: Field = ((ends_at - now) * rate).clip(0, 1).astype(np.float32)
    return left


def pace_of(speed: Any) -> Any:
    """0.5 is an effect's natural pace; 0 is an eighth of that, and 1 eight times it."""
    return 8.0 ** (2 * speed - 1)
