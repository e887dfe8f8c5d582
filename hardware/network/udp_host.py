"""Sends to a UDP host, and reports without flapping whether it is reachable."""

import errno
import os
import socket
import sys
import threading
import time
import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from hardware.network.lookup import Address, Lookup
from hardware.network.presence import NO_ANSWER, NO_NAME, Absence, Presence, absence_from

# Each is well under the second after which a strip's write counts as hanging.
_SEND_TIMEOUT_S = 0.5
_LOOKUP_WAIT_S = 0.25
_FIRST_LOOKUP_S = 2.0
"""A name that takes longer is reported as not found, until it is."""

# Without these, Linux keeps "host unreachable" from a UDP socket: see ip(7) and ipv6(7).
_RECVERR = {socket.AF_INET: (socket.IPPROTO_IP, 11), socket.AF_INET6: (socket.IPPROTO_IPV6, 25)}
_ONE_PACKET_LOST = (errno.ENOBUFS, errno.EMSGSIZE)  # a full queue; a path's MTU, now learnt


def _unanswered() -> set[str]:
    """The IPv4 neighbours that have not answered ARP, which Linux lists with no flags."""
    try:
        rows = [row.split() for row in Path("/proc/net/arp").read_text("latin-1").splitlines()]
    except OSError:
        return set()
    answered = {address for address, _, flags, *_ in rows if flags != "0x0"}
    return {address for address, *_ in rows} - answered


_Packets = TypeVar("_Packets")


class HostSocket(ABC, Generic[_Packets]):
    """A UDP socket to one host, which is replaced after an error. Any thread may send.

    The socket stays open for as long as this object lives, since ICMP errors come late.
    """

    lookup_wait_s: ClassVar[float]
    _all: ClassVar[weakref.WeakSet["HostSocket[Any]"]] = weakref.WeakSet()
    _lock = threading.Lock()
    """One for all sockets, since they share errors. A send that goes well does not take it."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self._presence = Presence()
        self._socket: socket.socket | None = None
        self._address: Address | None = None
        self._first_send_at: float | None = None
        with self._lock:
            self._all.add(self)

    def send(self, packets: _Packets) -> Absence | None:
        """Sends the packets, even to an absent host. Returns why it counts as absent, or None."""
        sock = self._socket
        if sock is None or self._presence.absence:
            sock = self._prepare(time.monotonic())
        if sock:
            try:
                self._transmit(sock, packets)
            except OSError as error:
                with self._lock:
                    # Another thread may have met the same, and closed the socket already.
                    if sock is self._socket and error.errno not in _ONE_PACKET_LOST:
                        self._mark_absent(self._absence_from(error), time.monotonic())
        return self._presence.absence

    @abstractmethod
    def _set_up(self, sock: socket.socket, address: Address) -> None:
        """Sets up a new socket. Raises OSError."""

    @abstractmethod
    def _transmit(self, sock: socket.socket, packets: _Packets) -> None:
        """Sends the packets on the socket. Raises OSError."""

    def _absence_from(self, error: OSError) -> Absence:
        return absence_from(error)

    def _prepare(self, now: float) -> socket.socket | None:
        with self._lock:
            if self._first_send_at is None:
                self._first_send_at = now
                self._lookup.refresh(now)
            may_be_slow = now - self._first_send_at < _FIRST_LOOKUP_S
        self._lookup.wait(self.lookup_wait_s)
        with self._lock:
            now, searching = time.monotonic(), self._lookup.is_searching
            if address := self._lookup.address:
                self._collect_error(now)
                self._connect(address, now)
            elif not (searching and may_be_slow):
                self._mark_absent(NO_NAME, now)
            if self._socket:
                self._presence.sending(now)
            return self._socket

    def _collect_error(self, now: float) -> None:
        code = self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) if self._socket else 0
        if code and code not in _ONE_PACKET_LOST:
            self._mark_absent(absence_from(OSError(code, os.strerror(code))), now)

    def _connect(self, address: Address, now: float) -> None:
        if address != self._address:
            self._address = address
            self._presence.moved()
            self._close_socket()
        if self._socket:
            return
        try:
            sock = socket.socket(address.family, socket.SOCK_DGRAM)
            self._close = weakref.finalize(self, sock.close)
            self._socket = sock
            if sys.platform == "linux":
                sock.setsockopt(*_RECVERR[address.family], 1)
            self._set_up(sock, address)
        except OSError as error:
            self._mark_absent(self._absence_from(error), now)

    def _mark_absent(self, absence: Absence, now: float) -> None:
        """Marks the host absent, and closes the socket in case either address has changed."""
        self._presence.note_error(absence, now)
        self._close_socket()
        self._lookup.refresh(now)
        if absence == NO_ANSWER:
            self._mark_unanswered_hosts(now)

    def _mark_unanswered_hosts(self, now: float) -> None:
        """Marks every other host absent that has not answered ARP.

        Linux makes 50 ICMP errors at a time (icmp_msgs_burst). Hosts that are off together time out
        together, so the errors for the first can leave none for the rest.
        """
        unanswered = _unanswered()
        for other in self._all:
            if other._socket and other._address and other._address.sockaddr[0] in unanswered:
                other._presence.note_error(NO_ANSWER, now)

    def _close_socket(self) -> None:
        if self._socket:
            self._socket = None
            self._close()


class UdpHost(HostSocket[Iterable[bytes]]):
    """A host's socket for strips outside any sync group, whose writes may wait a little."""

    lookup_wait_s = _LOOKUP_WAIT_S

    def __init__(self, host: str, port: int) -> None:
        super().__init__(Lookup(host, port))

    def _set_up(self, sock: socket.socket, address: Address) -> None:
        sock.settimeout(_SEND_TIMEOUT_S)
        sock.connect(address.sockaddr)

    def _transmit(self, sock: socket.socket, packets: Iterable[bytes]) -> None:
        for packet in packets:
            try:
                sock.send(packet)
            except OSError as error:
                if error.errno not in _ONE_PACKET_LOST:
                    raise


_in_use: weakref.WeakValueDictionary[tuple[str, int], UdpHost] = weakref.WeakValueDictionary()


def udp_host(host: str, port: int) -> UdpHost:
    """The shared socket for a host.

    Hosts limit their ICMP errors, so separate ones would miss some.
    """
    return _in_use.setdefault((host.lower(), port), UdpHost(host, port))
