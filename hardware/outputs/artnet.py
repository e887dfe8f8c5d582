"""The `artnet` output: a pixel controller or a DMX node, over Art-Net 4."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.outputs.base import StripsOnOutput
from hardware.outputs.dmx import DmxOutput
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.outputs.dmx.slots import parse_port_address
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip
from hardware.values.settings import Port

_LAST_UNIVERSE = 32_767
_OP_DMX, _OP_SYNC = 0x5000, 0x5200
_VERSION = 14


class ArtnetOutput(DmxOutput):
    """A controller that takes Art-Net, by unicast or broadcast."""

    type: Literal["artnet"]
    """Selects this kind of output."""
    universe: Annotated[
        int,
        Field(ge=0, le=_LAST_UNIVERSE),
        BeforeValidator(parse_port_address),
        WithJsonSchema({"type": ["integer", "string"]}),
    ]
    """The 15-bit Port-Address, or "net:subnet:universe"."""
    port: Port = 6454
    """The controller's UDP port."""
    sync: bool = False
    """Follow each frame with an ArtSync, for which controllers then wait."""

    schemes = ("artnet", "udp")
    last_universe = _LAST_UNIVERSE
    to_all = "broadcast"
    shared_keys = ("sync",)

    def packets_of(self, strip: Strip) -> set[Hashable]:
        return super().packets_of(strip) | ({"sync"} if self.sync else set())

    def packet_format(self) -> PacketFormat:
        return Artnet(self.sync)

    def problems(self, strip: Strip) -> Iterator[Problem]:
        yield from super().problems(strip)
        if self.host and ":" in self.host and not self.mistake:
            cure = "Give the controller's IPv4 address."
            yield strip_problem(strip.name, ("output", "host"), "Art-Net has no IPv6.", cure)

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        yield from (found := list(super().clashes(plugged)))
        refused = {each.key[1] for each in found if each.fatal}
        # An ArtSync names no universe, so a controller that gets one holds back all that it has.
        synced = {output.route: (strip, output) for strip, output in plugged if output.sync}
        for strip, output in plugged:
            others = (other for other, syncing in synced.values() if syncing.may_meet(output))
            if not output.sync and strip.name not in refused and (other := next(others, None)):
                cause = (
                    f'strip "{strip.name}" may stutter: its controller gets the ArtSync of '
                    f'"{other.name}", and then shows nothing until the next one.'
                )
                cure = "Give both the same sync."
                yield strip_problem(strip.name, ("output",), cause, cure, fatal=False)


@dataclass(frozen=True)
class Artnet(PacketFormat):
    """The packets of an Art-Net sender: ArtDmx and ArtSync."""

    is_synced: bool = False

    slots_at, sequence_at = 18, 12
    next_sequence = bytes([*range(1, 256), 1])  # 0 would turn ordering off
    terminates = False

    @property
    def sync_key(self) -> int | None:
        return 0 if self.is_synced else None

    def data(self, universe: int, slots: bytes) -> bytes:
        even = slots + bytes(len(slots) % 2)
        return _header(_OP_DMX) + universe.to_bytes(2, "little") + len(even).to_bytes(2) + even

    def termination(self, universe: int, slots: bytes) -> bytes:
        """Art-Net cannot end a stream, and nodes hold the last frame. So that one is black."""
        return self.data(universe, bytes(len(slots)))

    def sync(self, count: int) -> bytes:
        return _header(_OP_SYNC)


def _header(opcode: int) -> bytes:
    """A packet's start. Its two zeros are ArtDmx's sequence and port, or ArtSync's spares."""
    return b"Art-Net\0" + opcode.to_bytes(2, "little") + _VERSION.to_bytes(2) + bytes(2)
