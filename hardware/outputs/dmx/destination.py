"""The universes that go to one controller, or to one network."""

from collections.abc import Iterable

from hardware.network.mmsg import Packet, PacketBatch
from hardware.network.presence import Absence
from hardware.outputs.bus import Bus
from hardware.outputs.dmx.packet_format import TERMINATIONS, PacketFormat
from hardware.outputs.dmx.sockets import DestinationSocket, Route


class Stream:
    """One universe that is being sent. Its packet holds its levels and its sequence number."""

    __slots__ = ("number", "packet", "packet_format", "slot_ends", "slots")
    packet_format: PacketFormat
    packet: Packet

    def __init__(self, number: int) -> None:
        self.number = number
        self.slot_ends: dict[Bus, int] = {}
        """Where the slots of each open bus end."""
        self.slots = memoryview(b"")
        """Within the packet, and empty until the first write."""


class _StreamBatch:
    """Streams that are sent together. Most frames change the same ones, so it is reused."""

    def __init__(self, streams: Iterable[Stream]) -> None:
        each_once = dict.fromkeys(streams)
        self.packets = PacketBatch([each.packet for each in each_once])
        self.counters = [
            (each.packet.data, each.packet_format.sequence_at, each.packet_format.next_sequence)
            for each in each_once
        ]
        formats = (each.packet_format for each in each_once)
        self.syncs = {each.sync_key: each for each in formats if each.sync_key is not None}


class Destination:
    """The streams that one source sends over one route, and their socket."""

    def __init__(self, route: Route) -> None:
        self.route = route
        self.socket = DestinationSocket(route)
        self.streams: dict[int, Stream] = {}
        self.due: list[Stream] = []
        self.ended: list[Stream] = []
        self.to_sync: dict[int, PacketFormat] = {}
        self.fault: str | None = None
        self._absence: Absence | None = None
        self._syncs_sent: dict[int, int] = {}
        self._last_due: list[Stream] = []
        self._last_batch = _StreamBatch(())

    def rebuild(self, stream: Stream, packet_format: PacketFormat) -> None:
        """Builds the stream's packet again, with the levels that it has."""
        size = max(stream.slot_ends.values())
        levels = bytes(stream.slots[:size]).ljust(size, b"\0")
        self._rewrite(stream, packet_format, packet_format.data(stream.number, levels))

    def send_levels(self) -> None:
        if due := self.due:
            if due != self._last_due:
                self._last_due, self._last_batch = due, _StreamBatch(due)
            self.due = []
            self._send(self._last_batch)
        if ended := self.ended:
            self.ended = []
            for each in ended:
                last = each.packet_format.termination(each.number, bytes(each.slots))
                self._rewrite(each, each.packet_format, last)
            for _ in range(TERMINATIONS):
                self._send(_StreamBatch(ended))

    def send_syncs(self) -> None:
        packets = []
        for key, packet_format in self.to_sync.items():
            self._syncs_sent[key] = count = self._syncs_sent.get(key, -1) + 1
            packets.append(self._packet(packet_format.sync(count), packet_format, key))
        self.to_sync = {}
        self.socket.send(PacketBatch(packets))

    def _send(self, batch: _StreamBatch) -> None:
        for data, at, next_sequence in batch.counters:
            data[at] = next_sequence[data[at]]
        if batch.syncs:
            self.to_sync |= batch.syncs
        if (absence := self.socket.send(batch.packets)) != self._absence:
            self._report(absence)

    def _report(self, absence: Absence | None) -> None:
        whom = "the controller" if self.route.host else "the network"
        self._absence = absence
        self.fault = f"cannot reach {whom}: {absence.text}" if absence else None
        for stream in self.streams.values():
            for bus in stream.slot_ends:
                bus.fault = self.fault

    def _rewrite(self, stream: Stream, packet_format: PacketFormat, data: bytes) -> None:
        packet = self._packet(data, packet_format, stream.number)
        if stream.slots:
            packet.data[packet_format.sequence_at] = stream.packet.data[packet_format.sequence_at]
        stream.packet_format, stream.packet = packet_format, packet
        stream.slots = packet.data[packet_format.slots_at :]
        self._last_due = []

    def _packet(self, data: bytes, packet_format: PacketFormat, universe: int) -> Packet:
        group = None if self.route.host else packet_format.group(universe)
        return Packet(data, (group, self.route.port) if group else None)
