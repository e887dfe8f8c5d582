"""Membership of any number of multicast groups.

Linux lets one socket join 20 groups by default, but gives a listening socket the packets of every
group that the machine has joined. So sockets that are never read hold the memberships, and the one
listening socket sees each packet once.
"""

import errno
import resource
import socket
from contextlib import suppress
from dataclasses import dataclass, field

from gateway.network.interfaces import Interface

_NO_ROOM = (errno.ENOBUFS, errno.ENOMEM, errno.ETOOMANYREFS)
_SPARE_FILES = 256
"""Left for the strips, the listeners and their clients."""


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

    def keep(self, groups: set[str]) -> str | None:
        """Joins and leaves to be in just these groups.

        Returns what failed; the next call retries.
        """
        try:
            for holder in self._holders:
                for group in holder.groups - groups:
                    holder.groups.remove(group)
                    holder.is_full = False
                    self._request(holder, socket.IP_DROP_MEMBERSHIP, group)
            for group in sorted(groups.difference(*(holder.groups for holder in self._holders))):
                self._join(group)
        except OSError as error:
            cause = f"cannot join every multicast group on {self._interface.name}"
            cure = "Send by unicast, name one interface, or raise net.ipv4.igmp_max_memberships"
            return f"{cause}: {error.strerror}. {cure}"
        return None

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
        self._holders.append(_Holder(_spare_socket()))
        return self._holders[-1]

    def _request(self, holder: _Holder, option: int, group: str) -> None:
        request = socket.inet_aton(group) + socket.inet_aton(self._interface.addresses[0])
        holder.socket.setsockopt(socket.IPPROTO_IP, option, request)


def _spare_socket() -> socket.socket:
    """Opens a socket, but never with the last of the files that the process may open.

    It raises the limit on open files if it must and may.
    """
    opened = socket.socket(type=socket.SOCK_DGRAM)
    limit, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if not 0 <= limit <= opened.fileno() + min(_SPARE_FILES, limit // 2):
        return opened
    if limit != ceiling:
        with suppress(OSError, ValueError):
            wanted = 2 * limit if ceiling == resource.RLIM_INFINITY else min(2 * limit, ceiling)
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
            return opened
    opened.close()
    raise OSError(errno.EMFILE, f"the limit of {limit} open files is too low")
