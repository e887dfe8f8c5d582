"""Skips stale packets, so that a lighting port catches up when they come too fast to handle.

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

from gateway.network.datagrams import BATCH, HOST, SENDER_BYTES, Datagrams, Snapshot

_KEPT = 2
"""The first frame after the skip may be the end of one that had begun. The second is whole."""
_SPREAD = 2
"""By how much the counts of one frame's universes can differ: a packet at each end."""
_SAFE_JUMPS, _HALF_JUMPS = range(1, 224), range(64, 193)
"""A sequence number that jumps by nearly 256 would look like a step back."""
_MOST_BYTES = 5.5 * 2**20

_Places = list[int]
"""Where in the backlog the packets stand that differ only in their levels and their number."""


class HeaderShape(NamedTuple):
    """The layout of the header of a protocol's packets that carry levels."""

    size: int
    sequence_at: int
    prefix: bytes = b""


class ReadAhead:
    """A socket's backlog, read into memory, with the packets marked that newer ones replace."""

    def __init__(self, datagrams: Datagrams, header: HeaderShape) -> None:
        self.waiting: deque[Snapshot] = deque()
        self.skipped = b""
        """For each packet of the batch that was given last, whether newer ones replace it."""
        self._datagrams, self._header = datagrams, header
        self._sequences = bytearray()
        senders = self._read_all()
        self._skipped_later = bytearray(len(self._sequences))
        for group in (group for universes in senders for group in _by_rate(universes)):
            self._skip_in(group)
        self.skips_any = True in self._skipped_later

    def read(self) -> int:
        """As `Datagrams.read`, but from what has been read ahead."""
        if not self.waiting:
            return 0
        self._datagrams.restore(snapshot := self.waiting.popleft())
        count = snapshot.size
        self.skipped = bytes(self._skipped_later[:count])
        del self._skipped_later[:count]
        return count

    def _read_all(self) -> Iterable[list[_Places]]:
        """Gives the packets with levels of each sending host."""
        batch, header, size = self._datagrams, self._header, 0
        row = struct.Struct(f"{SENDER_BYTES + header.size}sH")
        alike: defaultdict[tuple[bytes, int], _Places] = defaultdict(list)
        while size < _MOST_BYTES and (count := batch.read()):
            self.waiting.append(snapshot := batch.snapshot())
            size += sum(len(content) for _, content in snapshot.areas)
            rows, numbers = batch.rows_without(header.sequence_at)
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

    def _skip_in(self, group: list[_Places]) -> None:
        count = min(map(len, group)) - _KEPT
        kept = self._one_to_keep(group, count) if count > 0 else None
        for places in group:
            for at in range(count):
                self._skipped_later[places[at]] = at != kept

    def _one_to_keep(self, group: list[_Places], count: int) -> int | None:
        """Which of `count` skipped packets must stay, to split too large a jump in sequence."""

        def jump_to(at: int, places: _Places) -> int:
            # Measured one packet later, since the number before the backlog is not known here.
            return (self._sequences[places[at + 1]] - self._sequences[places[0]]) % 256

        for places in group:
            if jump_to(count, places) not in _SAFE_JUMPS:
                return next((at for at in range(count) if jump_to(at, places) in _HALF_JUMPS), None)
        return None


def _by_rate(universes: list[_Places]) -> Iterator[list[_Places]]:
    """Groups a host's universes by rate, since one that is sent seldom has little to skip."""
    group: list[_Places] = []
    for places in sorted(universes, key=len, reverse=True):
        if group and len(places) < len(group[0]) - _SPREAD:
            yield group
            group = []
        group.append(places)
    yield group
