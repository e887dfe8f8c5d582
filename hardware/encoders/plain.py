"""Frames of bare colours, for a controller that makes the waveform itself."""

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.interfaces import Encoder
from hardware.strip import Strip


class PlainEncoder(Encoder):
    """Passes a frame on unchanged: the remote controller knows its chips' order and timing."""

    def __init__(self, strip: Strip) -> None:
        self.size = strip.pixels * strip.channels
        self.wire_s = self.size * 8 / 100e6  # taking the network for 100 Mbit/s

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        return frame.raw
