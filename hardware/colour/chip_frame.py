"""Frames of pixels: as they are rendered, and as the numbers that a strip's chips take."""

import numpy as np
from numpy.typing import NDArray

Frame = NDArray[np.uint8] | NDArray[np.uint16]
"""Colour values after gamma: a row a pixel, and a column for each of `Strip.colours`.

The 8-bit value `v` equals the 16-bit value `v * 257`.
"""

AnyFrame = Frame | bytes
"""A frame, or the bytes of an 8-bit one. Plain live data travels as bytes, and needs no NumPy."""

Mask = NDArray[np.bool_]
"""One flag a pixel."""

FULL_DIMMING = 31
_FEW_BYTES = 2048
"""Python adds so few about as quickly as NumPy, which would also hand the GIL to another strip."""


def as_array(frame: AnyFrame, channels: int) -> Frame:
    if isinstance(frame, bytes):
        return np.ndarray((len(frame) // channels, channels), np.uint8, frame)
    return frame


class ChipFrame:
    """A frame in the numbers that its chips take. It never changes, so any thread may read it."""

    __slots__ = ("_channels", "_values", "dimming", "raw")

    def __init__(
        self, values: Frame | bytes, dimming: NDArray[np.uint8] | None = None, channels: int = 0
    ) -> None:
        """`channels` is needed only where `values` is bytes."""
        self._values, self._channels = values, channels
        self.dimming = dimming
        """Each pixel's 5-bit current field, or None for full current throughout."""
        self.raw = values if isinstance(values, bytes) else values.tobytes()
        """The values as bytes, which are compared and searched without releasing the GIL."""

    @property
    def values(self) -> Frame:
        """The values as an array with a row a pixel, in 8 or 16 bits as the chips take them."""
        self._values = values = as_array(self._values, self._channels)
        return values

    @property
    def top(self) -> int:
        """The value of a colour at full."""
        return 255 if isinstance(self._values, bytes) or self._values.itemsize == 1 else 65_535

    def same_as(self, other: "ChipFrame") -> bool:
        if self.dimming is None or other.dimming is None:
            return self.raw == other.raw and self.dimming is other.dimming
        return self.raw == other.raw and np.array_equal(self.dimming, other.dimming)

    def is_black(self) -> bool:
        return self.raw == bytes(len(self.raw))

    def black_pixels(self) -> Mask | None:
        """Which pixels are black, or None if none is."""
        if 0 not in self.raw or b"\0\0\0" not in self.raw:  # the first search is far quicker
            return None
        lit = self.values[:, 0]
        for colour in self.values.T[1:]:
            lit = lit | colour
        black: Mask = lit == 0
        return black if black.any() else None

    @property
    def is_bytes(self) -> bool:
        """Whether `raw` is its light, a byte for each colour."""
        values = self._values
        return self.dimming is None and (isinstance(values, bytes) or values.itemsize == 1)

    def total(self) -> float:
        """The sum of its `light`."""
        if self.is_bytes and len(self.raw) <= _FEW_BYTES:
            return sum(self.raw)
        return float((self.values if self.dimming is None else self.light()).sum())

    def mapped(self, table: bytes) -> "ChipFrame":
        """With each byte looked up in a table. It must be `is_bytes`."""
        values = self._values
        channels = self._channels if isinstance(values, bytes) else values.shape[1]
        return ChipFrame(self.raw.translate(table), None, channels)

    def light(self) -> NDArray[np.float64]:
        """The values that would give the same light at full current."""
        light = self.values.astype(np.float64)
        if self.dimming is not None:
            light *= self.dimming[:, np.newaxis] / FULL_DIMMING
        return light

    def as_8_bit(self) -> NDArray[np.uint8]:
        return np.rint(self.light() * (255 / self.top)).astype(np.uint8)
