"""A UDP port that feeds one handler, and counts what it cannot use."""

import asyncio
import logging
import time
from collections.abc import Callable
from functools import lru_cache

from gateway.network.datagrams import BATCH, Address, has_datagram, reader_for
from gateway.network.udp_socket import (
    interface_index,
    is_tied_to_an_interface,
    open_socket,
    overflows,
)
from gateway.protocols import MalformedError
from gateway.runtime.errors import StartError
from gateway.runtime.tally import Tally
from mappings.model.inputs import Listener

__all__ = ["Address", "Handler", "UdpPort", "live_port"]

log = logging.getLogger(__name__)

Handler = Callable[[bytes, Address, float], None]

_CHECK_S = 2.0
_TURN_S = 0.004
"""After this much reading, other sockets and the timers get their turn."""


class UdpPort:
    def __init__(
        self,
        settings: Listener,
        tally: Tally,
        handle: Handler,
        *,
        shared: bool,
        after_batch: Callable[[bool], None] = lambda _: None,
    ) -> None:
        """Raises `StartError`. For `shared`, see `open_socket`.

        `after_batch` is told whether the port has caught up with what waited.
        """
        self._settings = settings
        self._tally = tally
        self._handle = handle
        self._shared = shared
        self._after_batch = after_batch
        self._allows = lru_cache(1024)(settings.allows) if settings.allow else None
        self._loop = asyncio.get_running_loop()
        self._open()
        self._checking = self._loop.call_later(_CHECK_S, self._check)

    def close(self) -> None:
        self._checking.cancel()
        self._close()

    def send(self, packet: bytes, address: Address) -> None:
        try:
            self._socket.sendto(packet, address)
        except OSError as error:
            log.warning("%s: cannot send to %s: %s", self._tally.title, address[0], error.strerror)

    def _open(self) -> None:
        self._interface = self._present_interface()
        self._socket = open_socket(self._tally.title, self._settings, shared=self._shared)
        self._read = reader_for(self._socket)
        self._overflows = 0
        self._loop.add_reader(self._socket, self._drain)

    def _close(self) -> None:
        if self._socket.fileno() >= 0:
            self._loop.remove_reader(self._socket)
            self._socket.close()

    def _drain(self) -> None:
        began_at = now = time.monotonic()
        while (count := self._take_batch(now)) == BATCH:
            if (now := time.monotonic()) - began_at >= _TURN_S:
                break
        self._after_batch(count < BATCH or not has_datagram(self._socket))

    def _take_batch(self, now: float) -> int:
        batch, handle, allows = self._read(), self._handle, self._allows
        self._tally.received += len(batch)
        for packet, sender in batch:
            if allows and not allows(sender[0]):
                self._tally.drop("not_allowed", f"a packet from {sender[0]}, which allow keeps out")
                continue
            try:
                handle(packet, sender, now)
            except MalformedError as error:
                self._tally.drop("malformed", f"a malformed packet from {sender[0]}: {error}")
        return len(batch)

    def _present_interface(self) -> int | None:
        tied = self._shared and is_tied_to_an_interface(self._settings)
        return interface_index(self._settings) if tied else None

    def _check(self) -> None:
        self._checking = self._loop.call_later(_CHECK_S, self._check)
        if (lost := overflows(self._socket) - self._overflows) > 0:
            self._overflows += lost
            self._tally.dropped["overflow"] += lost
            log.warning("%s: %d packets found the receive buffer full", self._tally.title, lost)
        # An interface that is made anew, such as a replugged adapter, is another one to Linux.
        if self._present_interface() not in (None, self._interface):
            self._close()
            try:
                self._open()
            except StartError as error:
                self._interface = None
                log.warning("%s", error)


def live_port(
    settings: Listener, tally: Tally, handle: Handler, after_batch: Callable[[bool], None]
) -> UdpPort:
    """The port of a protocol that carries frames."""
    return UdpPort(settings, tally, handle, shared=True, after_batch=after_batch)
