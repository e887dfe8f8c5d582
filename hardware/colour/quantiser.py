"""Converts 16-bit colour to what a chip takes: gamma, white, balance, fine dimming and dither."""

from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hardware.colour.chip_frame import FULL_DIMMING, AnyFrame, ChipFrame, Frame, as_array
from hardware.strip import Strip

# Sixteen thresholds, ordered so that a half step flips on every frame and a quarter on every
# second. A longer cycle would show its rarest step as a blink.
_DITHER = (np.array([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15]) + 0.5) / 16

_NEAREST_8_BIT = np.rint(np.arange(65_536) / 257).astype(np.uint8)


@lru_cache(maxsize=64)
def gamma_table(gamma: float, bits: Literal[8, 16]) -> NDArray[np.uint16]:
    """The 16-bit value for every input of `bits` bits. It is shared, so read-only."""
    table = np.rint(np.linspace(0, 1, 2**bits) ** gamma * 65_535).astype(np.uint16)
    table.flags.writeable = False
    return table


def extract_white(rgbw: NDArray[np.uint16]) -> None:
    """Moves what red, green and blue have in common to the white LED, as far as that has room."""
    red, green, blue, white = rgbw.T
    common = np.minimum(np.minimum(red, green), np.minimum(blue, 65_535 - white))
    rgbw[:, :3] -= common[:, np.newaxis]
    white += common


def split_dimming(
    light: NDArray[np.float64], top: int
) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
    """Splits light into colours and each pixel's lowest current, which leaves the finest steps."""
    brightest = np.maximum(np.maximum(light[:, 0], light[:, 1]), light[:, 2])
    dimming = np.ceil(brightest * (FULL_DIMMING / top)).clip(1, FULL_DIMMING)
    return light * (FULL_DIMMING / dimming)[:, np.newaxis], dimming.astype(np.uint8)


def rounded_down(values: NDArray[np.float64], top: int) -> Frame:
    """Rounds down, to the type that holds `top`."""
    return values.astype(np.uint8) if top == 255 else values.astype(np.uint16)


def finest_step(strip: Strip) -> float:
    """The least light above black that a strip can give, as a share of full."""
    steps = _top_of(strip) * (FULL_DIMMING if strip.hd else 1)
    return 1 / min(steps * (len(_DITHER) if strip.dither else 1), 65_535)


def _top_of(strip: Strip) -> int:
    return 255 if strip.output.remote else (1 << strip.part.colour_bits) - 1


class Quantiser:
    """Applies a strip's white balance, and rounds its frames to the steps that its chips have."""

    __slots__ = (
        "_bytes_a_value", "_channels", "_dither", "_gain", "_hd", "_offsets", "_phase", "_plain",
        "_takes_bytes", "_top", "dithering",
    )  # fmt: skip

    def __init__(self, strip: Strip) -> None:
        balance = strip.white_balance or ()
        self._top = _top_of(strip)
        balanced = any(gain != 1 for gain in balance)
        # A gain for every pixel: NumPy is slow at broadcasting a row as short as three.
        self._gain = np.tile(balance, (strip.pixels, 1)).clip(0, 1) if balanced else np.float64(1)
        self._hd = strip.hd
        self._dither = strip.dither
        self._plain = not (strip.hd or balanced)
        self._bytes_a_value = self._top.bit_length() // 8
        self._takes_bytes = self._plain and self._top == 255
        self._channels = strip.channels
        self._phase = 0
        # Neighbours are out of step, so that the strip as a whole does not flicker.
        self._offsets = np.arange(strip.pixels) % len(_DITHER) if strip.dither else np.arange(0)
        self.dithering = False
        """Whether the last frame lies between steps, and so has to be quantised repeatedly."""

    def quantise(self, frame: AnyFrame) -> ChipFrame:
        self.dithering = False
        if self._takes_bytes and isinstance(frame, bytes):
            return ChipFrame(frame, None, self._channels)
        frame = as_array(frame, self._channels)
        if self._plain and frame.itemsize == self._bytes_a_value:
            return ChipFrame(frame)
        if self._takes_bytes and not self._dither:
            return ChipFrame(_NEAREST_8_BIT.take(frame))
        full = 255 if frame.itemsize == 1 else 65_535
        exact, dimming = frame * (self._gain * (self._top / full)), None
        if self._hd:
            exact, dimming = split_dimming(exact, self._top)
        exact += self._thresholds(exact) if self._dither else 0.5
        return ChipFrame(rounded_down(exact, self._top), dimming)

    def _thresholds(self, exact: NDArray[np.float64]) -> NDArray[np.float64]:
        self.dithering = bool(np.abs(exact - np.rint(exact)).max() >= _DITHER.min())
        self._phase += 1
        thresholds: NDArray[np.float64] = np.roll(_DITHER, -self._phase)[self._offsets]
        return thresholds[:, np.newaxis]
