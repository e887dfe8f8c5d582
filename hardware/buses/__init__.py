"""The devices that carry frames to strips."""

import os
import re
from collections.abc import Hashable

from hardware.buses.base import Bus
from hardware.buses.ddp import DdpBus
from hardware.buses.simulated import SimulatedBus
from hardware.buses.spi import SpiBus
from hardware.buses.ws281x import Ws281xBus
from hardware.encoders import Encoder
from hardware.outputs import DdpOutput, SimulatorOutput, SpiOutput, Ws281xOutput
from hardware.strip import Strip

__all__ = ["Bus", "bus_for", "wire_of"]


def bus_for(strip: Strip, encoder: Encoder) -> Bus:
    """The strip's bus, not yet open."""
    match output := strip.output:
        case SpiOutput():
            return SpiBus(output.device, encoder)
        case Ws281xOutput():
            return Ws281xBus(output, strip.pixels, strip.channels, encoder.wire_s)
        case DdpOutput():
            return DdpBus(output, strip.channels)
        case SimulatorOutput():
            return SimulatedBus(strip, encoder)


def wire_of(strip: Strip) -> Hashable:
    """A value that is equal for strips that are plugged into the same place."""
    match output := strip.output:
        case SpiOutput():
            # spidev0.0 and spidev0.1 differ only in chip select, which LEDs do not have.
            return "spi", re.sub(r"(spidev\d+)\.\d+$", r"\1", os.path.normpath(output.device))
        case Ws281xOutput():
            return "ws281x", output.gpio
        case DdpOutput():
            return "ddp", output.host.lower(), output.port, output.offset
        case SimulatorOutput():
            return "simulator", strip.name
