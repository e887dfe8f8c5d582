"""The bus of the `sacn` and `artnet` outputs, whose sync group sends all universes together."""

import math
import threading
from collections.abc import Hashable
from ipaddress import ip_address
from typing import Any

from hardware.network.mmsg import Datagram, Packet
from hardware.network.route import Route
from hardware.network.udp_host import UdpHost
from hardware.outputs.dmx.destination import Destination
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.outputs.dmx.slots import Window
from hardware.outputs.remote import RemoteOutput
from hardware.outputs.remote.bus import RemoteBus, RemoteSyncGroup
from hardware.outputs.remote.controller import Controller

_DISCOVERY_S = 10.0


class DmxSyncGroup(RemoteSyncGroup):
    """The sync group of all strips that go out as sACN or Art-Net. It adds sACN's discovery."""

    def __init__(self) -> None:
        super().__init__()
        self.discovery_at = -math.inf

    def _before_sending(self, due: dict[Controller[Any], None], now: float) -> None:
        if now >= self.discovery_at:
            self.discovery_at = now + _DISCOVERY_S
            for (local, _, _), destinations in self._by_network().items():
                if carrier := _announce(local, destinations):
                    due[carrier] = None

    def _by_network(self) -> dict[tuple[str, int, Hashable], list[Destination]]:
        """The sACN destinations, by the local address, the port and the source of each."""
        networks: dict[tuple[str, int, Hashable], list[Destination]] = {}
        for controller, source in self._controllers.items():
            route = controller.host.route
            if isinstance(controller, Destination) and route.to_all == "multicast":
                local = route.local_address(controller.host.address)
                if local and not ip_address(local).is_loopback:
                    networks.setdefault((local, route.port, source), []).append(controller)
        return networks


def _announce(local: str, destinations: list[Destination]) -> Destination | None:
    """Lists the universes of one network. Returns the destination that is to send that, if any."""
    live = {s.number: s for each in destinations for s in each.streams.values() if s.is_live}
    if not (universes := sorted(live)):
        return None
    route = Route(None, destinations[0].host.route.port, local, "multicast")
    pages = live[universes[0]].packet_format.discovery(universes)
    datagrams = [Datagram(page, (group, route.port)) for group, page in pages]
    if carrier := next((each for each in destinations if not each.host.route.host), None):
        carrier.announce([Packet(*each) for each in datagrams])
    elif address := route.lookup().address:
        host = UdpHost(route, address)
        for datagram in datagrams:
            host.send(datagram)
        host.close()
    return carrier


class DmxBus(RemoteBus):
    """One strip's slots in a destination's universes."""

    sync_group: DmxSyncGroup = DmxSyncGroup()

    def __init__(
        self, output: RemoteOutput, packet_format: PacketFormat, windows: list[Window]
    ) -> None:
        super().__init__(output, packet_format.source)
        self.packet_format, self.windows = packet_format, windows

    def new_controller(self, host: UdpHost, lock: threading.Lock) -> Destination:
        return Destination(host, lock)
