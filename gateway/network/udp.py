"""A UDP port that feeds one handler, and counts what it cannot use."""

import asyncio
import logging
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import lru_cache, partial

from gateway.network.datagrams import ANY_HEAD_BYTES, BATCH, Address, Datagrams
from gateway.network.intake import Handler, Intake, RepeatTaker
from gateway.network.return_path import CONTROL_BYTES, IP_PKTINFO, ReturnPath, return_path
from gateway.network.udp_socket import (
    interface_index,
    is_tied_to_an_interface,
    open_broadcast_sockets,
    open_socket,
    overflows,
    shares_unicast,
)
from gateway.protocols import MalformedError
from gateway.runtime.errors import StartError
from gateway.runtime.input_stats import InputStats
from mappings.model.inputs import Listener

__all__ = ["Address", "Handler", "UdpPort"]

log = logging.getLogger(__name__)

_CHECK_S = 2.0
_MAX_DATAGRAM = 65_536


class UdpPort:
    """A listening UDP socket, which is reopened if its interface is replaced."""

    def __init__(
        self,
        settings: Listener,
        stats: InputStats,
        handle: Handler,
        *,
        shared: bool,
        traced: bool = False,
        after_batch: Callable[[bool, float], None] = lambda *_: None,
        repeats: RepeatTaker | None = None,
    ) -> None:
        """Opens the port, or raises `StartError`. For `shared`, see `open_socket`.

        `after_batch` is told whether the port has caught up with what waited. Only a `traced` port
        knows the `return_path`. One with `repeats` skips levels to catch up.
        """
        self._settings = settings
        self._stats = stats
        self._handle = handle
        self._shared = shared
        self._traced = traced and sys.platform == "linux"
        self._new_intake = partial(Intake, after_batch=after_batch, repeats=repeats)
        self._head_bytes = repeats.shape.size if repeats else ANY_HEAD_BYTES
        self._skipped = stats.dropped["overload"]
        self._allows = lru_cache(1024)(settings.allows) if settings.allow else None
        self._loop = asyncio.get_running_loop()
        self._open()
        self._checking = self._loop.call_later(_CHECK_S, self._check)

    def close(self) -> None:
        self._checking.cancel()
        self._opened.close()
        self._handle = lambda *_: None  # one that answers refers to us, and a frozen cycle stays

    def return_path(self, peer: str) -> ReturnPath | None:
        """How to answer the packet that is being handled."""
        return return_path(self._batch.control, peer) if self._traced else None

    def send(self, packet: bytes, address: Address, way: ReturnPath | None = None) -> None:
        try:
            if way:
                way.send(self._socket, packet, address)
            else:
                self._socket.sendto(packet, address)
        except OSError as error:
            self._stats.notice(f"cannot send to {address[0]}: {error.strerror}")

    def _open(self) -> None:
        self._interface = self._present_interface()
        self._socket = open_socket(self._stats.title, self._settings, shared=self._shared)
        if self._traced:
            self._socket.setsockopt(socket.IPPROTO_IP, IP_PKTINFO, True)
        self._batch = Datagrams(
            self._socket,
            head_bytes=self._head_bytes,
            control_bytes=CONTROL_BYTES if self._traced else 0,
        )
        self._overflows = 0
        self._opened = ExitStack()
        intake = self._new_intake(self._batch, self._stats, self._take)
        self._opened.callback(intake.close)
        self._read(self._socket, intake.take_turn)
        if self._shared:
            self._warn_if_port_is_shared()
        elif is_tied_to_an_interface(self._settings):
            try:
                for each in open_broadcast_sockets(self._settings):
                    self._read(each, partial(self._drain_broadcast, each))
            except OSError as error:
                self._stats.notice(f"cannot hear broadcast: {error.strerror}. Leave out bind")

    def _read(self, opened: socket.socket, drain: Callable[[], None]) -> None:
        self._opened.enter_context(opened)
        self._loop.add_reader(opened, drain)
        self._opened.callback(self._loop.remove_reader, opened)

    def _drain_broadcast(self, opened: socket.socket) -> None:
        with suppress(BlockingIOError):
            for _ in range(BATCH):
                packet, sender = opened.recvfrom(_MAX_DATAGRAM)
                self._stats.received += 1
                self._take(packet, sender, time.monotonic())

    def _take(self, packet: bytes, sender: Address, now: float) -> None:
        if self._allows and not self._allows(sender[0]):
            self._stats.drop("not_allowed", f"a packet from {sender[0]}, which allow keeps out")
            return
        try:
            self._handle(packet, sender, now)
        except MalformedError as error:
            self._stats.drop("malformed", f"a malformed packet from {sender[0]}: {error}")

    def _present_interface(self) -> int | None:
        return interface_index(self._settings) if is_tied_to_an_interface(self._settings) else None

    def _warn_if_port_is_shared(self) -> None:
        if shares_unicast(self._socket):
            self._stats.notice(
                f"another program also uses port {self._settings.port}, and unicast reaches only "
                "one of us. Start it before the gateway, or have it send by broadcast or multicast"
            )

    def _check(self) -> None:
        self._checking = self._loop.call_later(_CHECK_S, self._check)
        if (lost := overflows(self._socket) - self._overflows) > 0:
            self._overflows += lost
            self._stats.dropped["overflow"] += lost
            log.warning("%s: %d packets found the receive buffer full", self._stats.title, lost)
        if self._stats.dropped["overload"] > self._skipped:
            self._skipped = self._stats.dropped["overload"]
            self._stats.notice(
                "packets came faster than this machine could follow, so it skipped frames. "
                "If that goes on, lower the sender's frame rate"
            )
        if self._shared:
            self._warn_if_port_is_shared()
        # An interface that is created again, such as a replugged adapter, is another one to Linux.
        if self._present_interface() not in (None, self._interface):
            self._opened.close()
            try:
                self._open()
            except StartError as error:
                self._interface = None
                log.warning("%s", error)
