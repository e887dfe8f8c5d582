"""Models of the chips, which read a waveform as the datasheets describe.

They share the part profiles with the encoders, and no code: each checks the other.
"""

from hardware.parts import Part
from hardware.simulator.chain import Chain
from hardware.simulator.clocked import ClockedChain
from hardware.simulator.single_wire import SingleWireChain

__all__ = ["Chain", "chain_of"]


def chain_of(part: Part, pixels: int, order: str | None = None) -> Chain:
    """A strip of `part`, whose LEDs are wired in `order` if that is not the part's own."""
    if part.clocked:
        return ClockedChain(part.clocked, pixels, order or part.order)
    assert part.single_wire, "a part is one or the other"
    return SingleWireChain(part.single_wire, pixels, order or part.order)
