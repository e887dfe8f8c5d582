"""Reads the datagrams that wait on a socket, many at a time.

Python's `recvfrom` makes a system call for each datagram, formats its address, and lets go of the
GIL, which a thread of the pool then takes. Linux's `recvmmsg`, called through ctypes with the GIL
held, does none of that.

The kernel cuts each datagram in three. All heads then lie side by side, and so do all bodies. For
sACN and Art-Net these are the headers and the slots, which can thus be taken many at once.
"""

import ctypes
import mmap
import socket
import sys
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

from hardware.network.mmsg import ADDRESS_BYTES, Header, Message, Vector, address_of, packed

Address = tuple[str, int]

BATCH = 64
BODY_BYTES, _TAIL_BYTES = 512, 65_536
ANY_HEAD_BYTES = 16
"""For a protocol with no fixed header. A head's size must be even, and above 0."""
SENDER_BYTES = ADDRESS_BYTES
_LENGTH_BYTES = 2
HOST = slice(4, 8)
"""Where the IP address is in a packed sender."""
_ZEROS = bytes(BODY_BYTES)


class Snapshot(NamedTuple):
    """A copy of a batch, which `Datagrams.restore` can put back."""

    size: int
    """How many datagrams it has."""
    areas: list[tuple[memoryview, bytes]]
    """Each part of the buffers that was in use, and what it held."""


def row_of(sender: Address, head: bytes, length: int) -> bytes:
    """The row that such a datagram would have in `Datagrams.rows`."""
    return packed(sender) + head + length.to_bytes(_LENGTH_BYTES, sys.byteorder)


class Datagrams:
    """Reads batches from a non-blocking IPv4 socket, and holds the last one."""

    __slots__ = (
        "_call", "_controls", "_head_bytes", "_lengths", "_messages", "_noted", "_reported",
        "_socket", "_tails", "_taken", "_vectors", "bodies", "count", "row_bytes", "rows",
    )  # fmt: skip

    def __init__(
        self,
        source: socket.socket,
        *,
        head_bytes: int = ANY_HEAD_BYTES,
        control_bytes: int = 0,
        singly: bool = sys.platform != "linux",
    ) -> None:
        """`control_bytes` is the size of the control message that comes with every datagram."""
        self._head_bytes = head_bytes
        self.row_bytes = SENDER_BYTES + head_bytes + _LENGTH_BYTES
        self._controls = memoryview(bytearray(BATCH * control_bytes))
        self.count = self._taken = 0
        self.rows = bytearray(BATCH * self.row_bytes)
        """For each datagram, its `packed` sender, its head and its length."""
        self.bodies = memoryview(bytearray(BATCH * BODY_BYTES))
        """Padded with zeros."""
        step = self.row_bytes // _LENGTH_BYTES
        self._lengths = memoryview(self.rows).cast("H")[step - 1 :: step]
        self._messages = bytearray(BATCH * ctypes.sizeof(Message))
        self._noted = bytearray()
        """The messages as of the last read. Mostly the kernel reports the same lengths again."""
        self._socket = source
        self._tails = mmap.mmap(-1, BATCH * _TAIL_BYTES)  # takes memory only where it is needed
        self._vectors = (Vector * 3 * BATCH)()
        messages = (Message * BATCH).from_buffer(self._messages)
        for at, (vectors, message) in enumerate(zip(self._vectors, messages, strict=True)):
            vectors[:] = [Vector(address_of(part), len(part)) for part in self._parts(at)]
            name = address_of(memoryview(self.rows)[at * self.row_bytes :])
            message.header = Header(name, SENDER_BYTES, ctypes.addressof(vectors), len(vectors))
            if control_bytes:
                message.header.control = address_of(self._controls[at * control_bytes :])
                message.header.control_length = control_bytes
        words = memoryview(self._messages).cast("I")
        self._reported = words[Message.length.offset // 4 :: ctypes.sizeof(Message) // 4]
        self._call = self._read_singly
        if not singly:
            recvmmsg = _c_library().recvmmsg
            self._call = partial(recvmmsg, source.fileno(), ctypes.byref(messages), BATCH, 0, None)

    def read(self) -> int:
        """Takes up to `BATCH` datagrams, and says how many."""
        count = self._call()
        self.count = count = count if count > 0 else 0
        if self._messages != self._noted:
            self._note_lengths()
        return count

    def has_more(self) -> bool:
        with suppress(OSError):
            self._socket.recv(1, socket.MSG_PEEK)
            return True
        return False

    def take(self, at: int) -> tuple[bytes, Address]:
        """One datagram of the batch, in one piece, with its sender."""
        length, row, body = self._lengths[at], at * self.row_bytes, at * BODY_BYTES
        self._taken = at
        head = bytes(self.rows[row : row + SENDER_BYTES + self._head_bytes])
        packet = head[SENDER_BYTES : SENDER_BYTES + length]
        if (rest := length - self._head_bytes) > 0:
            packet += self.bodies[body : body + min(rest, BODY_BYTES)]
        if rest > BODY_BYTES:
            packet += self._tails[at * _TAIL_BYTES : at * _TAIL_BYTES + rest - BODY_BYTES]
        return packet, _unpacked(head[:SENDER_BYTES])

    @property
    def control(self) -> bytes:
        """The control message of the datagram that was taken last."""
        size = len(self._controls) // BATCH
        return bytes(self._controls[self._taken * size :][:size])

    def rows_without(self, at: int) -> tuple[bytearray, bytearray]:
        """The batch's rows with one byte of each head set to 0, and those bytes."""
        rows = self.rows[: self.count * self.row_bytes]
        column = slice(SENDER_BYTES + at, None, self.row_bytes)
        taken, rows[column] = rows[column], bytes(self.count)
        return rows, taken

    def snapshot(self) -> Snapshot:
        areas = [memoryview(self.rows), self.bodies, self._controls, memoryview(self._messages)]
        for at, length in enumerate(self._lengths[: self.count]):
            if length > self._head_bytes + BODY_BYTES:
                areas.append(self._parts(at)[-1][: length - self._head_bytes - BODY_BYTES])
        return Snapshot(self.count, [(area, bytes(area)) for area in areas])

    def restore(self, snapshot: Snapshot) -> None:
        """Makes an earlier batch the last one again."""
        self.count = snapshot.size
        for area, content in snapshot.areas:
            area[:] = content
        self._noted[:] = self._messages

    def _note_lengths(self) -> None:
        """Puts the lengths in the rows, and clears what a longer datagram has left in a body."""
        for at, length in enumerate(self._reported[: self.count]):
            if length < self._lengths[at]:
                start = min(max(length - self._head_bytes, 0), BODY_BYTES)
                self.bodies[at * BODY_BYTES + start : (at + 1) * BODY_BYTES] = _ZEROS[start:]
            self._lengths[at] = length
        self._noted[:] = self._messages

    def _parts(self, at: int) -> list[memoryview]:
        return [
            memoryview(self.rows)[at * self.row_bytes + SENDER_BYTES :][: self._head_bytes],
            self.bodies[at * BODY_BYTES :][:BODY_BYTES],
            memoryview(self._tails)[at * _TAIL_BYTES :][:_TAIL_BYTES],
        ]

    def _read_singly(self) -> int:
        for at in range(BATCH):
            try:
                self._reported[at], _, _, sender = self._socket.recvmsg_into(self._parts(at))
            except OSError:  # nothing is left
                return at
            self.rows[at * self.row_bytes : at * self.row_bytes + SENDER_BYTES] = packed(sender)
        return BATCH


@cache
def _c_library() -> ctypes.PyDLL:
    return ctypes.PyDLL(None)


@lru_cache(maxsize=1024)
def _unpacked(sender: bytes) -> Address:
    return socket.inet_ntoa(sender[HOST]), int.from_bytes(sender[2:4])
