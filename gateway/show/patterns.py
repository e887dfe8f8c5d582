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
_FAINT = 0.4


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

    def render(self, now: float, colours: str = "RGBW", pixels: Index | None = None) -> Picture:
        """The whole target, or these of its pixels, with a column for each of a strip's colours."""
        at = np.arange(self.size) if pixels is None else pixels
        picture, alone = np.zeros((len(at), len(colours)), np.float32), np.eye(len(colours))
        white = alone[:3].sum(axis=0)
        if self.pattern == "identify" and (now - self.starts_at) % 1 < 0.5:
            picture[slice(None) if self.pixel is None else at == self.pixel - 1] = white
        elif self.pattern == "walk":
            picture[at == self.position(now)] = white
        elif self.pattern == "color-order":  # one of the first colour, two of the second…, a gap
            shown = alone[:3] if colours == "RGBW" else alone  # its white is the one left over
            bar = np.vstack([shown.repeat(np.arange(len(shown)) + 1, axis=0), 0 * white])
            picture[:] = bar[at % len(bar)]
        elif self.pattern == "ends":  # green to red, or cool to warm, or bright to faint
            last, first = alone[:2] if len(colours) > 1 else (_FAINT, 1)
            picture[at == self.size - 1], picture[at == 0] = last, first
        return picture * np.float32(_LEVEL)
