"""Sends DMX universes as a console does, for `pixelgate send`."""

import ipaddress
import socket
import struct
import uuid
from collections.abc import Iterator
from typing import Protocol

from sacn import DataPacket

from gateway.protocols.sacn import multicast_group

SOURCE_NAME = "pixelgate send"

Universes = dict[int, bytes]
Packets = Iterator[tuple[int, bytes]]
"""Each with its universe."""

_ART_DMX = b"Art-Net\0\x00\x50\x00\x0e"  # the opcode, and protocol version 14
_GOODBYES = 3
"""E1.31 asks for three terminating packets, in case some are lost."""
_MULTICAST_TTL = 8


class Stream(Protocol):
    def frame(self, universes: Universes) -> Packets: ...

    def goodbye(self, last: Universes) -> Packets: ...


class SacnStream:
    """Uses the `sacn` package's packets, and not its sender: that binds port 5568, which takes the
    unicast from a gateway on this machine, and broadcasts universe discovery."""

    def __init__(self, priority: int) -> None:
        self._cid = tuple(uuid.uuid4().bytes)
        self._priority = priority
        self._sequence = 0

    def frame(self, universes: Universes, *, terminated: bool = False) -> Packets:
        self._sequence = (self._sequence + 1) % 256
        for universe, slots in universes.items():
            packet = DataPacket(
                cid=self._cid,
                sourceName=SOURCE_NAME,
                universe=universe,
                dmxData=tuple(slots),
                priority=self._priority,
                sequence=self._sequence,
                streamTerminated=terminated,
            )
            yield universe, bytes(packet.getBytes())

    def goodbye(self, last: Universes) -> Packets:
        for _ in range(_GOODBYES):
            yield from self.frame(last, terminated=True)


class ArtnetStream:
    def __init__(self) -> None:
        self._sequence = 0

    def frame(self, universes: Universes) -> Packets:
        self._sequence = self._sequence % 255 + 1  # 0 would turn ordering off
        for universe, slots in universes.items():
            header = struct.pack("<BxH", self._sequence, universe) + len(slots).to_bytes(2)
            yield universe, _ART_DMX + header + slots

    def goodbye(self, last: Universes) -> Packets:
        """Art-Net cannot end a stream, and nodes hold the last frame. So that one is black."""
        for _ in range(_GOODBYES):
            yield from self.frame({universe: bytes(len(slots)) for universe, slots in last.items()})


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
