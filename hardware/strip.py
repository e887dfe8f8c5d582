"""Everything that the hardware side knows about one strip."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from hardware.colour.emitters import Emitters, colours_in
from hardware.parts import Part
from hardware.power.supply import Supply

if TYPE_CHECKING:  # an output's methods take a strip
    from hardware.outputs.base import Output

Frame = NDArray[np.uint8] | NDArray[np.uint16]
"""Colour values after gamma: a row a pixel, and a column for each of `Strip.colours`.

The 8-bit value `v` equals the 16-bit value `v * 257`.
"""


AnyFrame = Frame | bytes
"""Plain live data travels as the bytes of an 8-bit frame, and so never needs NumPy."""


def as_array(frame: AnyFrame, channels: int) -> Frame:
    if isinstance(frame, bytes):
        return np.ndarray((len(frame) // channels, channels), np.uint8, frame)
    return frame


@dataclass(frozen=True, kw_only=True)
class Strip:
    name: str
    part: Part
    pixels: int
    output: "Output"
    order: str
    """The colours in wire order, such as "GRB": the part's own unless the mapping overrides it."""
    end_frame: Literal["datasheet", "zeros"] = "datasheet"
    sleep_after_s: float | None = 30.0
    max_fps: float = 120.0
    max_current_ma: float | None = None
    white_balance: tuple[float, ...] | None = None
    white_kelvin: tuple[float, ...] | None = None
    """Warmest first. By default, the part's."""
    hd: bool = False
    dither: bool = False
    supply_name: str | None = None
    supply: Supply | None = None

    @cached_property
    def colours(self) -> str:
        """Those of R, G, B, W, C and A that it has, in that order."""
        return colours_in(self.order)

    @cached_property
    def channels(self) -> int:
        return len(self.colours)

    @cached_property
    def emitters(self) -> Emitters:
        return Emitters.of(self.order, self.white_kelvin or self.part.white_kelvin)
