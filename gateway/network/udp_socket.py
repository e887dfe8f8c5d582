"""Opens a listener's UDP socket."""

import errno
import os
import socket
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress
from ipaddress import IPv4Address
from pathlib import Path

from gateway.network.interfaces import broadcast_addresses, name_of
from gateway.runtime.errors import cannot_listen
from mappings.model.inputs import Listener

RECEIVE_BUFFER_BYTES = 4 << 20
"""Room for a few frames of 512 universes. Linux grants it up to net.core.rmem_max."""

_SO_RCVBUFFORCE, _SO_MEMINFO = 33, 55
_MEMINFO_DROPS = struct.Struct("32xI")


def open_socket(title: str, settings: Listener, *, shared: bool) -> socket.socket:
    """Opens and binds a non-blocking socket. Raises `StartError`.

    A `shared` port is a lighting protocol's: it hears broadcast and multicast, and a console on the
    same machine may use it as well.
    """
    opened = socket.socket(type=socket.SOCK_DGRAM)
    try:
        if shared:
            _bind_shared(opened, settings)
        else:
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
            opened.bind((str(settings.bind), settings.port))
    except OSError as error:
        opened.close()
        raise cannot_listen(title, settings.bind, settings.port, error) from None
    opened.setblocking(False)
    for option in [socket.SO_RCVBUF, *([_SO_RCVBUFFORCE] if sys.platform == "linux" else [])]:
        with suppress(OSError):
            opened.setsockopt(socket.SOL_SOCKET, option, RECEIVE_BUFFER_BYTES)
    return opened


def open_broadcast_sockets(settings: Listener) -> Iterator[socket.socket]:
    """Opens sockets for the broadcasts that one bound to an address misses. Raises `OSError`."""
    interface = name_of(str(settings.bind))
    if interface is None:
        return
    for address in broadcast_addresses(interface):
        opened = socket.socket(type=socket.SOCK_DGRAM)
        try:
            opened.setblocking(False)
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
            opened.bind((address, settings.port))
        except OSError:
            opened.close()
            raise
        yield opened


def shares_unicast(opened: socket.socket) -> bool:
    """Whether another socket on its port may take its unicast. Only Linux tells."""
    with suppress(OSError):
        (own, port), inode = opened.getsockname(), str(os.fstat(opened.fileno()).st_ino)
        rows = (line.split() for line in Path("/proc/net/udp").read_text().splitlines()[1:])
        for row in rows:
            if row[1].endswith(f":{port:04X}") and row[9] != inode:
                other = IPv4Address(int(row[1][:8], 16).to_bytes(4, sys.byteorder))
                if other.is_unspecified or str(other) == own:
                    return True
                if own == "0.0.0.0" and (other.is_loopback or name_of(str(other))):
                    return True
    return False


def is_tied_to_an_interface(settings: Listener) -> bool:
    """Whether to bind to an interface, since a socket bound to one address hears no broadcast."""
    return sys.platform == "linux" and not (
        settings.bind.is_unspecified or settings.bind.is_loopback
    )


def interface_index(settings: Listener) -> int | None:
    with suppress(OSError):
        return socket.if_nametoindex(name_of(str(settings.bind)) or "")
    return None


def overflows(opened: socket.socket) -> int:
    """How many datagrams Linux has dropped for want of room."""
    with suppress(OSError, struct.error):
        report = opened.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO_DROPS.size)
        return int(_MEMINFO_DROPS.unpack(report)[0])
    return 0


def _bind_shared(opened: socket.socket, settings: Listener) -> None:
    host = str(settings.bind)
    if is_tied_to_an_interface(settings):
        if (interface := name_of(host)) is None:
            raise OSError(errno.EADDRNOTAVAIL, host)
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
        host = "0.0.0.0"
    opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
    opened.bind((host, settings.port))


def is_taken(host: str, port: int) -> bool:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.bind((host, port))
        except OSError:
            return True
    return False
