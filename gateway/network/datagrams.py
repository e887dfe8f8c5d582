"""Reads the datagrams that wait on a socket, many at a time.

Python's `recvfrom` makes a system call for each datagram, formats its address, and lets go of the
GIL, which any strip's thread then takes. Linux's `recvmmsg`, called through ctypes with the GIL
held, does none of that.
"""

import ctypes
import mmap
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

Address = tuple[str, int]
Batch = list[tuple[bytes, Address]]

BATCH = 64
_MAX_DATAGRAM = 65_507
_SOCKADDR_BYTES = 16


class _Vector(ctypes.Structure):
    _fields_ = (("base", ctypes.c_void_p), ("length", ctypes.c_size_t))


class _Header(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_void_p),
        ("name_length", ctypes.c_uint32),
        ("vectors", ctypes.c_void_p),
        ("vector_count", ctypes.c_size_t),
        ("control", ctypes.c_void_p),
        ("control_length", ctypes.c_size_t),
        ("flags", ctypes.c_int),
    )


class _Message(ctypes.Structure):
    _fields_ = (("header", _Header), ("length", ctypes.c_uint))


def reader_for(source: socket.socket) -> Callable[[], Batch]:
    """A function that returns up to `BATCH` datagrams of a non-blocking IPv4 socket."""
    return _BatchReader(source).read if sys.platform == "linux" else lambda: read_singly(source)


def has_datagram(source: socket.socket) -> bool:
    with suppress(OSError):
        source.recv(1, socket.MSG_PEEK)
        return True
    return False


def read_singly(source: socket.socket) -> Batch:
    batch: Batch = []
    with suppress(OSError):  # nothing is left
        while len(batch) < BATCH:
            batch.append(source.recvfrom(_MAX_DATAGRAM))
    return batch


class _BatchReader:
    def __init__(self, source: socket.socket) -> None:
        self._descriptor = source.fileno()
        self._recvmmsg = ctypes.PyDLL(None).recvmmsg
        # Mapped, so that only the start of each datagram's room ever takes memory.
        self._data = mmap.mmap(-1, BATCH * _MAX_DATAGRAM)
        self._starts = range(0, len(self._data), _MAX_DATAGRAM)
        names = bytearray(BATCH * _SOCKADDR_BYTES)
        self._vectors, self._messages = (_Vector * BATCH)(), (_Message * BATCH)()
        for i, (vector, message) in enumerate(zip(self._vectors, self._messages, strict=True)):
            vector.base, vector.length = _address_of(self._data) + self._starts[i], _MAX_DATAGRAM
            name = _address_of(names) + i * _SOCKADDR_BYTES
            message.header = _Header(name, _SOCKADDR_BYTES, ctypes.addressof(vector), 1)
        words = memoryview(self._messages).cast("B").cast("I")
        self._lengths = words[_Message.length.offset // 4 :: ctypes.sizeof(_Message) // 4]
        self._senders = memoryview(names).cast("Q")[::2]  # family, port and address as one number

    def read(self) -> Batch:
        count = self._recvmmsg(self._descriptor, self._messages, BATCH, 0, None)
        data = self._data
        return [
            (data[start : start + length], _unpack_address(sender))
            for start, length, sender in zip(
                self._starts[: max(count, 0)], self._lengths, self._senders, strict=False
            )
        ]


def _address_of(buffer: bytearray | mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


@lru_cache(maxsize=1024)
def _unpack_address(sockaddr: int) -> Address:
    raw = sockaddr.to_bytes(8, sys.byteorder)
    return socket.inet_ntoa(raw[4:]), int.from_bytes(raw[2:4])
