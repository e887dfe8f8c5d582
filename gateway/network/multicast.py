"""Membership of any number of multicast groups.

Linux lets one socket join 20 groups by default, but gives a listening socket the packets of every
group that the machine has joined. So sockets that are never read hold the memberships, and the one
listening socket sees each packet once.
"""

import errno
import logging
import socket
from dataclasses import dataclass, field

from gateway.network.interfaces import Interface

log = logging.getLogger(__name__)

_NO_ROOM = (errno.ENOBUFS, errno.ENOMEM, errno.ETOOMANYREFS)


@dataclass
class _Holder:
    socket: socket.socket
    groups: set[str] = field(default_factory=set)
    is_full: bool = False


class Memberships:
    """The groups joined on one interface."""

    def __init__(self, interface: Interface) -> None:
        self._interface = interface
        self._holders: list[_Holder] = []

    def keep(self, groups: set[str]) -> None:
        """Joins and leaves as needed. What fails is tried again at the next call."""
        try:
            for holder in self._holders:
                for group in holder.groups - groups:
                    holder.groups.remove(group)
                    holder.is_full = False
                    self._request(holder, socket.IP_DROP_MEMBERSHIP, group)
            for group in groups.difference(*(holder.groups for holder in self._holders)):
                self._join(group)
        except OSError as error:
            log.warning("Cannot join multicast on %s: %s", self._interface.name, error.strerror)

    def close(self) -> None:
        for holder in self._holders:
            holder.socket.close()

    def _join(self, group: str) -> None:
        while True:
            holder = self._holder_with_room()
            try:
                self._request(holder, socket.IP_ADD_MEMBERSHIP, group)
            except OSError as error:
                if error.errno not in _NO_ROOM or not holder.groups:
                    raise
                holder.is_full = True
            else:
                holder.groups.add(group)
                return

    def _holder_with_room(self) -> _Holder:
        for holder in self._holders:
            if not holder.is_full:
                return holder
        self._holders.append(_Holder(socket.socket(type=socket.SOCK_DGRAM)))
        return self._holders[-1]

    def _request(self, holder: _Holder, option: int, group: str) -> None:
        request = socket.inet_aton(group) + socket.inet_aton(self._interface.addresses[0])
        holder.socket.setsockopt(socket.IPPROTO_IP, option, request)
