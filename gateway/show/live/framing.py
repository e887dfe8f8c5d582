"""Decides when a sender's frame is whole.

A sender's levels are held here until its frame ends. Only then are they merged and shown, so no
picture has half of a frame, whatever other senders, effects or commands do meanwhile.

A frame ends

- when every universe that the sender is known to send has arrived, in any order;
- when one of them arrives a second time, for then the next frame has begun;
- after a silence of `LONGEST_WAIT_S`;
- or when the sender says so, with a sync packet: see `Framer.deliver`.

Frames are counted for each cluster: the universes of a strip, and of the strips that it shares one
with. So a strip does not wait for universes that have nothing to do with it.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from operator import itemgetter
from typing import Any, Generic, Protocol, TypeVar

from gateway.show.live.advice import Advice
from gateway.show.live.feeds import Source
from gateway.show.live.ordering import Ordering

LONGEST_WAIT_S = 0.012
_SHORTEST_WAIT_S = 0.002
_PATIENCE = 4
_CLEAR_PAUSE = 1.5
"""A pause this many times the usual one between packets marks the start of a frame."""

Clusters = dict[int, frozenset[int]]
"""Each universe's cluster, in ascending order."""


def clusters_of(strips: Iterable[Iterable[int]], earlier: Clusters) -> Clusters:
    """From the universes of each strip. What has not changed is taken from `earlier`."""
    growing: dict[int, list[int]] = {}
    for universes in strips:
        touched = _each_once(growing.setdefault(each, [each]) for each in universes)
        touched.sort(key=len)
        for smaller in touched[:-1]:
            touched[-1] += smaller
            growing.update(dict.fromkeys(smaller, touched[-1]))
    known = {cluster: cluster for cluster in earlier.values()}
    found = (frozenset(each) for each in _each_once(growing.values()))
    kept = [known.get(each, each) for each in found]
    clusters = dict(sorted(((u, each) for each in kept for u in each), key=itemgetter(0)))
    return earlier if clusters == earlier else clusters


def _each_once(lists: Iterable[list[int]]) -> list[list[int]]:
    return list({id(each): each for each in lists}.values())


@dataclass(slots=True, eq=False, kw_only=True)
class Stream(Source):
    """One sender's packets for one universe."""

    universe: int
    identity: Hashable
    """What it has in common with the sender's other streams."""
    assembly: "Assembly[Any, Any] | None" = None
    ordering: Ordering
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


class Assembly(Generic[S, Levels]):
    """One sender's frame in one cluster. It is idle while it holds nothing, and else filling."""

    def __init__(self, framer: "Framer[S, Levels]", key: Hashable, cluster_size: int) -> None:
        self.key = key
        self.universes: set[int] = set()
        """Those that the sender is known to send."""
        self.held: dict[S, Levels] = {}
        self.round: list[S] = []
        """The streams of the last frame, in the order of their arrival."""
        self._framer = framer
        self._cluster_size = cluster_size
        self._needed = 0
        self._lowest = math.inf
        self._heard_at = self._opened_at = -math.inf
        self._pause_s = math.inf
        """The silence before this frame."""

    @property
    def deadline(self) -> float:
        # What follows hard on a whole frame may be the tail of the sender's. A short wait for the
        # rest brings the two back in step, where a long one would join halves for ever.
        if next(iter(self.held)).universe == self._lowest:
            return self._heard_at + LONGEST_WAIT_S
        wait_s = max(self._pause_s * _PATIENCE, _SHORTEST_WAIT_S)
        return self._heard_at + min(wait_s, LONGEST_WAIT_S)

    def admit(self, stream: S, *, is_new: bool) -> None:
        """Behind a new stream may come the cluster's others, so its first frame waits for all."""
        self.universes.add(stream.universe)
        self._lowest = min(self._lowest, stream.universe)
        self._needed = max(len(self.universes), self._cluster_size if is_new else self._needed)

    def dismiss(self, stream: S) -> None:
        self.universes.remove(stream.universe)
        self.held.pop(stream, None)
        self._needed = len(self.universes)
        if stream.universe == self._lowest:
            self._lowest = min(self.universes, default=math.inf)
        if not self.held or len(self.held) == self._needed:
            self.finish()
        self.round = []

    def add(self, stream: S, levels: Levels, now: float) -> None:
        held = self.held
        if stream in held:
            self.finish()
        if not held:
            self._opened_at, self._pause_s = now, now - self._heard_at
            self._framer.filling.add(self)
        held[stream], self._heard_at = levels, now
        if len(held) >= self._needed:
            if self._joins_two_frames(stream.universe):
                self._finish_above(stream.universe)
            else:
                self.finish()

    def finish(self) -> None:
        self._framer.whole.update(self.held)
        self._framer.filling.discard(self)
        self.round = list(self.held)
        self.held.clear()
        self._needed = len(self.universes)

    def _joins_two_frames(self, last: int) -> bool:
        """A sender that never pauses has only its order to tell: 3, 4, 1, 2 is two halves."""
        first = next(iter(self.held)).universe
        if first <= last:
            return False
        usual_pause_s = (self._heard_at - self._opened_at) / (len(self.held) - 1)
        if self._pause_s > min(_CLEAR_PAUSE * usual_pause_s, LONGEST_WAIT_S):
            return False
        return not any(last < stream.universe < first for stream in self.held)

    def _finish_above(self, last: int) -> None:
        for stream in [each for each in self.held if each.universe > last]:
            self._framer.whole[stream] = self.held.pop(stream)
        self._opened_at, self._pause_s = self._heard_at, 0.0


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
        """By identity."""

    def configure(self, clusters: Clusters) -> None:
        if clusters is not self._clusters:
            self._clusters = clusters
            for stream in [each for streams in self._streams.values() for each in streams]:
                self._place(stream, is_new=False)

    def join(self, stream: S) -> Assembly[S, Levels]:
        siblings = self._streams.setdefault(stream.identity, set())
        siblings.add(stream)
        if len(siblings) == 2:
            self._place(*(siblings - {stream}), is_new=True)
        return self._place(stream, is_new=True)

    def leave(self, stream: S) -> None:
        """No frame waits for it any more, and what it had in one is dropped."""
        if stream.assembly:
            self._vacate(stream, stream.assembly)
            self._streams[stream.identity].remove(stream)
            if not self._streams[stream.identity]:
                del self._streams[stream.identity]

    def deliver(self, stream: S, levels: Levels) -> None:
        """For a sender that marks its frames itself. While it does, it has left the count."""
        self.whole[stream] = levels

    def take(self) -> dict[S, Levels]:
        whole, self.whole = self.whole, {}
        return whole

    def take_whole_rounds(self) -> Iterator[list[S]]:
        """The order of each sender that is between frames, and left nothing out of a new one."""
        for assembly in self._assemblies.values():
            streams, assembly.round = assembly.round, []
            if len(streams) == len(assembly.universes) and not assembly.held:
                yield streams

    def _place(self, stream: S, *, is_new: bool) -> Assembly[S, Levels]:
        # Some programs give each universe an identity of its own. Their address joins them.
        sender = stream.identity if len(self._streams[stream.identity]) > 1 else stream.address
        cluster = self._clusters[stream.universe]
        old = stream.assembly
        for rank in count():  # one sender's second stream for a universe is another's frame
            there = self._assemblies.get(key := (sender, cluster, rank))
            if old and there is old:
                return old
            if not there or stream.universe not in there.universes:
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
        if not assembly.universes:
            del self._assemblies[assembly.key]
