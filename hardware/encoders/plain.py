"""Bare colours, for outputs where something else draws the waveform."""

import numpy as np

from hardware.chip_frame import ChipFrame, Mask
from hardware.encoders.base import Encoder, wire_columns
from hardware.strip import Strip

# rpi_ws281x sends room for four colours a pixel even on RGB strips, and then waits out a reset.
_WS281X_PIXEL_S = 32 * 1.25e-6
_WS281X_RESET_S = 300e-6


class Ws281xEncoder(Encoder):
    """A 32-bit word a pixel: the wire's first colour in its lowest byte, and so on upwards."""

    def __init__(self, strip: Strip) -> None:
        self._columns = wire_columns(strip.order)
        self._buffer = bytearray(4 * strip.pixels)
        self._colours = np.frombuffer(self._buffer, np.uint8).reshape(-1, 4)[:, : strip.channels]
        self.size = len(self._buffer)
        self.wire_s = strip.pixels * _WS281X_PIXEL_S + _WS281X_RESET_S

    def encode(
        self, levels: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytearray:
        self._colours[:] = levels.values[:, self._columns]
        return self._buffer


class DdpEncoder(Encoder):
    """RGB(W) as it is: the remote controller knows its chips' order and timing."""

    def __init__(self, strip: Strip) -> None:
        self.size = strip.pixels * strip.channels
        self.wire_s = self.size * 8 / 100e6  # taking the network for 100 Mbit/s

    def encode(
        self, levels: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        return levels.raw
