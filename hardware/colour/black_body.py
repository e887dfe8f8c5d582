"""The colour of a black body."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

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
