"""Linux's `mmsghdr`, with which one system call moves many datagrams."""

import ctypes
import errno
import os
import select
import socket
import sys
from collections.abc import Sequence

Address = tuple[str, int]

ADDRESS_BYTES = 16
_BUSY_LINK_MS = 20


class Vector(ctypes.Structure):
    _fields_ = (("base", ctypes.c_void_p), ("length", ctypes.c_size_t))


class Header(ctypes.Structure):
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
    _fields_ = (("header", Header), ("length", ctypes.c_uint))


_MESSAGE_BYTES = ctypes.sizeof(Message)


def packed(address: Address) -> bytes:
    """As Linux's `sockaddr_in`."""
    family, port = socket.AF_INET.to_bytes(2, sys.byteorder), address[1].to_bytes(2)
    return (family + port + socket.inet_aton(address[0])).ljust(ADDRESS_BYTES, b"\0")


def address_of(part: memoryview) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(part))


class Packet:
    """A datagram that is changed in place, and sent again and again."""

    __slots__ = ("_name", "_vector", "data", "message", "to")

    def __init__(self, data: bytes, to: Address | None = None) -> None:
        """Without `to`, it goes where the socket is connected."""
        self.data = memoryview(bytearray(data))
        self.to = to
        self._vector = Vector(address_of(self.data), len(data))
        header = Header(vectors=ctypes.addressof(self._vector), vector_count=1)
        if to:
            self._name = memoryview(bytearray(packed(to)))
            header.name, header.name_length = address_of(self._name), ADDRESS_BYTES
        self.message = bytes(Message(header))


# It keeps the GIL: the call never waits, and the threads share one core.
_sendmmsg = ctypes.PyDLL(None, use_errno=True).sendmmsg if sys.platform == "linux" else None


class PacketBatch:
    """Packets that leave in one system call, as often as wanted."""

    __slots__ = ("_messages", "_packets")

    def __init__(self, packets: Sequence[Packet]) -> None:
        self._packets = packets
        joined = b"".join(packet.message for packet in packets)
        self._messages = (Message * len(packets)).from_buffer_copy(joined)

    def send(self, line: socket.socket) -> None:
        """On a non-blocking socket. It waits only for a busy link, and briefly. Raises OSError."""
        done = 0
        while done < len(self._packets):
            try:
                done += self._send_from(done, line)
            except BlockingIOError:
                room = select.poll()
                room.register(line, select.POLLOUT)
                if not room.poll(_BUSY_LINK_MS):
                    raise OSError(errno.ENOBUFS, os.strerror(errno.ENOBUFS)) from None

    def _send_from(self, first: int, line: socket.socket) -> int:
        if not _sendmmsg:
            data, to = self._packets[first].data, self._packets[first].to
            _ = line.sendto(data, to) if to else line.send(data)
            return 1
        count = len(self._packets) - first
        rest = ctypes.byref(self._messages, first * _MESSAGE_BYTES)
        sent: int = _sendmmsg(line.fileno(), rest, count, 0)
        if sent < count and (code := ctypes.get_errno() if sent < 0 else _complaint(line)):
            raise OSError(code, os.strerror(code))
        return sent


def _complaint(line: socket.socket) -> int:
    """`sendmmsg` swallows an error that follows a success, but the error queue still has it."""
    try:
        _, ((_, _, report), *_), _, _ = line.recvmsg(0, 512, socket.MSG_ERRQUEUE)
    except (OSError, ValueError):
        return 0
    return int.from_bytes(report[:4], sys.byteorder)
