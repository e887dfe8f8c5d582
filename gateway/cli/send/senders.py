"""The packets and the socket of `pixelgate send`, which sends universes as a console does."""

import ipaddress
import socket
from collections.abc import Iterator

from gateway.protocols.sacn import multicast_group
from hardware.outputs.dmx.packet_format import TERMINATIONS, PacketFormat

SOURCE_NAME = "pixelgate send"

Universes = dict[int, bytes]
Packets = Iterator[tuple[int, bytes]]
"""Packets, each with its universe."""

_MULTICAST_TTL = 8


class Stream:
    """The numbered packets of one sender, frame after frame."""

    def __init__(self, packet_format: PacketFormat) -> None:
        self._format = packet_format
        self._sequence = 0
        self._templates: dict[int, bytearray] = {}

    def frame(self, universes: Universes) -> Packets:
        """The packets of a frame. A universe must have as many slots in every frame."""
        at = self._format.slots_at
        for universe, slots in universes.items():
            if universe not in self._templates:
                self._templates[universe] = bytearray(self._format.data(universe, slots))
            self._templates[universe][at : at + len(slots)] = slots
        return self._numbered({each: self._templates[each] for each in universes})

    def termination(self, last: Universes) -> Packets:
        packets = {each: bytearray(self._format.termination(each, last[each])) for each in last}
        for _ in range(TERMINATIONS):
            yield from self._numbered(packets)

    def _numbered(self, packets: dict[int, bytearray]) -> Packets:
        self._sequence = self._format.next_sequence[self._sequence]
        for universe, packet in packets.items():
            packet[self._format.sequence_at] = self._sequence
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
            self._configure(local_address)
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

    def _configure(self, local_address: str | None) -> None:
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
