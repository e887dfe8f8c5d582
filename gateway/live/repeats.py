"""Takes the packets whose header their stream has sent before, which need no parsing."""

import struct
from collections.abc import Iterator
from functools import cache
from typing import Generic

from gateway.live.sequence import SequenceRules, followers
from gateway.live.streams import Run, S
from gateway.network.datagrams import BODY_BYTES, Address, Datagrams, row_of
from gateway.network.read_ahead import HeaderShape


class Repeats(Generic[S]):
    """Knows each stream by its last packet's sender, header and length.

    A receiver says what to `expect` after it has parsed a packet, and has it `forget` a stream
    whenever another such packet would have to be treated differently.
    """

    def __init__(self, shape: HeaderShape, rules: SequenceRules) -> None:
        self.shape = shape
        self.latest: S | None = None
        """The stream that sent levels last."""
        self._rules = rules
        self._streams: dict[bytes, S] = {}
        """By the row that their packets have in a batch, with a sequence number of 0."""
        self._rows: dict[S, bytes] = {}

    def expect(self, stream: S, sender: Address, packet: bytes) -> None:
        """Lets packets like this one, which has just been parsed, go straight to its holder."""
        self.forget(stream)
        size, at = self.shape.size, self.shape.sequence_at
        if len(packet) == size + stream.sent_count and stream.sequence_filter.is_in_step:
            row = row_of(sender, packet[:at] + b"\0" + packet[at + 1 : size], len(packet))
            self._streams[row], self._rows[stream] = stream, row

    def forget(self, stream: S) -> None:
        if row := self._rows.pop(stream, None):
            self._streams.pop(row, None)

    def forget_all(self) -> None:
        self._streams.clear()
        self._rows.clear()

    def take(self, batch: Datagrams, skipped: bytes, now: float) -> Iterator[int]:
        """Takes a batch's repeats. Yields the index of every other packet, in its turn."""
        joined, numbers = batch.rows_without(self.shape.sequence_at)
        rows = _cutter(batch.row_bytes, batch.count).unpack(joined)
        streams: Iterator[S | None] = map(self._streams.get, rows)
        if skipped:
            streams = (None if skip else each for each, skip in zip(streams, skipped, strict=True))
        run: Run[S] | None = None
        follows, holder, universe = followers(self._rules), None, 0
        for at, stream in enumerate(streams):
            if not (stream and stream.holder and follows[stream.number][numbers[at]]):
                if run:
                    self._pass_on(run, batch, at, now)
                run = None
                yield at
                continue
            if not run or stream.holder is not holder or stream.universe != universe + 1:
                if run:
                    self._pass_on(run, batch, at, now)
                run, holder = Run([]), stream.holder
            run.streams.append(stream)
            stream.latest, stream.number, stream.heard_at = run, numbers[at], now
            stream.packets += 1
            universe = stream.universe
        if run:
            self._pass_on(run, batch, batch.count, now)

    def _pass_on(self, run: Run[S], batch: Datagrams, end: int, now: float) -> None:
        run.slots = bytes(batch.bodies[(end - len(run.streams)) * BODY_BYTES : end * BODY_BYTES])
        self.latest = last = run.streams[-1]
        assert last.holder
        last.holder.add(run, now)


@cache
def _cutter(size: int, count: int) -> struct.Struct:
    return struct.Struct(f"{size}s" * count)
