"""How a fade crosses the pixels, in each `style`."""

import numpy as np

from effects.grid import Direction, Field, Grid
from mappings.model.timing import Style

_DIRECTIONS: dict[Style, Direction] = {
    "wipe": "forward",
    "wipe-back": "backward",
    "outward": "outward",
    "inward": "inward",
}
_DISSOLVE_STEPS = 10
"""Each pixel of a dissolve fades for one of this many parts of the time."""


def turns_of(style: Style, grid: Grid) -> tuple[Field, Field]:
    """When each pixel's own fade begins, and how long the whole lasts, both in such fades."""
    steps = np.ones(len(grid.index), np.float32)
    if style == "fade":
        return steps - 1, steps
    if style == "dissolve":
        return _scattered(grid.index) * (_DISSOLVE_STEPS - 1), steps * _DISSOLVE_STEPS
    grid = grid.towards(_DIRECTIONS[style])
    steps *= np.maximum(grid.length, 1)
    return grid.p * (steps - 1), steps


def _scattered(numbers: Field) -> Field:
    """From 0 to 1, with no pattern, and the same on every gateway."""
    mixed = numbers.astype(np.uint32) + np.uint32(1)
    for _ in range(3):
        mixed *= np.uint32(0x9E3779B1)
        mixed ^= mixed >> np.uint32(15)
    return (mixed / 2**32).astype(np.float32)
