"""The bus of the `sacn` and `artnet` outputs, which sends a frame's universes together.

A universe's stream lasts while any open bus has slots in it. A reload opens the new bus before
it closes the old one, so the stream and its sequence numbers run on.
"""

import math
import threading
import time
from collections.abc import Hashable
from ipaddress import ip_address

from hardware.network.mmsg import Packet, PacketBatch
from hardware.outputs.dmx.destination import Destination, Stream
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.outputs.dmx.slots import Window
from hardware.outputs.dmx.sockets import DestinationSocket, Route
from hardware.outputs.sync_group import SyncGroup, SyncGroupBus

_DISCOVERY_S = 10.0


class DmxSyncGroup(SyncGroup):
    """The sync group of all strips that go out as sACN or Art-Net."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._destinations: dict[tuple[Route, Hashable], Destination] = {}
        self._discovery_at = -math.inf
        self._has_closed_bus = False

    def join(self, bus: "DmxBus") -> Destination:
        key = bus.route, bus.packet_format.source
        with self._lock:
            if not (destination := self._destinations.get(key)):
                destination = self._destinations[key] = Destination(bus.route)
            for universe, slots, _ in bus.windows:
                stream = destination.streams.setdefault(universe, Stream(universe))
                stream.slot_ends[bus] = slots.stop
            return destination

    def begin(self, bus: "DmxBus", destination: Destination) -> list[Stream]:
        """Builds a bus's packets at its first write, from which on its settings count."""
        with self._lock:
            streams = [destination.streams[window.universe] for window in bus.windows]
            for stream in streams:
                if not stream.slots:
                    self._discovery_at = -math.inf
                destination.rebuild(stream, bus.packet_format)
            bus.fault = destination.fault
            return streams

    def leave(self, bus: "DmxBus", destination: Destination) -> None:
        with self._lock:
            self._has_closed_bus = True
            for window in bus.windows:
                stream = destination.streams[window.universe]
                del stream.slot_ends[bus]
                if not stream.slot_ends:
                    del destination.streams[window.universe]
                    if stream.slots:
                        destination.ended.append(stream)

    def send(self) -> None:
        with self._lock:
            destinations = self._destinations.values()
            for destination in destinations:
                destination.send_levels()
            for destination in destinations:
                if destination.to_sync:
                    destination.send_syncs()
            if self._has_closed_bus:
                self._has_closed_bus = False
                self._destinations = {k: v for k, v in self._destinations.items() if v.streams}
            if (now := time.monotonic()) >= self._discovery_at:
                self._discovery_at = now + _DISCOVERY_S
                self._send_discovery()

    def _send_discovery(self) -> None:
        """Lists on each network the universes that are sent on it."""
        lists: dict[tuple[Route, Hashable], dict[int, PacketFormat]] = {}
        for (_, source), destination in self._destinations.items():
            local = destination.socket.local_address
            if local and destination.route.multicasts and not ip_address(local).is_loopback:
                route = destination.route._replace(host=None, interface=local)
                sent = (each for each in destination.streams.values() if each.slots)
                lists.setdefault((route, source), {}).update(
                    {s.number: s.packet_format for s in sent}
                )
        for (route, _), formats in lists.items():
            if universes := sorted(formats):
                pages = formats[universes[0]].discovery(universes)
                packets = [Packet(page, (group, route.port)) for group, page in pages]
                DestinationSocket(route).send(PacketBatch(packets))


class DmxBus(SyncGroupBus):
    """One strip's bus. It copies the strip's bytes into the packets of its universes."""

    sync_group: DmxSyncGroup = DmxSyncGroup()

    def __init__(self, route: Route, packet_format: PacketFormat, windows: list[Window]) -> None:
        self.route, self.packet_format, self.windows = route, packet_format, windows
        self._destination: Destination | None = None
        self._streams: list[Stream] = []
        self._places: list[tuple[Stream, slice, slice]] = []

    def open(self) -> None:
        """Cannot fail: a controller or a network that comes late must not stop the start."""
        self._destination = self._destination or self.sync_group.join(self)

    def write(self, data: bytes | bytearray) -> None:
        assert self._destination
        if not self._streams:
            self._streams = self.sync_group.begin(self, self._destination)
            self._places = [
                (stream, each.slots, each.source)
                for stream, each in zip(self._streams, self.windows, strict=True)
            ]
        for stream, slots, source in self._places:
            stream.slots[slots] = data[source]
        self._destination.due += self._streams

    def close(self) -> None:
        destination, self._destination, self._streams = self._destination, None, []
        if destination:
            self.sync_group.leave(self, destination)
