"""How warm a colour is, and the temperature that is nearest to it."""

from typing import Any

import numpy as np

from hardware.colour.black_body import kelvin_to_color
from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN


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
