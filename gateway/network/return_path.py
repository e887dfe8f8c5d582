"""Answers a packet on the cable that it came in on, whatever the routing table says.

Art-Net consoles often sit on 2.0.0.0/8, which the gateway has no route to.
"""

import socket
import struct
from contextlib import suppress
from typing import NamedTuple

from gateway.network.interfaces import address_on, name_of

IP_PKTINFO = 8
_PKTINFO = struct.Struct("I4s4s")  # the interface, the local address, the packet's destination
CONTROL_BYTES = socket.CMSG_SPACE(_PKTINFO.size)


class ReturnPath(NamedTuple):
    """The address and the interface from which to send an answer."""

    address: str
    """Ours, as the peer should know it."""
    interface: int = 0
    """0 leaves it to the routing table."""
    is_neighbour: bool = False
    """A broadcast passes no router, so its answer needs none."""

    def send(self, through: socket.socket, packet: bytes, to: tuple[str, int]) -> None:
        info = _PKTINFO.pack(self.interface, socket.inet_aton(self.address), bytes(4))
        flags = socket.MSG_DONTROUTE if self.is_neighbour else 0
        through.sendmsg([packet], [(socket.IPPROTO_IP, IP_PKTINFO, info)], flags, to)


def return_path(control: bytes, peer: str) -> ReturnPath | None:
    """Reads the path from a datagram's control message. None if the routing table will do."""
    interface, local, destination = _PKTINFO.unpack_from(control, socket.CMSG_LEN(0))
    with suppress(OSError):
        if not interface or name_of(peer) or peer.startswith("127."):
            return None
        if local == destination:
            return ReturnPath(socket.inet_ntoa(local), interface)
        address = address_on(socket.if_indextoname(interface), peer) or socket.inet_ntoa(local)
        return ReturnPath(address, interface, is_neighbour=True)
    return None
