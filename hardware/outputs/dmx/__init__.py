"""The base of the `sacn` and `artnet` outputs: pixels in DMX universes, over UDP."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator
from typing import ClassVar, Literal, Self

from pydantic import Field

from hardware.colour.emitters import colours_in
from hardware.encoders import Encoder
from hardware.encoders.plain import PlainEncoder
from hardware.machine import Machine
from hardware.machine.results import CheckResult, problem, warning
from hardware.network.lookup import find
from hardware.network.origin import Origin
from hardware.network.route import Route, SamePlace, no_network
from hardware.network.subnets import network_on
from hardware.outputs.base import StripsOnOutput
from hardware.outputs.bus import Bus
from hardware.outputs.dmx.bus import DmxBus
from hardware.outputs.dmx.clashes import universe_clashes
from hardware.outputs.dmx.encoder import OrderingEncoder
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.outputs.dmx.slots import SLOTS, Windows
from hardware.outputs.remote import RemoteOutput
from hardware.parts import Part
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip
from hardware.values.hosts import Endpoint
from hardware.values.settings import Port


class DmxOutput(RemoteOutput):
    """The settings of an output that sends a strip as DMX universes."""

    universe: int
    host: str | None = Field(None, min_length=1)
    """The controller. By default, the whole network."""
    port: Port
    interface: str | None = Field(None, min_length=1)
    """The name or the address of the interface to send from."""
    address: int = Field(1, ge=1, le=SLOTS)
    """The first slot in the first universe."""
    universe_size: int = Field(SLOTS, ge=1, le=SLOTS)
    """The last slot used in each universe."""
    split_pixels: bool = False
    """Fill every slot, even where a pixel then straddles two universes."""

    usual_max_fps = 44
    # E1.31 wants the same levels three times, and then a keep-alive every 800 to 1000 ms.
    repeats_s = (0.1, 0.1, 0.85)

    last_universe: ClassVar[int]
    to_all: ClassVar[Literal["multicast", "broadcast"]]
    """How the whole network is reached."""
    shared_keys: ClassVar[tuple[str, ...]]
    """The settings that belong to a whole universe."""

    _origin: Origin = Origin("pixelgate", "")

    def sent_by(self, origin: Origin) -> Self:
        """A copy that sends under this gateway's name and CID."""
        output = self.model_copy()
        output._origin = origin
        return output

    @property
    def controller(self) -> str | None:
        """`host`, however it is capitalised."""
        return self.host and self.host.lower()

    @property
    def source(self) -> Hashable:
        """What receivers tell senders apart by, beside their address."""
        return None

    @property
    def route(self) -> Route:
        return Route(self.controller, self.port, self.interface, self.to_all)

    def may_meet(self, other: "DmxOutput") -> bool:
        """Whether one controller may get the packets of both."""
        if self.port != other.port:
            return False
        if self.host and other.host:
            return self.controller == other.controller
        return self.interface == other.interface or not (self.interface and other.interface)

    @property
    def bus_name(self) -> str:
        place = Endpoint(self.host, self.port) if self.host else self.to_all
        address = f" address {self.address}" if self.address > 1 else ""
        return f"{self.type} {place} universe {self.universe}{address}"

    def place_of(self, strip: Strip) -> str:
        last = self.windows(strip)[-1]
        return f"{self.bus_name}, to universe {last.universe} address {last.slots.stop}"

    @abstractmethod
    def packet_format(self) -> PacketFormat: ...

    def order_for(self, part: Part, written: str | None = None) -> str:
        """The order of colours to send. Unless the mapping names one, the controller reorders."""
        return written or colours_in(part.order)

    def windows(self, strip: Strip) -> Windows:
        """The strip's slots in each universe. Empty if not even the first pixel fits."""
        slots = len(strip.order)
        unit, size = 1 if self.split_pixels else slots, strip.pixels * slots
        return Windows(self.universe, self.address, self.universe_size, unit, size)

    def packets_of(self, strip: Strip) -> set[Hashable]:
        return set(self.windows(strip).universes)

    def wire(self, strip: Strip) -> Hashable:
        layout = self.universe, self.address, self.universe_size, self.split_pixels
        return SamePlace(self.route), self.source, layout, len(strip.order)

    def encoder(self, strip: Strip) -> Encoder:
        return PlainEncoder(strip) if strip.order == strip.colours else OrderingEncoder(strip)

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        return DmxBus(self, self.packet_format(), list(self.windows(strip)))

    def problems(self, strip: Strip) -> Iterator[Problem]:
        yield from super().problems(strip)
        if self.mistake:
            yield strip_problem(strip.name, ("output", "host"), *self.mistake)
        if strip.hd and strip.part.can_dim:
            cause = "a DMX universe carries colours only, not the current field that hd needs."
            yield strip_problem(strip.name, ("hd",), cause, "Remove hd.")
        if not (taken := self.windows(strip)):
            cause = (
                f'strip "{strip.name}" has no room for a pixel from address {self.address}, '
                f"since the universe ends at {self.universe_size}."
            )
            cure = "Lower address, raise universe_size, or begin in the next universe."
            yield strip_problem(strip.name, ("output", "address"), cause, cure)
        elif (excess := taken[-1].universe - self.last_universe) > 0:
            cause = f'strip "{strip.name}" runs on past the last universe, to {taken[-1].universe}.'
            cure = f"Begin at {self.universe - excess} or lower."
            if excess >= self.universe:
                cure = "Raise universe_size."
            yield strip_problem(strip.name, ("output", "universe"), cause, cure)

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        yield from universe_clashes(plugged)
        yield from super().clashes(plugged)

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterator[CheckResult]:
        for route, strip in {output.route: strip for strip, output in plugged}.items():
            if route.host and not find(route.host, route.port):
                text = f'Strip "{strip.name}": the name {route.host} cannot be found.'
                yield warning(
                    text, "Check host and that the controller is on, or give its address."
                )
            if route.chooses_network and not network_on(route.interface):
                cause, cure = no_network(route.interface)
                yield problem(f'Strip "{strip.name}": {cause}', cure)
