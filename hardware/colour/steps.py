"""A strip's lowest steps of light, and the rounding that keeps a colour's hue among them."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hardware.colour.quantiser import finest_step
from hardware.strip import Strip

MIXING_STEPS = 3
"""The fewest steps that mix a hue. With one, a warm white is either red, yellow or white."""
FEW_STEPS = 8.5
"""Below this many steps, rounding each colour by itself makes the hue flicker during a fade."""


class Rounded(NamedTuple):
    """Some pixels in whole steps."""

    asked: NDArray[np.float64]
    """How many steps each pixel's brightest colour was to have."""
    light: NDArray[np.uint16]
    """What the quantiser turns into exactly those steps."""
    is_raised: NDArray[np.bool_]
    """Whether the pixel needs more steps than it was to have, to be lit and to keep its hue."""


class Steps:
    """The size of one strip's steps, as they are before its white balance."""

    def __init__(self, strip: Strip) -> None:
        gains = np.clip(strip.white_balance or np.ones(strip.channels), 0, 1)
        step = finest_step(strip) * 65_535
        # Whites alone give a white in any mix.
        self._mixing_steps = MIXING_STEPS if strip.emitters.has_rgb else 1
        self._steps_a_unit = gains / step
        self._sizes = np.divide(step, gains, out=np.zeros(len(gains)), where=gains > 0)
        self.coarsest = float(self._sizes.max()) / 65_535
        """The step of the colour that the balance lowers most, as a share of full."""

    def round(self, colours: NDArray[np.uint16], shares: NDArray[np.floating]) -> Rounded:
        """Rounds a share of each colour: its brightest LED first, and the others in proportion."""
        balanced = colours * self._steps_a_unit
        brightest = reduce(np.maximum, balanced.T)
        hues = balanced / np.maximum(brightest, 1e-9)[:, np.newaxis]
        # A hue that has each LED either off or as bright as the brightest needs only one step.
        mixed = np.rint(hues * MIXING_STEPS) % MIXING_STEPS
        fewest = np.where(reduce(np.maximum, mixed.T) > 0, self._mixing_steps, 1)
        asked = brightest * shares
        nearest = np.floor(asked + 0.5)
        steps = np.rint(hues * np.maximum(nearest, fewest)[:, np.newaxis])
        light = np.rint(steps * self._sizes).clip(max=65_535).astype(np.uint16)
        return Rounded(asked, light, nearest < fewest)
