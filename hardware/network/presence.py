"""Judges from ICMP errors whether a UDP host is reachable. It has no socket or clock.

Nothing answers a packet that arrives, and the ICMP error (the "complaint") for one that does not
comes late, or is skipped. So a send that succeeds proves nothing. A host counts as back only once a
packet that would have drawn an error has gone without one for long enough.
"""

import errno
import math
from typing import NamedTuple

from hardware.errors import TOO_MANY_FILES

_ERROR_GAP_S = 1.1  # Linux sends one ICMP error a second (icmp_ratelimit)
_TURN_S = _ERROR_GAP_S + 1.0  # until the next error can come, and then until a keep-alive
_ROUND_TRIP_S = 0.5
_SEARCH_S = 3.5  # ARP and neighbour discovery give up after three tries, a second apart


class Absence(NamedTuple):
    """Why a host cannot be reached, and how long the error that says so takes to come."""

    text: str
    """The cause and the cure."""
    error_delay_s: float = _SEARCH_S


NO_NAME = Absence("its name cannot be found. Check host and that it is on, or give its address.")
REFUSED = Absence("its port is closed. Check port, and that it is set to receive.", _ROUND_TRIP_S)
NO_ANSWER = Absence("nothing answers at its address. Check host, and that it is on.")
_NO_ROUTE = Absence("this machine has no route to it. Check host, and this machine's network.")
_BY_ERRNO = {
    errno.ECONNREFUSED: REFUSED,
    errno.EHOSTUNREACH: NO_ANSWER,
    errno.EHOSTDOWN: NO_ANSWER,
    errno.ENETUNREACH: _NO_ROUTE,
    errno.ENETDOWN: _NO_ROUTE,
    errno.EADDRNOTAVAIL: _NO_ROUTE,
    errno.EACCES: Absence("it is a broadcast address, or a firewall forbids it. Check host."),
    errno.EMFILE: Absence(f"this gateway has too many open files. {TOO_MANY_FILES}"),
}


def absence_from(error: OSError) -> Absence:
    other = Absence(f"{error.strerror or error}. Check host, and any firewall.")
    return _BY_ERRNO.get(error.errno or 0, other)


class Presence:
    """Tracks whether one host is reachable. `absence` is None while it is."""

    def __init__(self, absence: Absence | None = None) -> None:
        """An `absence` is one from the host's last address. Of this one, nothing is known yet."""
        self.absence = absence and absence._replace(error_delay_s=_SEARCH_S)
        self.quiet_until = -math.inf
        """Nothing may be sent until then."""
        self._probed_at = -math.inf
        self._sent_at = -math.inf
        self._error_possible_at = -math.inf
        self._back_at = math.inf

    def note_error(self, absence: Absence, now: float) -> None:
        """Notes an error, after which the host counts as absent."""
        # An error is noticed only at the next send, but it was caused by an earlier one.
        self._error_possible_at = (self._sent_at if self.absence else now) + _ERROR_GAP_S
        self.absence, self._back_at = absence, math.inf

    def give_way(self, others: list["Presence"], now: float) -> None:
        """Follows an error, for a port of a host whose other ports are sent to as well.

        They share the host's limit on errors. So the absent ones take turns, or the port that is
        sent the most would draw every error, and the others would seem to be back.
        """
        absent = [each for each in others if each.absence]
        for other in absent:
            other._error_possible_at = max(other._error_possible_at, now + _ERROR_GAP_S)
            if other._probed_at >= self.quiet_until:  # this port may have drawn its error first
                other._back_at = math.inf
        if absent:
            self.quiet_until = now + _TURN_S * len(absent)

    def seems_back(self, now: float) -> bool:
        return now >= self._back_at

    def sending(self, now: float) -> None:
        """Notes a send to an absent host. Call it before each, after `note_error` for any error."""
        self._sent_at = now
        if self.absence and self.seems_back(now):
            self.absence = None
        elif self.absence and now >= self._error_possible_at and self._back_at == math.inf:
            self._probed_at, self._back_at = now, now + self.absence.error_delay_s
