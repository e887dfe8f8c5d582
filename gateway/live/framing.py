"""Decides when a sender's frame is whole.

A sender's levels are held here until its frame ends. Only then are they merged and shown, so no
picture has half of a frame, whatever other senders, effects or commands do meanwhile.

A frame ends

- when every universe that the sender is known to send has arrived, in any order;
- when one of them arrives a second time, for then the next frame has begun;
- after a silence of `LONGEST_WAIT_S`;
- or when the sender says so, with a sync packet: see `Framer.deliver`.

Counting alone can fall out of step, after a lost packet or a start in mid-frame, and then join the
end of each frame to the beginning of the next. A `UniverseOrder` tells where to part them.

Frames are counted for each cluster, so a strip does not wait for universes that have nothing to do
with it. DDP marks its frames itself: see `ddp_sender.py`.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from operator import attrgetter
from typing import Any, Generic, Protocol, TypeVar

from gateway.live.advice import Advice
from gateway.live.clusters import Clusters
from gateway.live.feeds import Source
from gateway.live.sequence import SequenceFilter

LONGEST_WAIT_S = 0.012
_SHORTEST_WAIT_S = 0.002
_WAIT_IN_PAUSES = 4
"""A frame that begins out of order waits this many times the pause that came before it."""
_CLEAR_PAUSE = 1.5
"""A pause this many times the usual one between packets marks the start of a frame."""
_FRAMES_TO_LEARN_AN_ORDER = 3


@dataclass(slots=True, eq=False, kw_only=True)
class Stream(Source):
    """One sender's packets for one universe."""

    universe: int
    identity: Hashable
    """What it has in common with the sender's other streams."""
    assembly: "Assembly[Any, Any] | None" = None
    sequence_filter: SequenceFilter
    sent: bytes = b""
    """The levels of its last packet, with any that `short_packets` keeps behind them."""

    def resized(self, slots: bytes, short_packets: str, advice: Advice) -> bytes:
        """The levels that a packet stands for, if it is not as long as those before."""
        if short_packets == "keep":
            return slots + self.sent[len(slots) :]
        if self.sent:
            advice.length_varies(self)
        return slots


class Unfinished(Protocol):
    """A frame that has begun to arrive."""

    @property
    def deadline(self) -> float: ...

    def finish(self) -> None:
        """Goes on without what is missing."""


S = TypeVar("S", bound=Stream)
Levels = TypeVar("Levels")


class UniverseOrder(Generic[S]):
    """The order of a sender's universes in a frame: ascending, until its pauses show another."""

    def __init__(self, streams: Iterable[S]) -> None:
        self.order = sorted(streams, key=attrgetter("universe"))
        self.is_ascending = True
        self._seen: list[S] = []
        self._times_seen = 0

    def start_in(self, arrived: list[S], pause_s: float) -> int:
        """Where a frame begins among all the sender's streams, which came after this pause.

        It is 0 unless they are the halves of two frames, such as 3, 4, 1, 2.
        """
        gaps_s = [later.heard_at - earlier.heard_at for earlier, later in pairwise(arrived)]
        if not gaps_s:
            return 0
        self._learn(arrived, [pause_s, *gaps_s])
        if pause_s > min(_CLEAR_PAUSE * sum(gaps_s) / len(gaps_s), LONGEST_WAIT_S):
            return 0
        start = arrived.index(self.order[0])
        return start if _rotated(start, arrived) == self.order else 0

    def _learn(self, arrived: list[S], pauses_s: list[float]) -> None:
        *_, next_longest_s, longest_s = sorted(pauses_s)
        if longest_s < max(_CLEAR_PAUSE * next_longest_s, _SHORTEST_WAIT_S):
            self._times_seen = 0
            return
        seen = _rotated(pauses_s.index(longest_s), arrived)
        self._seen, self._times_seen = seen, self._times_seen + 1 if seen == self._seen else 1
        if self._times_seen == _FRAMES_TO_LEARN_AN_ORDER:
            self.order = seen
            self.is_ascending = all(a.universe < b.universe for a, b in pairwise(seen))


def _rotated(start: int, streams: list[S]) -> list[S]:
    return streams[start:] + streams[:start]


class Assembly(Generic[S, Levels]):
    """One sender's frame in one cluster. It is idle while it holds nothing, and else filling."""

    def __init__(self, framer: "Framer[S, Levels]", key: Hashable, cluster_size: int) -> None:
        self.key = key
        self.streams: dict[int, S] = {}
        """The streams that the sender is known to send, by universe."""
        self.held: dict[S, Levels] = {}
        self.last_order: list[S] = []
        """The streams of the last frame, as they arrived."""
        self._framer = framer
        self._cluster_size = cluster_size
        self._needed = 0
        self._universe_order: UniverseOrder[S] | None = None
        self._heard_at = -math.inf
        self._pause_s = math.inf
        """The silence before this frame."""

    @property
    def universe_order(self) -> UniverseOrder[S]:
        self._universe_order = self._universe_order or UniverseOrder(self.streams.values())
        return self._universe_order

    @property
    def deadline(self) -> float:
        # What comes right after a whole frame may be the tail of the sender's. A short wait for the
        # rest brings the two back in step, where a long one would join halves.
        if next(iter(self.held)) is self.universe_order.order[0]:
            return self._heard_at + LONGEST_WAIT_S
        wait_s = max(self._pause_s * _WAIT_IN_PAUSES, _SHORTEST_WAIT_S)
        return self._heard_at + min(wait_s, LONGEST_WAIT_S)

    def admit(self, stream: S, *, is_new: bool) -> None:
        """Adds a stream.

        After a new one, the first frame waits for all of the cluster's universes.
        """
        self.streams[stream.universe], self._universe_order = stream, None
        self._needed = max(len(self.streams), self._cluster_size if is_new else self._needed)

    def dismiss(self, stream: S) -> None:
        del self.streams[stream.universe]
        self.held.pop(stream, None)
        self._needed, self._universe_order = len(self.streams), None
        if not self.held or len(self.held) == self._needed:
            self.finish()
        self.last_order = []

    def add(self, stream: S, levels: Levels, now: float) -> None:
        held = self.held
        if stream in held:
            self.finish()
        if not held:
            self._pause_s = now - self._heard_at
            self._framer.filling.add(self)
        held[stream], self._heard_at = levels, now
        if len(held) < self._needed:
            return
        arrived, universe_order = list(held), self._universe_order or self.universe_order
        is_plain = universe_order.is_ascending and arrived == universe_order.order
        if is_plain or not (start := universe_order.start_in(arrived, self._pause_s)):
            self.finish()
        else:  # the earlier frame's end goes on, and the later one's beginning stays
            self._framer.whole.update((each, held.pop(each)) for each in arrived[:start])
            self._pause_s = 0.0

    def finish(self) -> None:
        self._framer.whole.update(self.held)
        self._framer.filling.discard(self)
        self.last_order = list(self.held)
        self.held.clear()
        self._needed = len(self.streams)


class Framer(Generic[S, Levels]):
    """The assemblies of one protocol. A stream that has none must `join` first."""

    __slots__ = ("_assemblies", "_clusters", "_streams", "filling", "whole")

    def __init__(self, filling: set[Unfinished]) -> None:
        self.whole: dict[S, Levels] = {}
        """The newest levels of each stream's whole frames. The receiver takes them from here."""
        self.filling = filling
        self._clusters: Clusters = {}
        self._assemblies: dict[Hashable, Assembly[S, Levels]] = {}
        self._streams: dict[Hashable, set[S]] = {}
        """Each sender's streams, by its identity."""

    def configure(self, clusters: Clusters) -> None:
        """Applies new clusters. A frame that has begun to arrive goes on in its new cluster."""
        if clusters is self._clusters:
            return
        begun: list[tuple[S, Levels]] = []
        for assembly in self._assemblies.values():
            universe = next(iter(assembly.streams))
            if clusters[universe] != self._clusters[universe]:
                begun += assembly.held.items()
                assembly.held.clear()
        self._clusters = clusters
        for stream in [each for streams in self._streams.values() for each in streams]:
            self._place(stream, is_new=False)
        for stream, levels in sorted(begun, key=lambda each: each[0].heard_at):
            self._place(stream, is_new=False).add(stream, levels, stream.heard_at)

    def join(self, stream: S) -> Assembly[S, Levels]:
        siblings = self._streams.setdefault(stream.identity, set())
        siblings.add(stream)
        if len(siblings) == 2:
            self._place(*(siblings - {stream}), is_new=True)
        return self._place(stream, is_new=True)

    def leave(self, stream: S) -> None:
        """Removes a stream: no frame waits for it any more, and its held levels are dropped."""
        if stream.assembly:
            self._vacate(stream, stream.assembly)
            self._streams[stream.identity].remove(stream)
            if not self._streams[stream.identity]:
                del self._streams[stream.identity]

    def deliver(self, stream: S, levels: Levels) -> None:
        """Marks levels as whole, for a sender that syncs.

        Meanwhile its stream is in no assembly.
        """
        self.whole[stream] = levels

    def take(self) -> dict[S, Levels]:
        whole, self.whole = self.whole, {}
        return whole

    def take_ordered_frames(self) -> Iterator[list[S]]:
        """The streams of each sender that has just ended a frame in its usual order."""
        for assembly in self._assemblies.values():
            streams, assembly.last_order = assembly.last_order, []
            if streams and not assembly.held and streams == assembly.universe_order.order:
                yield streams

    def _place(self, stream: S, *, is_new: bool) -> Assembly[S, Levels]:
        """Puts a stream in the assembly for its sender and cluster, with any levels it has held."""
        # Some programs give each universe an identity of its own. Their address joins them.
        sender = stream.identity if len(self._streams[stream.identity]) > 1 else stream.address
        cluster = self._clusters[stream.universe]
        old = stream.assembly
        for rank in count():  # one sender's second stream for a universe is another's frame
            there = self._assemblies.get(key := (sender, cluster, rank))
            if old and there is old:
                return old
            if not there or stream.universe not in there.streams:
                break
        held = old.held.get(stream) if old else None
        if old:
            self._vacate(stream, old)
        new = there or Assembly(self, key, len(cluster))
        stream.assembly = self._assemblies[key] = new
        new.admit(stream, is_new=is_new or held is not None)
        if held is not None:
            new.add(stream, held, stream.heard_at)
        return new

    def _vacate(self, stream: S, assembly: Assembly[S, Levels]) -> None:
        stream.assembly = None
        assembly.dismiss(stream)
        if not assembly.streams:
            del self._assemblies[assembly.key]
