"""A UDP port that feeds one handler, and counts what it cannot use."""

import asyncio
import logging
import time
from collections.abc import Callable
from functools import lru_cache

from gateway.network.datagrams import BATCH, Address, Datagrams
from gateway.network.udp_socket import (
    interface_index,
    is_tied_to_an_interface,
    open_socket,
    overflows,
)
from gateway.protocols import MalformedError
from gateway.runtime import express
from gateway.runtime.errors import StartError
from gateway.runtime.tally import Tally
from mappings.model.inputs import Listener

__all__ = ["Address", "Handler", "UdpPort"]

log = logging.getLogger(__name__)

Handler = Callable[[bytes, Address, float], None]
Skimmer = Callable[[Datagrams, int, float], int]
"""Takes datagrams that it expects, from a place in a batch on. Gives the first that it leaves."""

_CHECK_S = 2.0
_TURN_S = 0.004
"""After this much reading, other sockets and the timers get their turn."""


class UdpPort:
    __slots__ = (
        "_after_batch", "_allows", "_batch", "_checking", "_handle", "_interface", "_loop",
        "_overflows", "_settings", "_shared", "_skim", "_socket", "_stop_reading", "_tally",
    )  # fmt: skip

    def __init__(
        self,
        settings: Listener,
        tally: Tally,
        handle: Handler,
        *,
        shared: bool,
        after_batch: Callable[[bool, float], None] = lambda *_: None,
        skim: Skimmer = lambda _, at, __: at,
    ) -> None:
        """Raises `StartError`. For `shared`, see `open_socket`.

        `after_batch` is told whether the port has caught up with what waited.
        """
        self._settings = settings
        self._tally = tally
        self._handle = handle
        self._shared = shared
        self._skim = skim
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
        self._batch = Datagrams(self._socket)
        self._overflows = 0
        self._stop_reading = express.add_reader(self._socket, self._drain)

    def _close(self) -> None:
        if self._socket.fileno() >= 0:
            self._stop_reading()
            self._socket.close()

    def _drain(self) -> None:
        batch, skim = self._batch, self._skim
        began_at = now = time.monotonic()
        while count := batch.read():
            self._tally.received += count
            at = skim(batch, 0, now)
            while at < count:
                self._take(*batch.take(at), now)
                at = skim(batch, at + 1, now)
            if count < BATCH or (now := time.monotonic()) - began_at >= _TURN_S:
                break
        self._after_batch(count < BATCH or not batch.has_more(), now)

    def _take(self, packet: bytes, sender: Address, now: float) -> None:
        if self._allows and not self._allows(sender[0]):
            self._tally.drop("not_allowed", f"a packet from {sender[0]}, which allow keeps out")
            return
        try:
            self._handle(packet, sender, now)
        except MalformedError as error:
            self._tally.drop("malformed", f"a malformed packet from {sender[0]}: {error}")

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
