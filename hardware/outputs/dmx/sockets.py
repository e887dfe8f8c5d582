"""The socket for one destination. It never waits for a host, since others share its thread."""

import socket
import sys
import time
import weakref
from contextlib import suppress
from ipaddress import ip_address
from typing import NamedTuple

from hardware.network import origin
from hardware.network.lookup import Address, Lookup, find
from hardware.network.mmsg import PacketBatch
from hardware.network.presence import Absence
from hardware.network.subnets import network_on
from hardware.network.udp_host import HostSocket

_HOPS = 8
_SEND_BUFFER_BYTES = 4 << 20
"""Linux grants twice net.core.wmem_max at most. That is more than it queues for a host that does
not answer ARP, so such a host never fills it."""
_RETRY_S = 0.5


class Route(NamedTuple):
    """Where packets go, and from which interface."""

    host: str | None
    port: int
    interface: str | None
    multicasts: bool
    """Without a host: whether each packet names its group. If not, all are broadcast."""


def no_network(interface: str | None) -> tuple[str, str]:
    """The cause and the cure to report when there is no network to send on."""
    if interface:
        return f"no interface {interface} has an IPv4 address.", "Check interface, and its cable."
    return "this machine is on no network.", "Check its cable or its Wi-Fi."


class _NoNetworkError(OSError):
    pass


class DestinationSocket(HostSocket[PacketBatch]):
    """A UDP socket for one route: unicast, multicast or broadcast."""

    lookup_wait_s = 0

    def __init__(self, route: Route) -> None:
        # Without a host there is nothing to look up, and any IPv4 address will do.
        host = route.host or "0.0.0.0"
        lookup = Lookup(host, route.port)
        with suppress(ValueError):
            lookup.address = find(str(ip_address(host)), route.port)
        super().__init__(lookup)
        self._route = route
        self._retry_at = 0.0
        self.local_address: str | None = None
        """The address that the latest socket sends from."""

    def _prepare(self, now: float) -> socket.socket | None:
        # Listing the interfaces for every frame would take the time of other strips.
        return super()._prepare(now) if now >= self._retry_at else None

    def _set_up(self, sock: socket.socket, address: Address) -> None:
        route = self._route
        sock.setblocking(False)
        with suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
        if address.family != socket.AF_INET:
            sock.connect(address.sockaddr)
            return
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
        sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, _HOPS)
        broadcast = self._choose_network(sock) if route.interface or not route.host else None
        if route.host:
            sock.connect(address.sockaddr)
        elif not route.multicasts:
            sock.connect((broadcast, route.port))
        name = sock.getsockname()
        self.local_address = name[0]
        origin.opened(name)
        weakref.finalize(sock, origin.closed, name)

    def _choose_network(self, sock: socket.socket) -> str:
        """Binds the socket to the route's network, and returns that one's broadcast address."""
        if not (found := network_on(self._route.interface)):
            self._retry_at = time.monotonic() + _RETRY_S
            raise _NoNetworkError
        name, own = found
        sock.bind((str(own.ip), 0))
        sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own.ip.packed)
        if sys.platform == "linux" and self._route.interface:
            with suppress(PermissionError):  # before Linux 5.7
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, name.encode())
        network = own.network
        return str(network.broadcast_address) if network.prefixlen < 31 else "255.255.255.255"

    def _transmit(self, sock: socket.socket, packets: PacketBatch) -> None:
        packets.send(sock)

    def _absence_from(self, error: OSError) -> Absence:
        if isinstance(error, _NoNetworkError) or not self._route.host:
            return Absence(" ".join(no_network(self._route.interface)), error_delay_s=0)
        return super()._absence_from(error)
