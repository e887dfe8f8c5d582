"""Frames for single-wire parts over SPI, where a few SPI bits draw each pulse."""

import math

import numpy as np

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.encoders.spi_code import derive_code
from hardware.encoders.stream import Stream
from hardware.interfaces import Encoder
from hardware.parts import SingleWire
from hardware.strip import Strip

_RESET_HEADROOM = 1.1
# Below 96 bytes a Pi sends without DMA, and pauses after every byte.
_SHORTEST_RESET_BYTES = 48


class SingleWireEncoder(Encoder):
    """Encodes each LED bit as a pattern of SPI bits, between two resets."""

    one_write = True

    def __init__(self, strip: Strip, wire: SingleWire, clock_hz: int | None) -> None:
        code = derive_code(wire, clock_hz)
        length = len(code.zero)
        symbols = np.array([[int(bit) for bit in bits] for bits in (code.zero, code.one)], np.uint8)
        byte_bits = np.unpackbits(np.arange(256, dtype=np.uint8))
        rest = 0xFF if wire.inverted else 0
        self._table = np.packbits(symbols[byte_bits]).reshape(256, length) ^ rest
        self._stream = stream = Stream(strip)

        # A board's data line may idle at either level. So one reset clears what the chips made of
        # that, and another shows the frame.
        reset = math.ceil(wire.reset_us * 1e-6 * _RESET_HEADROOM * code.clock_hz / 8)
        reset = max(reset, _SHORTEST_RESET_BYTES)
        self._buffer = bytearray([rest]) * (reset + len(stream.data) * length + reset)
        self._pulses = np.frombuffer(self._buffer, np.uint8)[reset:-reset].reshape(-1, length)

        self.clock_hz = code.clock_hz
        self.size = len(self._buffer)
        self.wire_s = self.size * 8 / code.clock_hz

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytearray:
        stream = self._stream
        stream.pixels[:, stream.places] = frame.values
        # No byte can miss the table, and "clip" spares NumPy a copy of the output.
        self._table.take(stream.data, axis=0, out=self._pulses, mode="clip")
        return self._buffer
