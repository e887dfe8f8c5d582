"""The encoder for a controller that passes colours on to its strip without reordering them."""

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.encoders.plain import PlainEncoder
from hardware.strip import Strip


class OrderingEncoder(PlainEncoder):
    """Encodes colours in the mapping's order. An unused output takes a slot, which stays at 0."""

    def __init__(self, strip: Strip) -> None:
        super().__init__(strip)
        self.size = strip.pixels * len(strip.order)
        self._copies = [
            (
                slice(strip.order.index(colour), None, len(strip.order)),
                slice(at, None, strip.channels),
            )
            for at, colour in enumerate(strip.colours)
        ]

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        ordered = bytearray(self.size)
        for places, sources in self._copies:
            ordered[places] = frame.raw[sources]
        return bytes(ordered)
