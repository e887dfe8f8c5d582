"""The `sacn` output: a pixel controller or a DMX node, over ANSI E1.31."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from hardware.encoders import Encoder
from hardware.network.origin import own_cids
from hardware.outputs.bus import Bus
from hardware.outputs.dmx import DmxOutput
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.strip import Strip
from hardware.values.settings import Port

_LAST_UNIVERSE, _DISCOVERY_UNIVERSE = 63_999, 64_214
_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"
_ROOT_DATA, _ROOT_EXTENDED = 4, 8
_DATA, _SYNC, _DISCOVERY, _UNIVERSE_LIST = 2, 1, 2, 1
_SET_PROPERTY = b"\x02\xa1"  # the vector and the address type
_TERMINATED = 0x40
_UNIVERSES_A_PAGE = 512
_FEWEST_SLOTS = 24
"""As in DMX512's shortest frame at full speed. Wireshark calls under 6 malformed."""


class SacnOutput(DmxOutput):
    """A controller that takes sACN (E1.31), by unicast or multicast."""

    type: Literal["sacn"]
    universe: int = Field(ge=1, le=_LAST_UNIVERSE)
    port: Port = 5568
    priority: int = Field(100, ge=0, le=200)
    sync_universe: int | None = Field(None, ge=1, le=_LAST_UNIVERSE)
    """Controllers hold each frame until a sync packet comes on this universe."""

    schemes = ("sacn", "e131", "udp")
    last_universe = _LAST_UNIVERSE
    multicasts = True
    shared_keys = ("priority", "sync_universe")

    @property
    def cid(self) -> bytes:
        return self._origin.cid()

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        own_cids.add(self.cid)
        return super().bus(strip, encoder)

    def packet_format(self) -> PacketFormat:
        return Sacn(self.cid, self._origin.name, self.priority, self.sync_universe)


@dataclass(frozen=True)
class Sacn(PacketFormat):
    cid: bytes
    name: str
    priority: int
    sync_universe: int | None = None

    slots_at, sequence_at = 126, 111
    following = bytes([*range(1, 256), 0])

    @property
    def source(self) -> bytes:
        return self.cid

    @property
    def sync_key(self) -> int | None:
        return self.sync_universe

    def group(self, universe: int) -> str:
        return f"239.255.{universe >> 8}.{universe & 0xFF}"

    def data(self, universe: int, slots: bytes, options: int = 0) -> bytes:
        slots = slots.ljust(_FEWEST_SLOTS, b"\0")
        framing = struct.pack("!BHxBH", self.priority, self.sync_universe or 0, options, universe)
        values = struct.pack("!HHHx", 0, 1, 1 + len(slots)) + slots  # after the start code, 0
        body = self._name() + framing + _pdu(_SET_PROPERTY + values)
        return self._root(_ROOT_DATA, _DATA, body)

    def goodbye(self, universe: int, slots: bytes) -> bytes:
        return self.data(universe, slots, _TERMINATED)

    def sync(self, count: int) -> bytes:
        body = struct.pack("!BH2x", count % 256, self.sync_universe)
        return self._root(_ROOT_EXTENDED, _SYNC, body)

    def discovery(self, universes: list[int]) -> Iterator[tuple[str, bytes]]:
        starts = range(0, len(universes), _UNIVERSES_A_PAGE)
        for number, start in enumerate(starts):
            page = universes[start : start + _UNIVERSES_A_PAGE]
            listed = struct.pack(
                f"!IBB{len(page)}H", _UNIVERSE_LIST, number, len(starts) - 1, *page
            )
            body = self._name() + bytes(4) + _pdu(listed)
            yield self.group(_DISCOVERY_UNIVERSE), self._root(_ROOT_EXTENDED, _DISCOVERY, body)

    def _name(self) -> bytes:
        """It must end with a zero, and not in the middle of a character."""
        return self.name.encode()[:63].decode(errors="ignore").encode().ljust(64, b"\0")

    def _root(self, root_vector: int, vector: int, body: bytes) -> bytes:
        framing = _pdu(vector.to_bytes(4) + body)
        return _PREAMBLE + _pdu(root_vector.to_bytes(4) + self.cid + framing)


def _pdu(content: bytes) -> bytes:
    return (0x7000 | 2 + len(content)).to_bytes(2) + content
