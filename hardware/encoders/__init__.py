"""Encoders, which turn a chip frame into wire bytes. They use no device and no clock."""

from hardware.interfaces import Encoder
from hardware.strip import Strip

__all__ = ["Encoder", "encoder_for"]


def encoder_for(strip: Strip) -> Encoder:
    return strip.output.encoder(strip)
