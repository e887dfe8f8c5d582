"""How many frames a second a strip can take."""

from hardware.encoders import encoder_for
from hardware.strip import Strip


def wire_fps(strip: Strip) -> float:
    """Frames a second with the bus never still, at the clock that is asked for."""
    encoder = encoder_for(strip)
    return 1 / (encoder.wire_s + encoder.pause_s)


def highest_fps(strip: Strip) -> float:
    return min(strip.max_fps, wire_fps(strip))
