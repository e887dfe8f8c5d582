"""Decides when each strip is rendered: at a whole frame, a sync, a command or a fade's tick."""

import asyncio
import math
import mmap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from gateway.output.writer import Writer
from gateway.render.compositor import Compositor
from gateway.render.lane import Lane
from gateway.show.desk import Change, Desk
from gateway.show.live.receivers import Receivers
from gateway.show.stage import Stage
from hardware.strip import Frame
from mappings.addresses import ADDRESS_SPACE, SLOTS, feed_at
from mappings.plan import Plan

_ANIMATION_SHARE = 0.5
"""Fades and effects drop frames rather than take more of the event loop's time than this."""


class Scheduler:
    """The receivers' `Sink`. It runs on the event loop, and never waits for a bus."""

    def __init__(self, desk: Desk, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._store = mmap.mmap(-1, ADDRESS_SPACE)
        self.levels = np.frombuffer(self._store, np.uint8)
        """Every slot of every protocol, laid out as in `mappings.addresses`."""
        self.receivers = Receivers(self)
        self.stage = Stage(desk, self.receivers)
        self._desk = desk
        self._lanes: dict[str, Lane] = {}
        self._by_feed: dict[int, list[Lane]] = {}
        self._by_segment: dict[str, list[Lane]] = {}
        self._assembling: set[Lane] = set()
        self._deadline: asyncio.TimerHandle | None = None
        self._ticks: dict[Lane, asyncio.TimerHandle] = {}
        self._rested_at = -math.inf
        self._batch: set[Lane] | None = None
        self._is_started = False
        desk.changed.connect(self._on_change)

    def configure(self, plan: Plan, writers: dict[str, Writer], now: float) -> None:
        earlier, earlier_feeds, earlier_segments = self._lanes, self._by_feed, self._by_segment
        self.stop()
        self.receivers.configure(plan, now)
        self.stage.configure(plan, now)
        for name, strip in plan.strips.items():
            compositor = Compositor(strip, plan, self._desk, self.levels)
            self._lanes[name] = lane = Lane(compositor, writers[name], self.stage, self._is_alive)
            for feed in lane.feeds:
                self._by_feed.setdefault(feed, []).append(lane)
            for segment in compositor.layers:
                self._by_segment.setdefault(segment, []).append(lane)
                for before in earlier_segments.get(segment, ()):
                    compositor.inherit(segment, before.compositor)
            if name in earlier:
                lane.assembly = earlier[name].assembly
        self._hand_over(plan.segments, now)
        for feed in earlier_feeds:
            self._clear_if_unused(feed)
        for lane in self._lanes.values():
            self._await_frame(lane, now)
        self.mind_deadlines()

    def start(self, now: float) -> None:
        """Nothing is lit before this, so that a start that fails does not flash the looks."""
        self._is_started = True
        for lane in self._lanes.values():
            self._await_frame(lane, now, newcomers=True)
        self.mind_deadlines()

    def stop(self) -> None:
        for timer in filter(None, [self._deadline, *self._ticks.values()]):
            timer.cancel()
        self._lanes, self._by_feed, self._by_segment = {}, {}, {}
        self._assembling, self._deadline, self._ticks = set(), None, {}

    def tick(self, now: float) -> None:
        """Applies the time-outs."""
        self.receivers.tick(now)
        self._hand_over(self.stage.tick(now), now)
        self._desk.tick(now)
        self.mind_deadlines()

    def mind_deadlines(self) -> None:
        """Call it after each batch of packets. A frame that came whole in one needs no timer."""
        if self._assembling and not self._deadline:
            deadline = min(lane.assembly.deadline for lane in self._assembling)
            self._deadline = self._loop.call_at(deadline, self._on_deadline, deadline)
        elif self._deadline and not self._assembling:
            self._deadline.cancel()
            self._deadline = None

    # Live data

    def write(self, feed: int, levels: bytes, now: float, offset: int = 0) -> None:
        lanes = self._by_feed.get(feed, ())
        for lane in lanes:
            if feed in lane.assembly.arrived and self._batch is None:
                self._present(lane, now)  # the next frame has begun, so this one is all there is
        self._store[feed + offset : feed + offset + len(levels)] = levels
        for lane in lanes:
            if feed not in lane.assembly.expected:
                continue
            whole = lane.assembly.add(feed, now)
            if self._batch is not None:
                self._batch.add(lane)
            elif whole:
                self._present(lane, now)
            else:
                self._assembling.add(lane)

    def claims_changed(self, feed: int, now: float) -> None:
        lanes = self._by_feed.get(feed, ())
        for lane in lanes:
            lane.note_liveness(feed)
        self._hand_over(self.stage.claims_changed(feed, now), now)
        self._clear_if_unused(feed)
        for lane in lanes:
            if not lane.is_current:  # a new owner must not begin with the feed's former levels
                lane.assembly.arrived.discard(feed)
            self._await_frame(lane, now, newcomers=self._is_alive(feed))

    @contextmanager
    def together(self, now: float) -> Iterator[None]:
        lanes: set[Lane] = set()
        self._batch = lanes
        try:
            yield
        finally:
            self._batch = None
        # A strip that is in the middle of another sender's frame shows both when that is whole.
        ready = [lane for lane in lanes if not lane.assembly.is_midway(now)]
        # All are rendered before any is posted, so that the buses start as close as can be.
        for lane, frame in [(lane, lane.capture(now)) for lane in ready]:
            self._assembling.discard(lane)
            self._post(lane, frame, now)

    def _is_alive(self, feed: int) -> bool:
        return self.receivers.is_alive(*feed_at(feed))

    def _hand_over(self, segments: Iterable[str], now: float) -> None:
        lanes = {lane for segment in segments for lane in self._by_segment.get(segment, ())}
        unused: set[int] = set()
        for lane in lanes:
            unused |= lane.live_feeds
            lane.note_owners()
            self._await_frame(lane, now)
        for feed in unused:
            self._clear_if_unused(feed)

    def _clear_if_unused(self, feed: int) -> None:
        """A lost universe keeps its levels only while a live segment still shows them."""
        in_use = any(feed in lane.live_feeds for lane in self._by_feed.get(feed, ()))
        if not in_use and not self._is_alive(feed):
            self._store[feed : feed + SLOTS] = bytes(SLOTS)

    def _await_frame(self, lane: Lane, now: float, *, newcomers: bool = False) -> None:
        lane.expect(now, newcomers=newcomers)
        self._assembling.add(lane)

    def _present(self, lane: Lane, now: float) -> None:
        self._post(lane, lane.capture(now), now)
        self._assembling.discard(lane)

    def _on_deadline(self, due: float) -> None:
        """A deadline after `due` gets a timer of its own, even if it has passed.

        The sockets then have a turn first: the loop may have been busy, and not the sender silent.
        """
        self._deadline, now = None, self._loop.time()
        for lane in [lane for lane in self._assembling if lane.assembly.deadline <= due]:
            self._present(lane, now)
        self.mind_deadlines()

    # Looks, fades and effects

    def _on_change(self, change: Change) -> None:
        now = self._loop.time()
        self._hand_over(self.stage.looks_changed(change, now), now)
        lanes = set(self._lanes.values()) if change.grand or change.patterns else set()
        for segment in change.segments:
            showing = self._by_segment.get(segment, ())
            lanes.update(lane for lane in showing if lane.compositor.look_changed(segment))
        for lane in lanes - self._ticks.keys():
            self._tick_at(lane, lane.rendered_at + lane.interval_s, now)
        self.mind_deadlines()

    def _post(self, lane: Lane, frame: Frame, now: float) -> None:
        if self._is_started:
            lane.writer.post(frame)
        if lane not in self._ticks and lane.compositor.is_moving(now):
            # On a common grid, so that the strips of one effect step together.
            self._tick_at(
                lane, (math.floor(now / lane.interval_s + 0.25) + 1) * lane.interval_s, now
            )

    def _tick_at(self, lane: Lane, when: float, now: float) -> None:
        self._ticks[lane] = self._loop.call_at(max(when, now, self._rested_at), self._on_tick, lane)

    def _on_tick(self, lane: Lane) -> None:
        del self._ticks[lane]
        now = self._loop.time()
        if lane.is_current:  # otherwise a capture is about to render it
            frame = lane.render(now)
            cost_s = self._loop.time() - now
            self._rested_at = max(self._rested_at, now) + cost_s / _ANIMATION_SHARE
            self._post(lane, frame, now)
