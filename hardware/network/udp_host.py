"""Sends to a UDP host, and reports without flapping whether it is reachable."""

import os
import socket
import sys
import threading
import time
import weakref
from ipaddress import ip_address
from pathlib import Path
from typing import ClassVar

from hardware.network.lookup import Address
from hardware.network.mmsg import ONE_PACKET_LOST, LinkBusyError, Sendable
from hardware.network.presence import NO_ANSWER, REFUSED, Absence, Presence, absence_from
from hardware.network.route import NoNetworkError, Route, no_network

# Without these, Linux keeps "host unreachable" from a UDP socket: see ip(7) and ipv6(7).
_RECVERR = {socket.AF_INET: (socket.IPPROTO_IP, 11), socket.AF_INET6: (socket.IPPROTO_IPV6, 25)}
_NO_NETWORK_RETRY_S = 0.5
"""Listing the interfaces for every frame would take the time of other strips."""


def _unanswered() -> set[str]:
    """The IPv4 neighbours that have not answered ARP, which Linux lists with no flags."""
    try:
        rows = [row.split() for row in Path("/proc/net/arp").read_text("latin-1").splitlines()]
    except OSError:
        return set()
    answered = {address for address, _, flags, *_ in rows if flags != "0x0"}
    return {address for address, *_ in rows} - answered


class UdpHost:
    """A UDP socket to one address and port, or to a whole network. It is replaced after an error.

    It stays open between sends, since ICMP errors come late.
    """

    _all: ClassVar[weakref.WeakSet["UdpHost"]] = weakref.WeakSet()
    _lock = threading.Lock()
    """One for all sockets, since they share errors. A send that goes well does not take it."""

    def __init__(self, route: Route, address: Address, absence: Absence | None = None) -> None:
        """`absence` is the host's at its last address. It holds until this one has proved good."""
        self.route, self.address = route, address
        self._presence = Presence(absence)
        self._socket: socket.socket | None = None
        self._retry_at = 0.0
        with self._lock:
            self._all.add(self)

    @property
    def absence(self) -> Absence | None:
        """Why the host counts as absent, if it does."""
        return self._presence.absence

    def send(self, packets: Sendable) -> None:
        """Sends the packets, even to an absent host. Raises LinkBusyError."""
        sock = self._socket
        if sock is None or self._presence.absence:
            sock = self._prepare(time.monotonic())
        if sock:
            try:
                packets.send(sock)
            except LinkBusyError:
                raise
            except OSError as error:
                with self._lock:
                    if sock is self._socket:  # or another thread has closed it meanwhile
                        self._mark_absent(self._absence_from(error), time.monotonic())

    def forget(self) -> None:
        """Drops what is known of the host, which a long silence has outdated."""
        with self._lock:
            self._collect_error(time.monotonic())
            self._presence = Presence()

    def leave_link_local(self) -> None:
        """Gives up a link-local address for a better one, which DHCP may bring after the start."""
        with self._lock:
            if self._socket and self.route.chooses_network:
                local = self._socket.getsockname()[0]
                is_link_local = ip_address(local).is_link_local
                if is_link_local and self.route.local_address(self.address) not in (local, None):
                    self._close_socket()

    def close(self) -> None:
        with self._lock:
            self._close_socket()
            self._all.discard(self)

    def _prepare(self, now: float) -> socket.socket | None:
        if now < self._retry_at or now < self._presence.quiet_until:
            return None
        with self._lock:
            self._collect_error(now)
            if self._presence.seems_back(now):
                for other in self._other_ports():
                    other._collect_error(now)
            if not self._socket:
                self._open(now)
            if self._socket:
                self._presence.sending(now)
            return self._socket

    def _collect_error(self, now: float) -> None:
        code = self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) if self._socket else 0
        if code and code not in ONE_PACKET_LOST:
            self._mark_absent(absence_from(OSError(code, os.strerror(code))), now)

    def _open(self, now: float) -> None:
        try:
            sock = socket.socket(self.address.family, socket.SOCK_DGRAM)
            self._close = weakref.finalize(self, sock.close)
            self._socket = sock
            if sys.platform == "linux":
                sock.setsockopt(*_RECVERR[self.address.family], 1)
            self.route.set_up(sock, self.address)
        except OSError as error:
            if isinstance(error, NoNetworkError):
                self._retry_at = now + _NO_NETWORK_RETRY_S
            self._mark_absent(self._absence_from(error), now)

    def _absence_from(self, error: OSError) -> Absence:
        if isinstance(error, NoNetworkError) or not self.route.host:
            return Absence(" ".join(no_network(self.route.interface)), error_delay_s=0)
        return absence_from(error)

    def _mark_absent(self, absence: Absence, now: float) -> None:
        """Marks the host absent, and closes the socket in case our own address has changed."""
        self._presence.note_error(absence, now)
        self._close_socket()
        if absence == NO_ANSWER:
            self._mark_unanswered_hosts(now)
        elif absence == REFUSED and (others := self._other_ports()):
            self._presence.give_way([each._presence for each in others], now)

    def _other_ports(self) -> list["UdpHost"]:
        """The sockets that share this one's ICMP errors, which Linux rations except on loopback."""
        if ip_address(ip := self.address.ip).is_loopback:
            return []
        return [each for each in self._all if each.address.ip == ip and each is not self]

    def _mark_unanswered_hosts(self, now: float) -> None:
        """Marks every other host absent that has not answered ARP.

        Linux makes 50 ICMP errors at a time (icmp_msgs_burst). Hosts that are off together time out
        together, so the errors for the first can leave none for the rest.
        """
        unanswered = _unanswered()
        for other in self._all:
            if other._socket and other.address.ip in unanswered:
                other._presence.note_error(NO_ANSWER, now)

    def _close_socket(self) -> None:
        if self._socket:
            self._socket = None
            self._close()
