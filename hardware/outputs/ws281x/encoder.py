"""A strip's frame as the words that rpi_ws281x takes, and how many of them fit."""

import numpy as np

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.colour.emitters import wire_columns
from hardware.encoders import Encoder
from hardware.encoders.stream import Stream
from hardware.strip import Strip

_MOST_WORDS = {"PWM": 2700, "PCM": 5400}  # in 64 KiB of DMA, which the library does not check
_WORD_S = 32 * 1.25e-6  # it sends room for four colours a word, even on RGB strips
RESET_US = 300


class Ws281xEncoder(Encoder):
    """Packs a frame into 32-bit words, each with the next three or four bytes, lowest first.

    The library takes a word for a pixel, and sends them with no gap. So any part fits.
    """

    def __init__(self, strip: Strip) -> None:
        size = word_bytes(strip)
        self._stream = Stream(strip, size)
        self._source = self._stream.data.reshape(-1, size)
        self._buffer = bytearray(4 * len(self._source))
        self._words = np.frombuffer(self._buffer, np.uint8).reshape(-1, 4)[:, :size]
        self._columns = None
        if len(self._source) == strip.pixels and strip.channels == size == len(strip.order):
            self._columns = wire_columns(strip.order)  # a word is a pixel, which spares a copy
        self.size = len(self._buffer)
        self.wire_s = len(self._source) * _WORD_S + RESET_US / 1e6

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytearray:
        if self._columns:
            self._words[:] = frame.values[:, self._columns]
        else:
            self._stream.pixels[:, self._stream.places] = frame.values
            self._words[:] = self._source
        return self._buffer


def word_bytes(strip: Strip) -> int:
    return 3 if len(strip.order) == 3 else 4


def is_inverted(strip: Strip) -> bool:
    return bool(strip.part.single_wire and strip.part.single_wire.inverted)


def most_pixels(strip: Strip, block: str) -> int:
    stream = Stream(strip)
    beside_pixels = stream.data.size - stream.pixels.size
    return (_MOST_WORDS[block] * word_bytes(strip) - beside_pixels) // len(strip.order)
