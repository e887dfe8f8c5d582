"""A UDP port that feeds one handler, and counts what it cannot use."""

import asyncio
import errno
import logging
import socket
import struct
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from gateway.errors import cannot_listen
from gateway.inputs.network import interface_with
from gateway.protocols import MalformedError
from gateway.tally import Tally
from mappings.inputs import Listener

log = logging.getLogger(__name__)

Address = tuple[str, int]
Handler = Callable[[bytes, Address, float], None]

RECEIVE_BUFFER_BYTES = 4 << 20
"""Room for a few frames of 512 universes. Linux grants it up to net.core.rmem_max."""

_BATCH = 256
"""Packets read before other sockets and timers get their turn."""
_MAX_DATAGRAM = 65_507
_SO_RCVBUFFORCE, _SO_MEMINFO = 33, 55
_MEMINFO_DROPS = struct.Struct("32xI")


class UdpPort:
    def __init__(self, settings: Listener, tally: Tally, handle: Handler, *, shared: bool) -> None:
        """A `shared` port is a lighting protocol's: it hears broadcast and multicast, and lets a
        console on the same machine use the port as well. Raises `StartError`."""
        self._tally = tally
        self._handle = handle
        self._allows = lru_cache(1024)(settings.allows) if settings.allow else None
        self._overflows = 0
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        try:
            self._bind(settings, shared=shared)
        except OSError as error:
            self._socket.close()
            raise cannot_listen(tally.title, settings.bind, settings.port, error) from None
        self._socket.setblocking(False)
        self._grow_buffer()
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._socket, self._drain)

    def close(self) -> None:
        self._loop.remove_reader(self._socket)
        self._socket.close()

    def send(self, packet: bytes, address: Address) -> None:
        try:
            self._socket.sendto(packet, address)
        except OSError as error:
            log.warning("%s: cannot send to %s: %s", self._tally.title, address[0], error.strerror)

    def _bind(self, settings: Listener, *, shared: bool) -> None:
        host = str(settings.bind)
        if shared and sys.platform == "linux" and _is_one_interface(settings):
            # A socket bound to one address hears no broadcast or multicast. One bound to that
            # address's interface does.
            if (interface := interface_with(host)) is None:
                raise OSError(errno.EADDRNOTAVAIL, host)
            self._socket.setsockopt(
                socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.name.encode()
            )
            host = "0.0.0.0"
        if shared:
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        taken = shared and _is_taken(host, settings.port)
        self._socket.bind((host, settings.port))
        if taken:
            message = "%s: another program also uses port %d, and unicast reaches only one of us"
            log.warning(message, self._tally.title, settings.port)

    def _grow_buffer(self) -> None:
        options = [socket.SO_RCVBUF, *([_SO_RCVBUFFORCE] if sys.platform == "linux" else [])]
        for option in options:
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, option, RECEIVE_BUFFER_BYTES)

    def _drain(self) -> None:
        receive, handle, allows = self._socket.recvfrom, self._handle, self._allows
        for _ in range(_BATCH):
            try:
                packet, sender = receive(_MAX_DATAGRAM)
            except OSError:  # nothing left
                return
            self._tally.received += 1
            if allows and not allows(sender[0]):
                self._tally.drop("not_allowed", f"a packet from {sender[0]}, which allow keeps out")
                continue
            try:
                handle(packet, sender, time.monotonic())
            except MalformedError as error:
                self._tally.drop("malformed", f"a malformed packet from {sender[0]}: {error}")
        self._count_overflows()

    def _count_overflows(self) -> None:
        with suppress(OSError, struct.error):  # Linux only
            report = self._socket.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO_DROPS.size)
            (overflows,) = _MEMINFO_DROPS.unpack(report)
            if overflows > self._overflows:
                self._tally.dropped["overflow"] += overflows - self._overflows
                log.warning(
                    "%s: the receive buffer overflowed; see `pixelgate doctor`", self._tally.title
                )
            self._overflows = overflows


def _is_one_interface(settings: Listener) -> bool:
    return not (settings.bind.is_unspecified or settings.bind.is_loopback)


def _is_taken(host: str, port: int) -> bool:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.bind((host, port))
        except OSError:
            return True
    return False
