"""Listens to one protocol, without taking a packet from any other program.

Of several sockets on a port, the newest gets all the unicast. So the port is bound only if it is
free. Otherwise the gateway that has it is asked. Failing that, sockets are bound to multicast and
broadcast addresses, which get copies and never any unicast.
"""

import errno
import selectors
import socket
import time
from collections.abc import Collection, Iterable
from contextlib import ExitStack, closing, suppress
from functools import partial
from ipaddress import IPv4Address

from gateway.cli.doctor.sockets import holders, sockets_on
from gateway.cli.monitor.remote import NoAnswerError, Remote
from gateway.cli.monitor.streams import DISCOVERY_UNIVERSE, Stream, Streams
from gateway.network.interfaces import broadcast_addresses, interfaces
from gateway.network.multicast import Memberships
from gateway.network.udp_socket import RECEIVE_BUFFER_BYTES, is_taken
from gateway.protocols.sacn import multicast_group
from hardware.machine import Machine
from mappings.addresses import Protocol
from mappings.model.inputs import Listener

MAX_GROUPS = 512

_LOOPBACK = IPv4Address("127.0.0.1")
_BATCH = 256
_MAX_DATAGRAM = 2048


class Tap:
    """One protocol's streams, heard in the best way that its port allows just now."""

    def __init__(
        self,
        protocol: Protocol,
        settings: Listener,
        universes: Collection[int],
        remote: Remote,
        selector: selectors.BaseSelector,
    ) -> None:
        """`universes` are the sACN groups to join. Raises `OSError`, as `streams` may."""
        self.protocol = protocol
        self.status = ""
        """How it listens now, and what it misses that way."""
        self._settings = settings
        self._universes = set(universes)
        self._remote = remote
        self._selector = selector
        self._heard = Streams(protocol)
        self._open()

    def close(self) -> None:
        self._stack.close()

    def streams(self) -> list[Stream]:
        if self._port_users() != self._users:  # a gateway has started or stopped
            self.close()
            self._open()
        port, why = self._settings.port, ""
        if self._may_be_a_gateway:
            try:
                streams = self._remote.streams(self.protocol)
            except NoAnswerError as error:
                why = f", and {error}"
            else:
                self.status = "as the running gateway hears it, with its merged levels"
                return streams
        copies = "multicast" if self.protocol == "sacn" else "broadcast"
        self.status = f"{copies} only, since port {port} is in use{why}"
        try:
            self._listen_to_groups()
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
            self.status = f"not heard, since a program keeps port {port} to itself{why}"
        if self._has_the_port:
            self.status = f"listening on port {port}"
        self.status += self._join_failure
        return self._heard.alive(time.monotonic())

    def _open(self) -> None:
        bind, port = self._settings.bind, self._settings.port
        host = str(bind) if bind.is_loopback else "0.0.0.0"
        self._stack, self._join_failure = ExitStack(), ""
        self._bound: set[str] = set()
        self._memberships = [
            self._stack.enter_context(closing(Memberships(interface)))
            for interface in interfaces()
            if interface.multicast
        ]
        self._has_the_port, self._may_be_a_gateway = not is_taken(host, port), False
        if self._has_the_port:
            self._bind([host])
        else:
            others = holders(Machine(), "udp", IPv4Address(host), port)
            self._may_be_a_gateway = not others or any(o.is_a_gateway or not o.pid for o in others)
        self._users = self._port_users()

    def _port_users(self) -> set[str]:
        bind = self._settings.bind if self._settings.bind.is_loopback else _LOOPBACK
        return set(sockets_on(Machine(), "udp", bind, self._settings.port))

    def _listen_to_groups(self) -> None:
        if self._settings.bind.is_loopback:
            return
        if self.protocol == "sacn":
            room = max(MAX_GROUPS - len(self._universes), 0)
            self._universes.update(sorted(self._heard.announced - self._universes)[:room])
            self._heard.announced.clear()
            addresses = set(map(multicast_group, (*self._universes, DISCOVERY_UNIVERSE)))
            for memberships in self._memberships:
                if failure := memberships.keep(addresses):
                    self._join_failure = f"; {failure}"
        else:
            addresses = broadcast_addresses()
        if not self._has_the_port:
            self._bind(addresses - self._bound)

    def _bind(self, addresses: Iterable[str]) -> None:
        for address in addresses:
            receiver = socket.socket(type=socket.SOCK_DGRAM)
            try:
                receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
                receiver.bind((address, self._settings.port))
            except OSError:
                receiver.close()
                raise
            self._stack.enter_context(receiver)
            self._bound.add(address)
            with suppress(OSError):
                receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
            receiver.setblocking(False)
            self._selector.register(receiver, selectors.EVENT_READ, partial(self._drain, receiver))
            self._stack.callback(self._selector.unregister, receiver)

    def _drain(self, receiver: socket.socket) -> None:
        with suppress(OSError):  # nothing left
            for _ in range(_BATCH):
                packet, (address, _) = receiver.recvfrom(_MAX_DATAGRAM)
                self._heard.receive(packet, address, time.monotonic())
