"""The universes that go to one controller, or to one network.

A universe's stream lasts while any bus with slots in it is open and not at rest.
"""

import math
import threading
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from hardware.network.mmsg import Packet, PacketBatch
from hardware.network.udp_host import UdpHost
from hardware.outputs.dmx.packet_format import TERMINATIONS, PacketFormat
from hardware.outputs.remote.controller import Controller

if TYPE_CHECKING:
    from hardware.outputs.dmx.bus import DmxBus


class Stream:
    """One universe that is being sent. Its packet holds its levels and its sequence number."""

    __slots__ = ("is_live", "number", "packet", "packet_format", "slot_ends", "slots")
    packet_format: PacketFormat
    packet: Packet

    def __init__(self, number: int) -> None:
        self.number = number
        self.slot_ends: dict[DmxBus, int] = {}
        """Where the slots of each open bus end."""
        self.slots = memoryview(b"")
        """Within the packet, and empty until the first write."""
        self.is_live = False
        """Whether it has begun, and not ended since."""

    def termination(self) -> Packet:
        """The next of the packets that end it."""
        packet_format, at = self.packet_format, self.packet_format.sequence_at
        packet = Packet(packet_format.termination(self.number, bytes(self.slots)), self.packet.to)
        packet.data[at] = self.packet.data[at] = packet_format.next_sequence[self.packet.data[at]]
        return packet


class _StreamBatch:
    """Streams that are sent together. Most frames change the same ones, so it is reused."""

    def __init__(self, streams: Iterable[Stream]) -> None:
        each_once = dict.fromkeys(streams)
        self.packets = PacketBatch([each.packet for each in each_once])
        self.counters = [
            (each.packet.data, each.packet_format.sequence_at, each.packet_format.next_sequence)
            for each in each_once
        ]
        self.syncs = _syncs_of(each_once)


def _syncs_of(streams: Iterable[Stream]) -> dict[int, PacketFormat]:
    formats = (each.packet_format for each in streams)
    return {each.sync_key: each for each in formats if each.sync_key is not None}


class Destination(Controller["DmxBus"]):
    """The streams that one source sends to one controller, or to one network."""

    def __init__(self, host: UdpHost, lock: threading.Lock) -> None:
        super().__init__(host, lock)
        self.streams: dict[int, Stream] = {}
        self._places: dict[DmxBus, list[tuple[Stream, slice, slice]]] = {}
        """For each bus that is sending: its streams, its slots there, and its bytes for them."""
        self._due: dict[DmxBus, list[tuple[Stream, slice, slice]]] = {}
        self._may_end: dict[Stream, None] = {}
        self._to_sync: dict[int, PacketFormat] = {}
        self._announcement: list[Packet] = []
        self._syncs_sent: dict[int, int] = {}
        self._last_due: list[DmxBus] = []
        self._last_batch = _StreamBatch(())

    def add(self, bus: "DmxBus") -> None:
        super().add(bus)
        for universe, slots, _ in bus.windows:
            self.streams.setdefault(universe, Stream(universe)).slot_ends[bus] = slots.stop

    def remove(self, bus: "DmxBus") -> None:
        super().remove(bus)
        self.rest(bus)
        for window in bus.windows:
            del self.streams[window.universe].slot_ends[bus]

    def rest(self, bus: "DmxBus") -> None:
        self._places.pop(bus, None)
        self._may_end |= dict.fromkeys(self.streams[each.universe] for each in bus.windows)
        self.has_follow_ups = True

    def update(self, bus: "DmxBus") -> None:
        places = self._due[bus] = self._places.get(bus) or self._begin(bus)
        frame = bus.frame
        for stream, slots, source in places:
            stream.slots[slots] = frame[source]

    def announce(self, packets: list[Packet]) -> None:
        """Has these packets sent after the next levels."""
        self._announcement, self.has_follow_ups = packets, True

    def levels(self) -> PacketBatch | None:
        if not (due := list(self._due)):
            return None
        if due != self._last_due:
            streams = (stream for places in self._due.values() for stream, _, _ in places)
            self._last_due, self._last_batch = due, _StreamBatch(streams)
        self._due.clear()
        batch = self._last_batch
        for data, at, next_sequence in batch.counters:
            data[at] = next_sequence[data[at]]
        if batch.syncs:
            self._to_sync |= batch.syncs
            self.has_follow_ups = True
        return batch.packets

    def follow_ups(self) -> Iterator[PacketBatch]:
        self.has_follow_ups = False
        if syncs := self._to_sync:
            self._to_sync = {}
            yield self._syncs(syncs)
        if self._may_end:
            yield from self._endings()
        if packets := self._announcement:
            self._announcement = []
            yield PacketBatch(packets)

    def _begin(self, bus: "DmxBus") -> list[tuple[Stream, slice, slice]]:
        """Builds a bus's packets at its first write, from which on its settings count."""
        places = [(self.streams[each.universe], each.slots, each.source) for each in bus.windows]
        for stream, _, _ in places:
            self._rebuild(stream, bus.packet_format)
            if not stream.is_live:
                stream.is_live, bus.sync_group.discovery_at = True, -math.inf
        self._places[bus], self._last_due = places, []
        return places

    def _rebuild(self, stream: Stream, packet_format: PacketFormat) -> None:
        """Builds the stream's packet again, with the levels and the sequence number that it has."""
        size = max(stream.slot_ends.values())
        data = packet_format.data(stream.number, bytes(stream.slots[:size]).ljust(size, b"\0"))
        packet = self._packet(data, packet_format, stream.number)
        if stream.slots:
            packet.data[packet_format.sequence_at] = stream.packet.data[packet_format.sequence_at]
        stream.packet_format, stream.packet = packet_format, packet
        stream.slots = packet.data[packet_format.slots_at :]

    def _endings(self) -> Iterator[PacketBatch]:
        unused = [s for s in self._may_end if all(bus.is_resting for bus in s.slot_ends)]
        self._may_end = {}
        ended = [s for s in unused if s.is_live and (s.packet_format.terminates or not s.slot_ends)]
        for stream in unused:
            stream.is_live = False
            if not stream.slot_ends:
                del self.streams[stream.number]
        if ended:
            for _ in range(TERMINATIONS):
                yield PacketBatch([each.termination() for each in ended])
        # Where the ending is only a black frame, a controller waits for its sync as for any other.
        if syncs := _syncs_of(each for each in ended if not each.packet_format.terminates):
            yield self._syncs(syncs)

    def _syncs(self, syncs: dict[int, PacketFormat]) -> PacketBatch:
        packets = []
        for key, packet_format in syncs.items():
            self._syncs_sent[key] = count = self._syncs_sent.get(key, -1) + 1
            packets.append(self._packet(packet_format.sync(count), packet_format, key))
        return PacketBatch(packets)

    def _packet(self, data: bytes, packet_format: PacketFormat, universe: int) -> Packet:
        route = self.host.route
        group = None if route.host else packet_format.group(universe)
        return Packet(data, (group, route.port) if group else None)
