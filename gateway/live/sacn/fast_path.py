"""A fast path for frames that differ from the last one only in their levels.

Most of the time one console sends the same universes in the same order, and nobody else does. Such
a frame's headers are known in advance, so they are compared as one string and its slots are copied
as one. At the first packet that differs, the fast path ends and the sources go on as if they had
received every packet themselves.
"""

from collections.abc import Callable, Sequence

from gateway.live.feeds import Sink, Universes
from gateway.live.framing import LONGEST_WAIT_S, Unfinished
from gateway.live.sacn.universe import SacnSource
from gateway.network.datagrams import BODY_BYTES, ROW_BYTES, SENDER_BYTES, Datagrams, row_of
from gateway.protocols.sacn import SEQUENCE_AT, SLOTS_AT, UNIVERSE_AT
from mappings.addresses import feed_address

_NEXT = bytes([*range(1, 256), 0])
_SEQUENCES = slice(SENDER_BYTES + SEQUENCE_AT, None, ROW_BYTES)
_UNIVERSE = SENDER_BYTES + UNIVERSE_AT


class FastPath:
    """The packets that one sender is expected to send next, for one cluster."""

    __slots__ = ("_end", "arrived", "frames", "heard_at", "rows", "size", "sources", "universes")

    def __init__(self, sources: Sequence[SacnSource], end: Callable[[int], None]) -> None:
        self.sources, self.size = sources, len(sources)
        self.rows = bytearray().join(map(_next_row, sources))
        """What the next frame's senders, headers and lengths will be."""
        self.universes = Universes([feed_address("sacn", each.universe) for each in sources])
        self.arrived = b""
        """The slots of a frame that has not come in one batch."""
        self.frames = 0
        """How many frames have come since the last `report`."""
        self.heard_at = max(source.heard_at for source in sources)
        self._end = end

    @property
    def deadline(self) -> float:
        return self.heard_at + LONGEST_WAIT_S

    def finish(self) -> None:
        self._end(self.sources[0].universe)

    def report(self) -> None:
        """Brings the sources' counts and times up to date."""
        frames, self.frames = self.frames, 0
        for source in self.sources if frames else ():
            source.packets += frames
            source.heard_at = self.heard_at
            source.sequence_filter.advance(frames, self.heard_at)


class FastPaths:
    """The running fast paths, which see each batch of packets before the receiver does."""

    __slots__ = ("_by_universe", "_filling", "_sink")

    def __init__(self, sink: Sink, filling: set[Unfinished]) -> None:
        self._sink = sink
        self._filling = filling
        self._by_universe: dict[int, FastPath] = {}

    def __contains__(self, universe: int) -> bool:
        return universe in self._by_universe

    def begin(self, sources: Sequence[SacnSource]) -> None:
        """Starts a fast path.

        Each source must be alone in its universe, with its last frame shown.
        """
        fast_path = FastPath(sources, self.end)
        self._by_universe.update((source.universe, fast_path) for source in sources)

    def take(self, batch: Datagrams, at: int, now: float) -> int:
        """Takes the expected packets from `at` on, and returns the first that is not."""
        rows, count = batch.rows, batch.count
        while at < count:
            row = at * ROW_BYTES
            fast_path = self._by_universe.get(
                rows[row + _UNIVERSE] << 8 | rows[row + _UNIVERSE + 1]
            )
            if not fast_path:
                break
            done = len(fast_path.arrived) // BODY_BYTES
            is_whole = (end := at + fast_path.size - done) <= count
            end = end if is_whole else count
            expected = fast_path.rows[done * ROW_BYTES : (done + end - at) * ROW_BYTES]
            if rows[row : end * ROW_BYTES] != expected:
                break
            slots, fast_path.heard_at = batch.bodies[at * BODY_BYTES : end * BODY_BYTES], now
            if is_whole:
                if done:
                    slots, fast_path.arrived = memoryview(fast_path.arrived + slots), b""
                    self._filling.remove(fast_path)
                self._sink.write_universes(fast_path.universes, slots)
                fast_path.rows[_SEQUENCES] = fast_path.rows[_SEQUENCES].translate(_NEXT)
                fast_path.frames += 1
            else:
                fast_path.arrived += slots
                self._filling.add(fast_path)
            at = end
        return at

    def end(self, universe: int) -> None:
        """Ends a universe's fast path, if it has one.

        Call it before anything else touches the universe or its source.
        """
        if not (fast_path := self._by_universe.get(universe)):
            return
        self._filling.discard(fast_path)
        self._sink.claims_changed(feed_address("sacn", universe))
        fast_path.report()
        for at, source in enumerate(fast_path.sources):
            del self._by_universe[source.universe]
            feed = feed_address("sacn", source.universe)
            start, count = at * BODY_BYTES, len(source.levels)
            source.levels = source.sent = self._sink.read(feed, count)
            if start < len(fast_path.arrived) and source.assembly:
                source.packets += 1
                source.heard_at, source.sent = fast_path.heard_at, fast_path.arrived[start:][:count]
                source.sequence_filter.advance(1, fast_path.heard_at)
                source.assembly.add(source, (source.header, source.sent), fast_path.heard_at)
            source.packet = _head(source, ahead=0) + source.sent

    def end_all(self) -> None:
        for universe in list(self._by_universe):
            self.end(universe)

    def tick(self, silent_since: float) -> None:
        for fast_path in set(self._by_universe.values()):
            fast_path.report()
            if fast_path.heard_at <= silent_since:
                fast_path.finish()


def _next_row(source: SacnSource) -> bytes:
    return row_of((source.address, source.port), _head(source, ahead=1), source.header.end)


def _head(source: SacnSource, *, ahead: int) -> bytes:
    sequence = bytes([(source.sequence_filter.newest or 0) + ahead & 0xFF])
    return source.packet[:SEQUENCE_AT] + sequence + source.packet[SEQUENCE_AT + 1 : SLOTS_AT]
