"""Looks up a host's address in a background thread, since a name server may take many seconds."""

import math
import socket
import threading
import weakref
from contextlib import suppress
from ipaddress import ip_address
from typing import Any, NamedTuple

_PAUSE_S = 1.0
_WAIT_S = 0.25
_FIRST_SEARCH_S = 2.0
"""A name that takes longer is reported as not found, until it is."""


class Address(NamedTuple):
    """A resolved socket address, with its family."""

    family: socket.AddressFamily
    sockaddr: tuple[Any, ...]

    @property
    def ip(self) -> str:
        return str(self.sockaddr[0])


def find(host: str, port: int) -> Address | None:
    """Looks up a host, and blocks until the answer comes. None if it is not found."""
    if "@" in host or "\0" in host:  # a password must not reach a name server
        return None
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError):
        return None
    # Most controllers listen on IPv4 alone, even if their name has both kinds of address.
    return min(
        (Address(family, sockaddr) for family, _, _, _, sockaddr in found),
        key=lambda each: (each.family != socket.AF_INET, ip_address(each.ip).is_link_local),
    )


class Lookup:
    """One host's address, which is looked up again in the background on request."""

    def __init__(self, host: str, port: int) -> None:
        self._host, self._port = host, port
        self._thread: threading.Thread | None = None
        self._asked_at, self._first_asked_at = -math.inf, math.inf
        self._has_searched = False
        self.address: Address | None = None
        """The last address found. It stays when a later search fails."""
        self._is_name = True
        with suppress(ValueError):
            self.address, self._is_name = find(str(ip_address(host)), port), False

    @property
    def is_searching(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def begin(self, now: float) -> None:
        """Starts the first search, and waits a moment for it, unless another is already slow."""
        if self._is_name and not self.address and not self._thread:
            is_slow = any(each.is_searching for each in _lookups.values())
            self.refresh(now)
            if self._thread and not is_slow:
                self._thread.join(_WAIT_S)

    def refresh(self, now: float) -> None:
        """Starts a search, unless one is under way or has just been made."""
        if self._is_name and not self.is_searching and now - self._asked_at >= _PAUSE_S:
            thread = threading.Thread(target=self._search, name="lookup", daemon=True)
            thread.start()
            self._thread, self._asked_at = thread, now
            self._first_asked_at = min(self._first_asked_at, now)

    def has_failed(self, now: float) -> bool:
        """Whether it has had time to find an address, and has none."""
        is_overdue = now - self._first_asked_at >= _FIRST_SEARCH_S
        return (self._has_searched or is_overdue or not self._is_name) and not self.address

    def _search(self) -> None:
        self.address = find(self._host, self._port) or self.address
        self._has_searched = True


_lookups: weakref.WeakValueDictionary[tuple[str, int], Lookup] = weakref.WeakValueDictionary()


def lookup_of(host: str, port: int) -> Lookup:
    """The look-up that all who use this host share, so that they change address together."""
    return _lookups.get((host, port)) or _lookups.setdefault((host, port), Lookup(host, port))
