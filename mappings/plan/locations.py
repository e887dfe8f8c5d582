"""Where a compiled segment stands in the room."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""Rows of x, y and z, in metres."""


@dataclass(frozen=True, eq=False)
class Location:
    """The points of a segment's pixels, and of its LEDs."""

    pixels: Points
    """The middle of each pixel's LEDs, in the first half if it is mirrored. A hole's is NaN."""
    leds: dict[str, Points]
    """By strip, in the order of that strip's `Placement`."""
