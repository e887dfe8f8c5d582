"""The `ddp` output: a remote pixel controller, over the Distributed Display Protocol."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Literal, Self

from pydantic import Field

from hardware.colour.emitters import COLOUR_NAMES
from hardware.encoders import Encoder
from hardware.encoders.plain import PlainEncoder
from hardware.machine import Machine
from hardware.machine.results import CheckResult, problem, warning
from hardware.network.lookup import find
from hardware.network.route import Route, SamePlace
from hardware.outputs.base import StripsOnOutput
from hardware.outputs.bus import Bus
from hardware.outputs.ddp.bus import PAYLOAD_BYTES, DdpBus
from hardware.outputs.ddp.offsets import ByteRange, cure_for_offsets, look_like_pixels
from hardware.outputs.remote import RemoteOutput
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip
from hardware.values.hosts import Endpoint
from hardware.values.settings import Port


class DdpOutput(RemoteOutput):
    """A pixel controller on the network that takes DDP, such as WLED or FPP."""

    type: Literal["ddp"]
    """Selects this kind of output."""
    host: str = Field(min_length=1)
    """The controller's name or address, with or without a port, or the address of its web page."""
    port: Port = 4048
    """The controller's UDP port."""
    offset: int = Field(0, ge=0, lt=2**31)
    """How many bytes come before this strip in the controller's buffer."""

    schemes = ("ddp", "udp")

    @property
    def bus_name(self) -> str:
        return f"ddp {Endpoint(self.host, self.port)}"

    @property
    def route(self) -> Route:
        return Route(self.host.lower(), self.port)

    def packets_of(self, strip: Strip) -> set[Hashable]:
        return {(strip.name, at) for at in range(0, strip.pixels * strip.channels, PAYLOAD_BYTES)}

    def wire(self, strip: Strip) -> Hashable:
        return SamePlace(self.route), self.offset

    def encoder(self, strip: Strip) -> Encoder:
        return PlainEncoder(strip)

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        return DdpBus(self, self.offset, encoder.size, strip.colours)

    def problems(self, strip: Strip) -> Iterator[Problem]:
        yield from super().problems(strip)
        if self.mistake:  # no error, since the other strips can run
            yield strip_problem(strip.name, ("output", "host"), *self.mistake, fatal=False)
        if strip.hd and strip.part.can_dim:
            cause = "DDP carries colours only, not the current field that hd needs."
            yield strip_problem(strip.name, ("hd",), cause, "Remove hd.")
        if strip.colours not in ("RGB", "RGBW"):
            cause = (
                f"{strip.part.name} goes out as bare {', '.join(strip.colours)} bytes, which a "
                "controller that expects RGB or RGBW, as WLED does, will misread."
            )
            cure = "For such a controller, name the part SK6812-RGBW, and let it make the whites."
            yield strip_problem(strip.name, ("part",), cause, cure, fatal=False)
        if strip.order != strip.part.order:
            names = ", ".join(COLOUR_NAMES[letter] for letter in strip.colours)
            cause = f"DDP always carries {names}, so order has no effect."
            cure = "Remove it, and set the order on the controller."
            yield strip_problem(strip.name, ("order",), cause, cure, fatal=False)

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        controllers: dict[Hashable, list[tuple[ByteRange, Self]]] = defaultdict(list)
        for strip, output in plugged:
            size = strip.pixels * strip.channels
            taken = ByteRange(strip.name, output.offset, strip.pixels, size)
            controllers[output.route].append((taken, output))
        for sharing in controllers.values():
            if overlap := max(_overlaps(sharing), key=lambda each: each.fatal, default=None):
                ranges = [taken for taken, _ in sharing]
                if len(ranges) > 2 or look_like_pixels(ranges):
                    overlap = replace(overlap, cure=cure_for_offsets(ranges))
                yield overlap
        yield from super().clashes(plugged)

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterator[CheckResult]:
        for strip, output in {each.host: (strip, each) for strip, each in plugged}.values():
            if output.mistake:
                cause, cure = output.mistake
                yield problem(f'Strip "{strip.name}": {cause}', cure)
            elif not find(output.host, output.port):
                text = f'Strip "{strip.name}": the name {output.host} cannot be found.'
                yield warning(
                    text, "Check host and that the controller is on, or give its address."
                )


def _overlaps(sharing: Sequence[tuple[ByteRange, DdpOutput]]) -> Iterator[Problem]:
    for (first, first_output), (second, output) in combinations(sharing, 2):
        end = first.offset + first.size
        if second.offset < end and first.offset < second.offset + second.size:
            cause = (
                f'strip "{second.name}" overlaps "{first.name}", which has bytes {first.offset} '
                f"to {end - 1} of {Endpoint(output.host)}."
            )
            # A mapping that spells one host in two ways has always started, so it still must.
            fatal = output.is_spelt_like(first_output)
            yield strip_problem(
                second.name, ("output", "offset"), cause, f"Set offset to {end}.", fatal
            )
