"""From a picture to the light of a strip's LEDs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gateway.show.motion import Picture
from hardware.colour import extract_white, gamma_table
from hardware.strip import Frame

Light = NDArray[np.uint16]
"""After gamma, with a row for each LED and a column for each of its colours."""


@dataclass(frozen=True)
class Curve:
    """How one kind of picture becomes light on one kind of strip."""

    gamma: float
    channels: int
    extracts_white: bool = False
    dimmest: float = 0
    """What is lit at all has at least this level, which is the lowest that the strip can show."""

    def light(self, picture: Picture) -> Light:
        steps = (picture * np.float32(65_535) + np.float32(0.5)).astype(np.int32)
        light = gamma_table(self.gamma, 16).take(steps, mode="clip")
        if self.channels == 4:
            if self.extracts_white:
                extract_white(light)
            return light
        if not light[:, 3].any():
            return light[:, :3]
        # With no white LED, the other three make the white.
        mixed = light[:, :3].astype(np.uint32) + light[:, 3:]
        return np.asarray(mixed.clip(0, 65_535), np.uint16)


def as_light(frame: Frame) -> Light:
    light = frame.astype(np.uint16, copy=False)
    return light * np.uint16(257) if frame.dtype == np.uint8 else light
