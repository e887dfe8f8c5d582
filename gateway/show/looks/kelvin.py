"""The colour of a black body."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN

_XYZ_TO_LINEAR_SRGB = np.array(
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]]
)
_LOOK_GAMMA = 2.2


def chromaticity(kelvin: float) -> tuple[float, float]:
    """CIE 1931 x and y, by Krystek's approximation of the Planckian locus (1000 to 15000 K)."""
    t = kelvin
    u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t**2) / (
        1 + 8.42420235e-4 * t + 7.08145163e-7 * t**2
    )
    v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t**2) / (
        1 - 2.89741816e-5 * t + 1.61456053e-7 * t**2
    )
    scale = 2 * u - 8 * v + 4
    return 3 * u / scale, 2 * v / scale


def kelvin_to_light(kelvin: float) -> NDArray[np.float64]:
    """Red, green and blue at full brightness, for LEDs whose own white is daylight."""
    x, y = chromaticity(kelvin)
    linear = (_XYZ_TO_LINEAR_SRGB @ [x, y, 1 - x - y]).clip(0)
    return np.asarray(linear / linear.max())


@lru_cache(maxsize=1024)
def kelvin_to_color(kelvin: float) -> tuple[float, float, float, float]:
    """The same as a look's colour."""
    red, green, blue = (kelvin_to_light(kelvin) ** (1 / _LOOK_GAMMA)).round(5).tolist()
    return red, green, blue, 0.0


def warmth_of(red: Any, green: Any, blue: Any) -> Any:
    """From -1 for cyan to 1 for red, at any brightness. No two temperatures are as warm."""
    return (red - (green + blue) / 2) / np.maximum(np.maximum(red, green), np.maximum(blue, 1e-9))


def warmth_at(kelvin: float) -> float:
    return float(warmth_of(*kelvin_to_color(kelvin)[:3]))


def nearest_kelvin(red: float, green: float, blue: float) -> float:
    """The temperature that is as warm as this colour."""
    return float(np.interp(warmth_of(red, green, blue), _WARMTHS, STEPS_KELVIN))


STEPS_KELVIN = np.geomspace(MAX_KELVIN, MIN_KELVIN, 128)
"""Near enough to each other for straight lines between them. Their warmth rises."""
_WARMTHS = np.array([warmth_at(each) for each in STEPS_KELVIN])
