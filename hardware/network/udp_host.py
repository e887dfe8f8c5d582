"""Sends to a UDP host, and says steadily whether it is there."""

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
from hardware.network.presence import NO_ANSWER, NO_NAME, Absence, Presence, absence_behind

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
        rows = [line.split() for line in Path("/proc/net/arp").read_text("latin-1").splitlines()]
    except OSError:
        return set()
    answered = {address for address, _, flags, *_ in rows if flags != "0x0"}
    return {address for address, *_ in rows} - answered


_Packets = TypeVar("_Packets")


class HostSocket(ABC, Generic[_Packets]):
    """Any thread may send. Its socket lasts while it does, since complaints come late."""

    lookup_wait_s: ClassVar[float]
    _all: ClassVar[weakref.WeakSet["HostSocket[Any]"]] = weakref.WeakSet()
    _lock = threading.Lock()
    """One for all lines, since they pass complaints on. A send that goes well does not take it."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self._presence = Presence()
        self._socket: socket.socket | None = None
        self._address: Address | None = None
        self._first_send_at: float | None = None
        with self._lock:
            self._all.add(self)

    def send(self, packets: _Packets) -> Absence | None:
        """Sends even to an absent host, and returns why it still counts as one."""
        line = self._socket
        if line is None or self._presence.absence:
            line = self._prepare(time.monotonic())
        if line:
            try:
                self._transmit(line, packets)
            except OSError as error:
                with self._lock:
                    # Another thread may have met the same, and hung up already.
                    if line is self._socket and error.errno not in _ONE_PACKET_LOST:
                        self._give_up(self._absence_behind(error), time.monotonic())
        return self._presence.absence

    @abstractmethod
    def _aim(self, line: socket.socket, address: Address) -> None:
        """Sets up a new socket. Raises OSError."""

    @abstractmethod
    def _transmit(self, line: socket.socket, packets: _Packets) -> None:
        """Raises OSError."""

    def _absence_behind(self, error: OSError) -> Absence:
        return absence_behind(error)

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
                self._collect_complaint(now)
                self._connect(address, now)
            elif not (searching and may_be_slow):
                self._give_up(NO_NAME, now)
            if self._socket:
                self._presence.sending(now)
            return self._socket

    def _collect_complaint(self, now: float) -> None:
        code = self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) if self._socket else 0
        if code and code not in _ONE_PACKET_LOST:
            self._give_up(absence_behind(OSError(code, os.strerror(code))), now)

    def _connect(self, address: Address, now: float) -> None:
        if address != self._address:
            self._address = address
            self._presence.moved()
            self._hang_up()
        if self._socket:
            return
        try:
            line = socket.socket(address.family, socket.SOCK_DGRAM)
            self._close = weakref.finalize(self, line.close)
            self._socket = line
            if sys.platform == "linux":
                line.setsockopt(*_RECVERR[address.family], 1)
            self._aim(line, address)
        except OSError as error:
            self._give_up(self._absence_behind(error), now)

    def _give_up(self, absence: Absence, now: float) -> None:
        """The next send gets a new socket, in case either machine's address has changed."""
        self._presence.complained(absence, now)
        self._hang_up()
        self._lookup.refresh(now)
        if absence == NO_ANSWER:
            self._pass_on(now)

    def _pass_on(self, now: float) -> None:
        """Linux makes 50 complaints at a time (icmp_msgs_burst). Hosts that are off together are
        given up together, so those about the first can leave none for the rest."""
        unanswered = _unanswered()
        for other in self._all:
            if other._socket and other._address and other._address.sockaddr[0] in unanswered:
                other._presence.complained(NO_ANSWER, now)

    def _hang_up(self) -> None:
        if self._socket:
            self._socket = None
            self._close()


class UdpHost(HostSocket[Iterable[bytes]]):
    """For a strip outside any sync group, whose write may wait a little."""

    lookup_wait_s = _LOOKUP_WAIT_S

    def __init__(self, host: str, port: int) -> None:
        super().__init__(Lookup(host, port))

    def _aim(self, line: socket.socket, address: Address) -> None:
        line.settimeout(_SEND_TIMEOUT_S)
        line.connect(address.sockaddr)

    def _transmit(self, line: socket.socket, packets: Iterable[bytes]) -> None:
        for packet in packets:
            try:
                line.send(packet)
            except OSError as error:
                if error.errno not in _ONE_PACKET_LOST:
                    raise


_in_use: weakref.WeakValueDictionary[tuple[str, int], UdpHost] = weakref.WeakValueDictionary()


def udp_host(host: str, port: int) -> UdpHost:
    """One for all who send there: a host rations its complaints, so each would hear only some."""
    return _in_use.setdefault((host.lower(), port), UdpHost(host, port))
