"""Linux's `mmsghdr`, with which one system call moves many datagrams."""

import ctypes
import errno
import os
import select
import socket
import sys
from collections.abc import Sequence
from typing import NamedTuple

Address = tuple[str, int]

ADDRESS_BYTES = 16
ONE_PACKET_LOST = (errno.ENOBUFS, errno.EMSGSIZE)  # a full queue; a path's MTU, now learnt
_BUSY_LINK_MS = 500


class Vector(ctypes.Structure):
    """Linux's `iovec`."""

    _fields_ = (("base", ctypes.c_void_p), ("length", ctypes.c_size_t))


class Header(ctypes.Structure):
    """Linux's `msghdr`."""

    _fields_ = (
        ("name", ctypes.c_void_p),
        ("name_length", ctypes.c_uint32),
        ("vectors", ctypes.c_void_p),
        ("vector_count", ctypes.c_size_t),
        ("control", ctypes.c_void_p),
        ("control_length", ctypes.c_size_t),
        ("flags", ctypes.c_int),
    )


class Message(ctypes.Structure):
    """Linux's `mmsghdr`."""

    _fields_ = (("header", Header), ("length", ctypes.c_uint))


_MESSAGE_BYTES = ctypes.sizeof(Message)


def packed(address: Address) -> bytes:
    """An IPv4 address and port, as Linux's `sockaddr_in`."""
    family, port = socket.AF_INET.to_bytes(2, sys.byteorder), address[1].to_bytes(2)
    return (family + port + socket.inet_aton(address[0])).ljust(ADDRESS_BYTES, b"\0")


def address_of(part: memoryview) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(part))


class Packet:
    """A datagram that is changed in place, and sent again and again."""

    __slots__ = ("_name", "_vector", "data", "message", "to")

    def __init__(self, data: bytes, to: Address | None = None) -> None:
        """Without `to`, the packet goes where the socket is connected."""
        self.data = memoryview(bytearray(data))
        self.to = to
        self._vector = Vector(address_of(self.data), len(data))
        header = Header(vectors=ctypes.addressof(self._vector), vector_count=1)
        if to:
            self._name = memoryview(bytearray(packed(to)))
            header.name, header.name_length = address_of(self._name), ADDRESS_BYTES
        self.message = bytes(Message(header))


# PyDLL keeps the GIL, which is harmless here: the call never waits.
_sendmmsg = ctypes.PyDLL(None, use_errno=True).sendmmsg if sys.platform == "linux" else None


class LinkBusyError(BlockingIOError):
    """The socket's buffer is full, after it has taken `sent` packets of a batch."""

    def __init__(self, sent: int) -> None:
        super().__init__()
        self.sent = sent


class Datagram(NamedTuple):
    """A packet's bytes at one moment. Without `to`, they go where the socket is connected."""

    data: bytes
    to: Address | None = None

    def send(self, sock: socket.socket) -> None:
        """Sends it on a non-blocking socket, but waits a while for a busy link. Raises OSError."""
        descriptor = sock.fileno()  # another thread may close the socket
        while True:
            try:
                _ = sock.sendto(self.data, self.to) if self.to else sock.send(self.data)
            except BlockingIOError:
                poller = select.poll()
                poller.register(descriptor, select.POLLOUT)
                if poller.poll(_BUSY_LINK_MS):
                    continue
            except OSError as error:
                if error.errno not in ONE_PACKET_LOST:
                    raise
            return


class PacketBatch:
    """Packets that leave in one system call, as often as wanted."""

    __slots__ = ("_messages", "packets")

    def __init__(self, packets: Sequence[Packet]) -> None:
        self.packets = packets
        joined = b"".join(packet.message for packet in packets)
        self._messages = (Message * len(packets)).from_buffer_copy(joined)

    def copies(self) -> list[Datagram]:
        return [Datagram(bytes(packet.data), packet.to) for packet in self.packets]

    def send(self, sock: socket.socket) -> None:
        """Sends the packets on a non-blocking socket. Raises LinkBusyError, or another OSError."""
        done = 0
        while done < len(self.packets):
            try:
                done += self._send_from(done, sock)
            except BlockingIOError:
                raise LinkBusyError(done) from None
            except OSError as error:
                if error.errno not in ONE_PACKET_LOST:
                    raise
                done += 1

    def _send_from(self, first: int, sock: socket.socket) -> int:
        if not _sendmmsg:
            data, to = self.packets[first].data, self.packets[first].to
            _ = sock.sendto(data, to) if to else sock.send(data)
            return 1
        count = len(self.packets) - first
        rest = ctypes.byref(self._messages, first * _MESSAGE_BYTES)
        sent: int = _sendmmsg(sock.fileno(), rest, count, 0)
        if sent < count:
            code = ctypes.get_errno() if sent < 0 else _queued_error(sock)
            if sent < 0 or code not in (0, *ONE_PACKET_LOST):
                raise OSError(code, os.strerror(code))
        return sent


Sendable = Datagram | PacketBatch


def _queued_error(sock: socket.socket) -> int:
    """The errno in the socket's error queue, or 0. `sendmmsg` hides an error after a success."""
    try:
        _, ((_, _, report), *_), _, _ = sock.recvmsg(0, 512, socket.MSG_ERRQUEUE)
    except (OSError, ValueError):
        return 0
    return int.from_bytes(report[:4], sys.byteorder)
