"""Strips and frames, in few words."""

import numpy as np

from hardware.colour.chip_frame import ChipFrame
from hardware.encoders import encoder_for
from hardware.outputs.ddp import DdpOutput
from hardware.outputs.simulator import SimulatorOutput
from hardware.outputs.spi import SpiOutput
from hardware.outputs.ws281x import Ws281xOutput
from hardware.parts import find_part
from hardware.strip import Strip

CLOCKED = "NOM61S41ICSV"
SINGLE_WIRE = "NOM68S53ICSV"
BLACK, RED, GREEN, BLUE, WHITE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


def make_strip(part=CLOCKED, pixels=3, output=None, *, name="cove", **settings):
    part = find_part(part) if isinstance(part, str) else part
    settings.setdefault("order", part.order)
    return Strip(name=name, part=part, pixels=pixels, output=output or simulator(), **settings)


def simulator(**settings):
    return SimulatorOutput(type="simulator", **settings)


def spi(device="/dev/spidev0.0", **settings):
    return SpiOutput(type="spi", device=str(device), **settings)


def ws281x(gpio=18, **settings):
    return Ws281xOutput(type="ws281x", gpio=gpio, **settings)


def ddp(**settings):
    return DdpOutput(type="ddp", host="127.0.0.1", **settings)


def bus_of(strip):
    return strip.output.bus(strip, encoder_for(strip))


def frame(*pixels):
    return np.array(pixels, np.uint8)


def filled(pixels, colour, dtype=np.uint8):
    return np.tile(np.array(colour, dtype), (pixels, 1))


def noise(strip, seed=1):
    return np.random.default_rng(seed).integers(1, 256, (strip.pixels, strip.channels), np.uint8)


def encoded(strip, values, **masks):
    return bytes(encoder_for(strip).encode(ChipFrame(values), **masks))
