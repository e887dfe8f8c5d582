"""Test patterns, for finding out which pixel is which."""

from dataclasses import dataclass

import numpy as np

from gateway.show.commands import PatternName
from gateway.show.motion import Picture
from mappings.plan import Index

_WALK_PIXELS_PER_S = 5
_LONGEST_WALK_S = 60
_USUAL_S = 10
_LEVEL = 0.6
"""Well below full, since a rig that is being commissioned may not have its full supply yet."""
_RED, _GREEN, _BLUE, _WHITE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 1, 0]])


def usual_seconds(pattern: PatternName, size: int) -> float:
    return min(size / _WALK_PIXELS_PER_S, _LONGEST_WALK_S) if pattern == "walk" else _USUAL_S


@dataclass(frozen=True)
class PatternRun:
    pattern: PatternName
    size: int
    starts_at: float
    ends_at: float
    pixel: int | None = None

    def position(self, now: float) -> int:
        """The pixel that a walk has reached, counted from 0."""
        share = (now - self.starts_at) / (self.ends_at - self.starts_at)
        return min(int(share * self.size), self.size - 1)

    def render(self, now: float, pixels: Index | None = None) -> Picture:
        """The whole target, or these of its pixels."""
        at = np.arange(self.size) if pixels is None else pixels
        picture = np.zeros((len(at), 4), np.float32)
        if self.pattern == "identify" and (now - self.starts_at) % 1 < 0.5:
            picture[slice(None) if self.pixel is None else at == self.pixel - 1] = _WHITE
        elif self.pattern == "walk":
            picture[at == self.position(now)] = _WHITE
        elif self.pattern == "color-order":  # one red, two green, three blue, and a gap
            bar = np.array([_RED, _GREEN, _GREEN, _BLUE, _BLUE, _BLUE, 0 * _WHITE])
            picture[:] = bar[at % len(bar)]
        elif self.pattern == "ends":
            picture[at == self.size - 1], picture[at == 0] = _RED, _GREEN
        return picture * np.float32(_LEVEL)
