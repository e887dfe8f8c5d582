"""The effect `sunrise`."""

import numpy as np

from effects.effect import effect
from effects.grid import Grid, Picture
from effects.inputs import Inputs
from effects.palette import Palette

_MINUTES = 15
_DAYBREAK = Palette(
    "daybreak",
    0,
    "From black through deep red to warm white.",
    (
        (0, (0, 0, 0, 0)),
        (0.05, (0.14, 0, 0, 0)),
        (0.25, (0.42, 0.04, 0, 0)),
        (0.5, (0.7, 0.27, 0.02, 0)),
        (0.75, (0.9, 0.55, 0.2, 0)),
        (1, (1, 0.82, 0.6, 0)),
    ),
)


@effect(
    26,
    f"A wake-up light: from black through deep red to warm white in {_MINUTES} minutes. It stays.",
    has_own_colours=True,
    has_beginning=True,
    speed="At 1 it takes about 2 minutes, at 0.75 about 5, at 0.33 about 30, and at 0 two hours.",
    palette="The colours, from first to last.",
    size="How evenly it rises. At 1, every pixel has the same colour.",
)
def sunrise(grid: Grid, look: Inputs) -> Picture:
    """The light spreads from the middle of a strip, or of a matrix's foot."""
    lag = grid.each(0.5 * (1 - look.size))
    away = np.minimum(2 * (grid.x - 0.5) ** 2 + 0.5 * grid.y**2, 1)
    risen = grid.each((look.t / (60 * _MINUTES)).clip(0, 1))
    return look.colours(grid, np.maximum(risen - (1 - risen) * lag * away, 0), _DAYBREAK.at)
