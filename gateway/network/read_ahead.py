"""Lets a lighting port catch up when packets come faster than it can handle them.

Left in the socket, they would be shown ever later, until the kernel dropped some at random and no
frame was whole. Reading costs far less than handling. So all that wait are read, and of those that
differ only in their levels, the oldest are skipped.

A sender loses the same number of packets from each universe. To whoever counts its frames, whole
ones are then missing, wherever in a frame the backlog begins and ends, and in whatever order.
"""

import struct
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateway.network.datagrams import (
    BATCH,
    HEAD_BYTES,
    HOST,
    ROW_BYTES,
    SENDER_BYTES,
    Datagrams,
    Snapshot,
)

_KEPT = 2
"""The first frame after the skip may be the end of one that had begun. The second is whole."""
_SPREAD = 2
"""By how much the counts of one frame's universes can differ: a packet at each end."""
_SAFE_LEAPS, _HALF_LEAPS = range(1, 224), range(64, 193)
"""A sequence number that leaps by nearly 256 would look like a step back."""
_MOST_BYTES = 5.5 * 2**20

_Places = list[int]
"""Where in the backlog the packets stand that differ only in their levels and their number."""


class HeaderShape(NamedTuple):
    """Of the packets that carry levels."""

    size: int
    sequence_at: int
    prefix: bytes = b""


class ReadAhead:
    def __init__(self, datagrams: Datagrams, header: HeaderShape) -> None:
        self.waiting: deque[Snapshot] = deque()
        self.skipped = bytearray()
        """For each packet of the batch that was given last, whether newer ones replace it."""
        self._datagrams, self._header = datagrams, header
        self._sequences = bytearray()
        senders = self._read_all()
        self._skipped_later = bytearray(len(self._sequences))
        for band in (band for universes in senders for band in _at_one_rate(universes)):
            self._skip_in(band)
        self.skips_any = True in self._skipped_later

    def read(self) -> int:
        """As `Datagrams.read`, but from what has been read ahead."""
        if not self.waiting:
            return 0
        self._datagrams.restore(snapshot := self.waiting.popleft())
        count = snapshot.size
        self.skipped = self._skipped_later[:count]
        del self._skipped_later[:count]
        return count

    def _read_all(self) -> Iterable[list[_Places]]:
        """Gives the packets with levels of each sending host."""
        batch, header, size = self._datagrams, self._header, 0
        row = struct.Struct(f"{SENDER_BYTES + header.size}s{HEAD_BYTES - header.size}xH")
        sequences = slice(SENDER_BYTES + header.sequence_at, None, ROW_BYTES)
        alike: defaultdict[tuple[bytes, int], _Places] = defaultdict(list)
        while size < _MOST_BYTES and (count := batch.read()):
            self.waiting.append(snapshot := batch.snapshot())
            size += sum(len(content) for _, content in snapshot.areas)
            rows = batch.rows[: count * ROW_BYTES]
            numbers, rows[sequences] = rows[sequences], bytes(count)
            for place, kind in enumerate(row.iter_unpack(rows), len(self._sequences)):
                alike[kind].append(place)
            self._sequences += numbers
            if count < BATCH:
                break
        hosts = defaultdict(list)
        for (head, length), places in alike.items():
            if length > header.size and head.startswith(header.prefix, SENDER_BYTES):
                hosts[head[HOST]].append(places)
        return hosts.values()

    def _skip_in(self, band: list[_Places]) -> None:
        count = min(map(len, band)) - _KEPT
        stone = self._stepping_stone(band, count) if count > 0 else None
        for places in band:
            for at in range(count):
                self._skipped_later[places[at]] = at != stone

    def _stepping_stone(self, band: list[_Places], count: int) -> int | None:
        """Which of so many packets must stay, to part a leap of the sequence number in two."""

        def leap_to(at: int, places: _Places) -> int:
            # Measured one packet later, since the number before the backlog is not known here.
            return (self._sequences[places[at + 1]] - self._sequences[places[0]]) % 256

        for places in band:
            if leap_to(count, places) not in _SAFE_LEAPS:
                return next((at for at in range(count) if leap_to(at, places) in _HALF_LEAPS), None)
        return None


def _at_one_rate(universes: list[_Places]) -> Iterator[list[_Places]]:
    """Parts a host's universes into bands, since one that is sent seldom has little to skip."""
    band: list[_Places] = []
    for places in sorted(universes, key=len, reverse=True):
        if band and len(places) < len(band[0]) - _SPREAD:
            yield band
            band = []
        band.append(places)
    yield band
