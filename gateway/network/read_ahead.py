"""Lets a lighting port catch up when packets come faster than it can handle them.

Left in the socket, they would be shown ever later, until the kernel dropped some at random and no
frame was whole. Reading costs far less than handling. So all that wait are read, and of those that
differ only in their levels, the newest are handled.
"""

import struct
from collections import Counter, deque
from collections.abc import Container, Hashable, Iterator
from typing import NamedTuple

from gateway.network.datagrams import BATCH, ROW_BYTES, SENDER_BYTES, Datagrams, Snapshot

_KEPT = 2
"""The newest frame may have arrived in part, but then the one before it is whole."""
_MOST_BYTES = 5 << 20
_COARSE = bytes(number & 0xC0 for number in range(256))
"""Some packets of every 64 frames stay, since a leap of nearly 256 would look like a step back."""


class HeaderShape(NamedTuple):
    size: int
    sequence_at: int


class ReadAhead:
    def __init__(self, datagrams: Datagrams, header: HeaderShape) -> None:
        self.waiting: deque[tuple[Snapshot, set[int]]] = deque()
        self.replaced: Container[int] = ()
        """The places, in the batch that was given last, of packets that newer ones replace."""
        self._datagrams = datagrams
        alike = SENDER_BYTES + header.size
        self._row = struct.Struct(f"{alike}s{ROW_BYTES - alike}x")
        self._sequences = slice(SENDER_BYTES + header.sequence_at, None, ROW_BYTES)
        self._fill()

    def read(self) -> int:
        """As `Datagrams.read`, but from what has been read ahead."""
        if not self.waiting:
            return 0
        snapshot, self.replaced = self.waiting.popleft()
        self._datagrams.restore(snapshot)
        return len(snapshot.lengths)

    def _fill(self) -> None:
        batches, size = [], 0
        while size < _MOST_BYTES and (count := self._datagrams.read()):
            batches.append((snapshot := self._datagrams.snapshot(), list(self._streams())))
            size += sum(len(content) for _, content in snapshot.areas)
            if count < BATCH:
                break
        left = Counter(stream for _, streams in batches for stream in streams)
        for snapshot, streams in batches:
            self.waiting.append((snapshot, replaced := set()))
            for at, stream in enumerate(streams):
                if (newer := left[stream] - 1) >= _KEPT:
                    left[stream] = newer
                    replaced.add(at)

    def _streams(self) -> Iterator[Hashable]:
        """What each packet of the batch has in common with those that it replaces."""
        rows = self._datagrams.rows.copy()
        rows[self._sequences] = rows[self._sequences].translate(_COARSE)
        return zip(self._datagrams.lengths, self._row.iter_unpack(rows), strict=False)
