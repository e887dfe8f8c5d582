"""The bytes that single-wire chips read, whichever output draws their pulses."""

import math

import numpy as np

from hardware.parts import Part
from hardware.parts.profile import TM1814_MA
from hardware.strip import Strip

_TM1814_STEP_MA = 0.5


class Stream:
    """A buffer for one frame's bytes in wire order, with any preamble and padding.

    Fill it with `stream.pixels[:, stream.places] = frame.values`, and send `stream.data`.
    """

    __slots__ = ("data", "pixels", "places")

    def __init__(self, strip: Strip, multiple: int = 1) -> None:
        """Pads the data with zeros to a multiple of `multiple` bytes."""
        wire, preamble, size = strip.part.single_wire, _preamble(strip.part), len(strip.order)
        # A chip shows nothing unless it gets data for all of its outputs.
        whole_chips = _rounded_up(strip.pixels, wire.pixels_per_chip if wire else 1) * size
        self.data = np.zeros(_rounded_up(len(preamble) + whole_chips, multiple), np.uint8)
        self.data[: len(preamble)] = preamble
        self.pixels = self.data[len(preamble) :][: strip.pixels * size].reshape(-1, size)
        self.places = np.array([strip.order.index(colour) for colour in strip.colours])


def _preamble(part: Part) -> list[int]:
    if not (part.single_wire and part.single_wire.preamble):
        return []
    # A current for each of the four outputs, and then the same with every bit flipped.
    step = round((part.channel_ma - TM1814_MA[0]) / _TM1814_STEP_MA)
    return [step] * 4 + [step ^ 0xFF] * 4


def _rounded_up(count: int, multiple: int) -> int:
    return math.ceil(count / multiple) * multiple
