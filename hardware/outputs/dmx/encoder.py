"""Bare colours in an order of the mapping's choice, for a controller that passes them on."""

from hardware.chip_frame import ChipFrame, Mask
from hardware.encoders.base import wire_columns
from hardware.encoders.plain import PlainEncoder
from hardware.strip import Strip


def natural_order(order: str) -> str:
    """The same colours as a frame has them: red, green, blue, and then the whites."""
    return "".join(colour for _, colour in sorted(zip(wire_columns(order), order, strict=True)))


def is_natural(order: str) -> bool:
    return order == natural_order(order)


class OrderingEncoder(PlainEncoder):
    def __init__(self, strip: Strip) -> None:
        super().__init__(strip)
        self._columns = wire_columns(strip.order)

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        ordered, step = bytearray(self.size), len(self._columns)
        for place, column in enumerate(self._columns):
            ordered[place::step] = frame.raw[column::step]
        return bytes(ordered)
