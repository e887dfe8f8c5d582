"""Frames for parts with a clock line: a start frame, a word a pixel, and an end frame."""

import math
from functools import lru_cache

import numpy as np

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.colour.emitters import wire_columns
from hardware.interfaces import Encoder
from hardware.parts import Clocked
from hardware.strip import Strip

SLEEP_WORD = (0xA0, 0, 0, 0)
WAKE_WORD = (0xE0, 0, 0, 0)
_HEADER_BYTES = {"apa102": 1, "hd108": 2, "ws2801": 0}
_PAUSE_HEADROOM = 1.2


class ClockedEncoder(Encoder):
    """Encodes frames in the APA102, HD108 or WS2801 format."""

    def __init__(self, strip: Strip, wire: Clocked, clock_hz: int | None) -> None:
        self._header_bytes = header = _HEADER_BYTES[wire.format]
        value_bytes = strip.part.colour_bits // 8
        word_bytes = header + strip.channels * value_bytes
        first = wire.start_zeros // 8
        end = first + strip.pixels * word_bytes

        # A header of all ones is the flag and full current, in both formats that have one.
        self._buffer = bytearray(first) + b"\xff" * (end - first) + _end_frame(strip, wire)
        self._words = np.frombuffer(self._buffer, np.uint8)[first:end].reshape(-1, word_bytes)
        self._headers_are_full = True
        self._copies = _copies(strip.order, value_bytes, header, first, end)
        self._wide = value_bytes == 2

        self.clock_hz = clock_hz or wire.usual_clock_hz
        self.size = len(self._buffer)
        self.wire_s = self.size * 8 / self.clock_hz
        self.pause_s = wire.latch_us * 1e-6 * _PAUSE_HEADROOM
        self.one_write = wire.latch_us > 0

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytearray:
        # Slices of bytes, not of arrays: NumPy would hand the GIL to another strip at each copy.
        raw = bytearray(frame.values.astype(">u2").tobytes() if self._wide else frame.raw)
        buffer = self._buffer
        for place, source in self._copies:
            buffer[place] = raw[source]
        full = frame.dimming is None and asleep is None and waking is None
        if not (full and self._headers_are_full):
            self._write_headers(frame, asleep, waking)
            self._headers_are_full = full
        return buffer

    def _write_headers(self, frame: ChipFrame, asleep: Mask | None, waking: Mask | None) -> None:
        words, dimming = self._words, frame.dimming
        if dimming is None:
            words[:, : self._header_bytes] = 0xFF
        elif self._wide:  # a one, then the same 5-bit gain for each colour
            words[:, 0] = 0x80 | dimming << 2 | dimming >> 3
            words[:, 1] = dimming << 5 | dimming
        else:
            words[:, 0] = 0xE0 | dimming
        for pixels, word in ((asleep, SLEEP_WORD), (waking, WAKE_WORD)):
            if pixels is not None:
                np.putmask(words.view(">u4"), pixels, int.from_bytes(word))


@lru_cache(maxsize=64)  # strips of one shape share them, so a frame touches less memory
def _copies(
    order: str, value_bytes: int, header: int, first: int, end: int
) -> tuple[tuple[slice, slice], ...]:
    """For each byte of a pixel: its places on the wire, and in a chip frame."""
    columns = wire_columns(order)
    sources = [column * value_bytes + byte for column in columns for byte in range(value_bytes)]
    return tuple(
        (slice(first + header + at, end, header + len(sources)), slice(source, None, len(sources)))
        for at, source in enumerate(sources)
    )


def _end_frame(strip: Strip, wire: Clocked) -> bytes:
    """The clocks that push data to the last pixel. Zeros leave any pixel beyond it dark."""
    clocks = max(wire.end_ones, math.ceil(strip.pixels * wire.end_clocks_per_pixel))
    ones = wire.end_ones // 8 if strip.end_frame == "datasheet" else 0
    return (b"\xff" * ones).ljust(math.ceil((clocks + wire.end_zeros) / 8), b"\0")
