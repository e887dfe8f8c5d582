"""The output types, which strips are plugged into. Each is one module or package here."""

from collections.abc import Iterator, Sequence
from typing import get_args

from hardware.outputs.artnet import ArtnetOutput
from hardware.outputs.base import Output, StripsOnOutput
from hardware.outputs.ddp import DdpOutput
from hardware.outputs.pio import PioOutput
from hardware.outputs.sacn import SacnOutput
from hardware.outputs.simulator import SimulatorOutput
from hardware.outputs.spi import SpiOutput
from hardware.outputs.ws281x import Ws281xOutput
from hardware.strip import Strip

__all__ = ["OUTPUT_TYPES", "AnyOutput", "Output", "by_output_type"]

AnyOutput = (
    SpiOutput | Ws281xOutput | PioOutput | SimulatorOutput | DdpOutput | SacnOutput | ArtnetOutput
)
"""Every output type. Naming one here registers it. `init` and the doctor keep to this order."""

OUTPUT_TYPES: dict[str, type[Output]] = {
    get_args(kind.model_fields["type"].annotation)[0]: kind for kind in get_args(AnyOutput)
}


def by_output_type(
    strips: Sequence[Strip],
) -> Iterator[tuple[type[Output], StripsOnOutput[Output]]]:
    """Each type that is in use, with its strips."""
    for name, kind in OUTPUT_TYPES.items():
        if plugged := [(strip, strip.output) for strip in strips if strip.output.type == name]:
            yield kind, plugged
