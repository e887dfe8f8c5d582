"""Looks up a host's address in a background thread, since a name server may take many seconds."""

import math
import socket
import threading
import time
from ipaddress import ip_address
from typing import Any, NamedTuple

_PAUSE_S = 1.0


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
        self._asked_at = -math.inf
        self.address: Address | None = None
        """The last address found. It stays when a later search fails."""

    @property
    def is_searching(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def refresh(self, now: float) -> None:
        """Starts a search, unless one is under way or has just been made."""
        if not self.is_searching and now - self._asked_at >= _PAUSE_S:
            thread = threading.Thread(target=self._search, name="lookup", daemon=True)
            thread.start()
            self._thread, self._asked_at = thread, now

    def wait(self, timeout_s: float) -> None:
        """Blocks until the search ends, or until it has run for `timeout_s`."""
        if self._thread:
            self._thread.join(min(timeout_s, self._asked_at + timeout_s - time.monotonic()))

    def _search(self) -> None:
        self.address = find(self._host, self._port) or self.address
