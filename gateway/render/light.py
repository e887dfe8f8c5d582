"""Converts a picture, which is colours before gamma, to the light of a strip's LEDs."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from effects.grid import Picture
from gateway.show.looks.columns import (
    COOL,
    LOOK_COLUMNS,
    PLAIN,
    RGBW_COLUMNS,
    TEMPERED,
    WARM,
    WHITE,
)
from gateway.show.looks.kelvin import warmth_of
from gateway.show.looks.whites import Mixes, mixes_of
from hardware.colour.emitters import Emitters
from hardware.colour.quantiser import extract_white, gamma_table
from hardware.strip import Frame

Light = NDArray[np.uint16]
"""After gamma, with a row for each LED and a column for each of its colours."""

_EPSILON = np.float32(1e-9)


@dataclass(frozen=True)
class Curve:
    """The gamma and white mixing that turn one kind of picture into one kind of strip's light."""

    gamma: float
    emitters: Emitters
    extracts_white: bool = False
    _mixes: Mixes = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        # Here, and not at the first frame: a curve is built in a thread, off the event loop.
        object.__setattr__(self, "_mixes", mixes_of(self.emitters))

    @property
    def channels(self) -> int:
        return len(self.emitters.colours)

    @cached_property
    def look_columns(self) -> int:
        """How many of a look's columns make a difference."""
        return LOOK_COLUMNS if self.emitters.whites else RGBW_COLUMNS

    def columns_for(self, letters: str) -> list[int] | None:
        """Where levels of these colours go as they are, or None if they must be mixed."""
        colours = self.emitters.colours
        if not set(letters) <= set(colours) or (self.extracts_white and letters == "RGB"):
            return None
        if "W" in letters and ("C" in letters) != ("C" in colours):
            return None  # a lone W means white, which is not the warm one of two
        return [colours.index(letter) for letter in letters]

    def after_gamma(self, levels: Picture) -> Light:
        steps = (levels * np.float32(65_535) + np.float32(0.5)).astype(np.int32)
        return gamma_table(self.gamma, 16).take(steps, mode="clip")

    def light(self, picture: Picture) -> Light:
        colours = self.emitters.colours
        if picture.shape[1] > RGBW_COLUMNS:
            if np.count_nonzero(picture[:, RGBW_COLUMNS:]):
                return self._mixed(picture)
            picture = picture[:, :RGBW_COLUMNS]
        if colours not in ("RGB", "RGBW"):
            return self._mixed(picture)
        light = self.after_gamma(picture)
        if colours == "RGBW":
            if self.extracts_white:
                extract_white(light)
            return light
        if not np.count_nonzero(light[:, WHITE]):
            return light[:, :3]
        # With no white LED, the other three make the white.
        mixed = light[:, :3].astype(np.uint32) + light[:, WHITE:]
        return np.asarray(mixed.clip(0, 65_535), np.uint16)

    def _mixed(self, picture: Picture) -> Light:
        """The general conversion, for any strip and picture. The rest of `light` is a fast path."""
        mixes, has_rgb = self._mixes, self.emitters.has_rgb
        light, (red, green, blue) = self.after_gamma(picture), picture[:, :3].T
        # Each of these has one column, so that it scales a row.
        tempered = plain = np.zeros((len(picture), 1), np.float32)
        if picture.shape[1] > PLAIN:
            tempered, plain = picture[:, TEMPERED, None], picture[:, PLAIN, None]
        level = np.maximum(np.maximum(np.maximum(red, green), blue)[:, None], tempered + plain)
        whole = np.maximum(level, _EPSILON)
        plain = plain / whole
        tempered = tempered / whole if has_rgb else 1 - plain

        brightness = self.after_gamma(level)
        mixed = mixes.at(warmth_of(red, green, blue)) * (brightness * tempered)
        if has_rgb:
            light[:, :3] = light[:, :3] * (1 - tempered - plain).clip(0) + np.float32(0.5)
            if self.extracts_white:
                extract_white(light[:, :RGBW_COLUMNS])
            mixed[:, :3] += light[:, :3]
        mixed += (brightness * plain + light[:, WHITE, None]) * mixes.plain
        if picture.shape[1] > COOL:
            mixed += light[:, WARM, None] * mixes.warm + light[:, COOL, None] * mixes.cool
        return np.asarray((mixed + 0.5).clip(0, 65_535), np.uint16)


def as_light(frame: Frame) -> Light:
    light = frame.astype(np.uint16, copy=False)
    return light * np.uint16(257) if frame.dtype == np.uint8 else light
