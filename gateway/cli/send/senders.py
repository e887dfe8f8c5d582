"""Sends DMX universes as a console does, for `pixelgate send`."""

import ipaddress
import socket
from collections.abc import Callable, Iterator

from gateway.protocols.sacn import multicast_group
from hardware.outputs.dmx.packet_format import GOODBYES, PacketFormat

SOURCE_NAME = "pixelgate send"

Universes = dict[int, bytes]
Packets = Iterator[tuple[int, bytes]]
"""Each with its universe."""

_MULTICAST_TTL = 8


class Stream:
    def __init__(self, dialect: PacketFormat) -> None:
        self._dialect = dialect
        self._sequence = 0

    def frame(self, universes: Universes) -> Packets:
        return self._numbered(self._dialect.data, universes)

    def goodbye(self, last: Universes) -> Packets:
        for _ in range(GOODBYES):
            yield from self._numbered(self._dialect.goodbye, last)

    def _numbered(self, build: Callable[[int, bytes], bytes], universes: Universes) -> Packets:
        self._sequence = self._dialect.following[self._sequence]
        for universe, slots in universes.items():
            packet = bytearray(build(universe, slots))
            packet[self._dialect.sequence_at] = self._sequence
            yield universe, bytes(packet)


class Link:
    """A socket on a port of the kernel's choice. Without a host, it sends to sACN's groups."""

    def __init__(self, host: str | None, port: int, local_address: str | None) -> None:
        """Raises `OSError`."""
        self.address = host and socket.gethostbyname(host)
        self.refused = False
        """Whether the target has said that nothing listens on the port."""
        self._port = port
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        try:
            self._aim(local_address)
        except OSError:
            self.close()
            raise

    def send(self, packets: Packets) -> None:
        for universe, packet in packets:
            if not self.address:
                self._socket.sendto(packet, (multicast_group(universe), self._port))
                continue
            try:
                self._socket.send(packet)
            except ConnectionRefusedError:  # the answer to an earlier packet
                self.refused = True

    def close(self) -> None:
        self._socket.close()

    def _aim(self, local_address: str | None) -> None:
        option = self._socket.setsockopt
        option(socket.SOL_SOCKET, socket.SO_BROADCAST, True)  # in case the user names one
        if local_address:
            self._socket.bind((local_address, 0))
        if not self.address or ipaddress.ip_address(self.address).is_multicast:
            option(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, _MULTICAST_TTL)
            option(
                socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(local_address or "0")
            )
        if self.address:
            self._socket.connect((self.address, self._port))
