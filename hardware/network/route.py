"""Where a network output's packets go, and the set-up of a socket that sends them there."""

import socket
import sys
import weakref
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hardware.network import origin
from hardware.network.lookup import Address, Lookup, lookup_of
from hardware.network.subnets import address_towards, network_on

_HOPS = 8
_SEND_BUFFER_BYTES = 4 << 20
"""Linux grants twice net.core.wmem_max at most. That is more than it queues for a host that does
not answer ARP, so such a host never fills it."""


class NoNetworkError(OSError):
    """The interface to send from has no IPv4 address."""


def no_network(interface: str | None) -> tuple[str, str]:
    """The cause and the cure to report when there is no network to send on."""
    if interface:
        return f"no interface {interface} has an IPv4 address.", "Check interface, and its cable."
    return "this machine is on no network.", "Check its cable or its Wi-Fi."


class Route(NamedTuple):
    """Where packets go, and from which interface, as a mapping writes it."""

    host: str | None
    port: int
    interface: str | None = None
    to_all: Literal["multicast", "broadcast"] | None = None
    """How the protocol reaches the whole network, if it can. Without a host, it does."""

    @property
    def chooses_network(self) -> bool:
        """Whether we choose the address to send from, and not the kernel."""
        return bool(self.interface or not self.host)

    def lookup(self) -> Lookup:
        # Without a host there is nothing to look up, and any IPv4 address will do.
        return lookup_of(self.host or "0.0.0.0", self.port)

    def local_address(self, address: Address) -> str | None:
        """The IPv4 address that a new socket would send from, if there is one."""
        if address.family == socket.AF_INET:
            if self.chooses_network:
                found = network_on(self.interface, self.host and address.ip)
                return str(found[1].ip) if found else None
            with suppress(OSError):
                return address_towards(address.ip)
        return None

    def leaves_like(self, other: "Route", address: Address) -> bool:
        """Whether both send from one local address, however they name its interface."""
        if self.interface == other.interface or address.family != socket.AF_INET:
            return True
        local = self.local_address(address)
        return local is not None and local == other.local_address(address)

    def set_up(self, sock: socket.socket, address: Address) -> None:
        """Makes a new socket send this way, without ever blocking. Raises OSError."""
        sock.setblocking(False)
        with suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
        if address.family != socket.AF_INET or not self.to_all:
            sock.connect(address.sockaddr)
            return
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
        sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, _HOPS)
        broadcast = self._bind(sock, address) if self.chooses_network else None
        if self.host:
            sock.connect(address.sockaddr)
        elif self.to_all == "broadcast":
            sock.connect((broadcast, self.port))
        origin.opened(name := sock.getsockname())
        weakref.finalize(sock, origin.closed, name)

    def _bind(self, sock: socket.socket, address: Address) -> str:
        """Binds the socket to the route's network, and returns that one's broadcast address."""
        if not (found := network_on(self.interface, self.host and address.ip)):
            raise NoNetworkError
        name, own = found
        sock.bind((str(own.ip), 0))
        sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own.ip.packed)
        if sys.platform == "linux" and self.interface:
            with suppress(PermissionError):  # before Linux 5.7
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, name.encode())
        network = own.network
        return str(network.broadcast_address) if network.prefixlen < 31 else "255.255.255.255"


@dataclass(frozen=True, eq=False)
class SamePlace:
    """A key that is equal for routes to one controller, as far as the look-ups so far can tell."""

    route: Route

    def __hash__(self) -> int:
        return self.route.port

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SamePlace):
            return NotImplemented
        if self.route == other.route:
            return True
        address = self.route.lookup().address
        if address is None or address != other.route.lookup().address:
            return False
        return self.route.leaves_like(other.route, address)
