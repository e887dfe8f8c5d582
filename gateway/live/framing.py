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
from collections.abc import Callable, Hashable, Iterable
from itertools import count
from typing import Generic, Protocol

from gateway.live.clusters import Clusters
from gateway.live.feeds import Sink
from gateway.live.merge import masked
from gateway.live.streams import HeldRuns, Holder, Role, Run, S
from gateway.live.universe_order import LONGEST_WAIT_S, SHORTEST_WAIT_S, UniverseOrder
from mappings.addresses import SLOTS

_WAIT_IN_PAUSES = 4
"""A frame that begins out of order waits this many times the pause that came before it."""


class Unfinished(Protocol):
    """A frame that has begun to arrive."""

    @property
    def deadline(self) -> float: ...

    def finish(self) -> None:
        """Goes on without what is missing."""


class Assembly(Generic[S]):
    """One sender's frame in one cluster. It is idle while it holds nothing, and else filling."""

    def __init__(self, framer: "Framer[S]", key: Hashable, cluster_size: int) -> None:
        self.key = key
        self.streams: dict[int, S] = {}
        """The streams that the sender is known to send, by universe."""
        self.held: HeldRuns[S] = HeldRuns()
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
        if next(iter(self.held.runs)) is self.universe_order.order[0]:
            return self._heard_at + LONGEST_WAIT_S
        wait_s = max(self._pause_s * _WAIT_IN_PAUSES, SHORTEST_WAIT_S)
        return self._heard_at + min(wait_s, LONGEST_WAIT_S)

    def admit(self, stream: S, *, is_new: bool) -> None:
        """Adds a stream.

        After a new one, the first frame waits for all of the cluster's universes.
        """
        self.streams[stream.universe], self._universe_order = stream, None
        self._needed = max(len(self.streams), self._cluster_size if is_new else self._needed)

    def dismiss(self, stream: S) -> list[Run[S]]:
        """Removes a stream, and gives back what it held of it."""
        del self.streams[stream.universe]
        held = self.held.take([stream])
        self._needed, self._universe_order = len(self.streams), None
        if len(self.held.runs) in (0, self._needed):
            self.finish()
        return held

    def add(self, run: Run[S], now: float) -> None:
        held, universe_order = self.held.runs, self._universe_order or self.universe_order
        if not held and len(run.streams) == self._needed and universe_order.is_ascending:
            self._heard_at = now
            self._framer.whole.append(run)
            return
        if not held.keys().isdisjoint(run.streams):
            if run.streams[0] not in held:  # the next frame begins within the run
                for single in run.singles():
                    self.add(single, now)
                return
            self.finish()
        if not held:
            self._pause_s = now - self._heard_at
            self._framer.filling.add(self)
        self.held.add(run, now)
        self._heard_at = now
        if len(held) < self._needed:
            return
        arrived = list(held)
        is_plain = universe_order.is_ascending and arrived == universe_order.order
        if is_plain or not (start := universe_order.start_in(arrived, self._pause_s)):
            self.finish()
        else:  # the earlier frame's end goes on, and the later one's beginning stays
            self._framer.deliver(self.held.take(arrived[:start]))
            self._pause_s = 0.0

    def finish(self) -> None:
        self._framer.deliver(self.held.take_all())
        self._framer.filling.discard(self)
        self._needed = len(self.streams)


class Framer(Generic[S]):
    """The assemblies of one protocol, and the frames that have become whole."""

    def __init__(self, first_feed: int, sink: Sink, filling: set[Unfinished]) -> None:
        """`first_feed` is the address of universe 0."""
        self.whole: list[Run[S]] = []
        """What `settle` has yet to pass on, oldest first."""
        self.filling = filling
        self._first_feed, self._sink = first_feed, sink
        self._clusters: Clusters = {}
        self._assemblies: dict[Hashable, Assembly[S]] = {}
        self._streams: dict[Hashable, set[S]] = {}
        """Each sender's streams that are in an assembly, by its identity."""

    def configure(self, clusters: Clusters) -> None:
        """Applies new clusters. A frame that has begun to arrive goes on in its new cluster."""
        if clusters is self._clusters:
            return
        begun: list[Run[S]] = []
        for assembly in self._assemblies.values():
            universe = next(iter(assembly.streams))
            if clusters[universe] != self._clusters[universe]:
                begun += (single for run in assembly.held.take_all() for single in run.singles())
        self._clusters = clusters
        for stream in [each for streams in self._streams.values() for each in streams]:
            self._place(stream, is_new=False)
        for run in sorted(begun, key=lambda each: each.streams[0].heard_at):
            self._place(run.streams[0], is_new=False).add(run, run.streams[0].heard_at)

    def holder(self, stream: S, waiting: HeldRuns[S] | None) -> Holder:
        """Moves a stream among those `waiting` for a sync packet, or else to its assembly."""
        if waiting:
            if stream.holder is not waiting:
                self.leave(stream)
                stream.holder = waiting
            return waiting
        if isinstance(stream.holder, Assembly):
            return stream.holder
        self.leave(stream)
        siblings = self._streams.setdefault(stream.identity, set())
        siblings.add(stream)
        if len(siblings) == 2:
            self._place(*(siblings - {stream}), is_new=True)
        return self._place(stream, is_new=True)

    def leave(self, stream: S) -> None:
        """Removes a stream: no frame waits for it any more, and its held levels are dropped."""
        if isinstance(stream.holder, Assembly):
            self._vacate(stream, stream.holder)
            self._streams[stream.identity].remove(stream)
            if not self._streams[stream.identity]:
                del self._streams[stream.identity]
        elif isinstance(stream.holder, HeldRuns):
            stream.holder.take([stream])
        stream.holder = None

    def regroup(self, stream: S) -> None:
        """Takes a stream out of its assembly with nothing lost, before its identity changes."""
        if isinstance(stream.holder, Assembly):
            stream.holder.finish()
            self.leave(stream)

    def cut_short(self, stream: S) -> None:
        """Ends the frame in which the stream's levels wait for other universes, if any."""
        if isinstance(stream.holder, Assembly) and stream in stream.holder.held.runs:
            stream.holder.finish()

    def deliver(self, runs: Iterable[Run[S]]) -> None:
        """Marks levels as whole."""
        self.whole += runs

    def settle(self, show: Callable[[S], None]) -> None:
        """Gives each stream its whole `frame`, and calls `show` where that is not all it takes."""
        whole, self.whole = self.whole, []
        merged: dict[S, None] = {}
        for run in whole:
            streams = run.streams
            role = streams[0].role  # that of them all, or else MERGED
            for stream in streams:
                stream.frame = run
                if stream.role is not role:
                    role = Role.MERGED
            if run.header:
                show(streams[0])
            elif role is Role.SOLE:
                self._write(run, run.slots)
            elif role is Role.OUTRANKED:
                continue
            elif all(each.mask or each.role is Role.SOLE for each in streams):
                self._write(run, masked(run.slots, (each.mask for each in streams)))
            else:
                merged.update((each, None) for each in streams if each.role is not Role.OUTRANKED)
        for stream in merged:
            show(stream)

    def _write(self, run: Run[S], slots: bytes) -> None:
        feed = self._first_feed + run.streams[0].universe * SLOTS
        self._sink.write_universes(range(feed, feed + len(slots), SLOTS), slots)

    def _place(self, stream: S, *, is_new: bool) -> Assembly[S]:
        """Puts a stream in the assembly for its sender and cluster, with any levels it has held."""
        # Some programs give each universe an identity of its own. Their address joins them.
        sender = stream.identity if len(self._streams[stream.identity]) > 1 else stream.address
        cluster = self._clusters[stream.universe]
        old = stream.holder
        for rank in count():  # one sender's second stream for a universe is another's frame
            there = self._assemblies.get(key := (sender, cluster, rank))
            if there is old and isinstance(old, Assembly):
                return old
            if not there or stream.universe not in there.streams:
                break
        held = self._vacate(stream, old) if isinstance(old, Assembly) else []
        new = there or Assembly(self, key, len(cluster))
        stream.holder = self._assemblies[key] = new
        new.admit(stream, is_new=is_new or bool(held))
        for run in held:
            new.add(run, stream.heard_at)
        return new

    def _vacate(self, stream: S, assembly: Assembly[S]) -> list[Run[S]]:
        held = assembly.dismiss(stream)
        if not assembly.streams:
            del self._assemblies[assembly.key]
        return held
