"""A chip frame in, wire bytes out. No device and no clock."""

from hardware.encoders.base import Encoder
from hardware.encoders.clocked import ClockedEncoder
from hardware.encoders.plain import DdpEncoder, Ws281xEncoder
from hardware.encoders.single_wire import SingleWireEncoder
from hardware.outputs import DdpOutput, Ws281xOutput
from hardware.strip import Strip

__all__ = ["Encoder", "encoder_for"]


def encoder_for(strip: Strip) -> Encoder:
    part, output = strip.part, strip.output
    if isinstance(output, DdpOutput):
        return DdpEncoder(strip)
    if isinstance(output, Ws281xOutput):
        return Ws281xEncoder(strip)
    if part.clocked:
        return ClockedEncoder(strip, part.clocked, output.clock_hz)
    assert part.single_wire, "a part is one or the other"
    return SingleWireEncoder(strip, part.single_wire, output.clock_hz)
