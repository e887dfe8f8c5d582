"""The sACN packets that we send, built by the `sacn` library.

Import this module only to send, so that other commands do not load the library.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sacn import DataPacket, UniverseDiscoveryPacket
from sacn.messages.data_packet import calculate_multicast_addr
from sacn.messages.sync_packet import SyncPacket

from hardware.outputs.dmx.packet_format import PacketFormat

_DISCOVERY_UNIVERSE = 64_214
_MAX_NAME_BYTES = 63
_SYNC_SEQUENCE_AT = 44
_VALUE_COUNT = slice(123, 125)
_FEWEST_SLOTS = 24
"""As in DMX512's shortest frame at full speed. Wireshark calls under 6 malformed."""


@dataclass(frozen=True)
class Sacn(PacketFormat):
    """The packets of one sACN source.

    The library is too slow to build every frame, so senders keep a packet as a template, and
    change only its slots and its sequence number.
    """

    cid: bytes
    name: str
    priority: int
    sync_universe: int | None = None

    slots_at, sequence_at = 126, 111
    next_sequence = bytes([*range(1, 256), 0])
    terminates = True

    @property
    def source(self) -> bytes:
        return self.cid

    @property
    def sync_key(self) -> int | None:
        return self.sync_universe

    def group(self, universe: int) -> str:
        return str(calculate_multicast_addr(universe))

    def data(self, universe: int, slots: bytes, *, terminated: bool = False) -> bytes:
        packet = DataPacket(
            tuple(self.cid),
            self._source_name,
            universe,
            priority=self.priority,
            sync_universe=self.sync_universe or 0,
            streamTerminated=terminated,
        )
        return self._with_slots(packet, slots.ljust(_FEWEST_SLOTS, b"\0"))

    def termination(self, universe: int, slots: bytes) -> bytes:
        return self.data(universe, slots, terminated=True)

    def sync(self, count: int) -> bytes:
        packet = bytearray(self._sync_template)
        packet[_SYNC_SEQUENCE_AT] = count % 256
        return bytes(packet)

    def discovery(self, universes: list[int]) -> Iterator[tuple[str, bytes]]:
        for page in UniverseDiscoveryPacket.make_multiple_uni_disc_packets(
            tuple(self.cid), self._source_name, universes
        ):
            yield self.group(_DISCOVERY_UNIVERSE), bytes(page.getBytes())

    @cached_property
    def _source_name(self) -> str:
        """The name, cut between two characters to what fits. The library refuses a longer one."""
        return self.name.encode()[:_MAX_NAME_BYTES].decode(errors="ignore")

    @cached_property
    def _sync_template(self) -> bytes:
        return bytes(SyncPacket(tuple(self.cid), self.sync_universe).getBytes())

    def _with_slots(self, packet: DataPacket, slots: bytes) -> bytes:
        """The packet's bytes with exactly these slots, where the library would always send 512."""
        packet.length = self.slots_at + len(slots)  # each layer's length follows from this
        header = bytearray(packet.getBytes()[: self.slots_at])
        header[_VALUE_COUNT] = (1 + len(slots)).to_bytes(2)  # the start code counts too
        return bytes(header) + slots
