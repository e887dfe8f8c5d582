"""Clip playback: shows each frame at its time, on the segments that the clip owns.

A clip takes its segments only once its first frame has been read. Until then they show what they
did, so a slow disk delays a start, and never blinks.
"""

import math
from asyncio import AbstractEventLoop, TimerHandle
from typing import Protocol

from gateway.live.store import LevelStore
from gateway.show.clips.buffer import ClipBuffer
from gateway.show.clips.open_clips import OpenClips
from gateway.show.desk import Desk
from gateway.show.owner import ClipSlice
from gateway.show.ownership import Ownership
from mappings.plan import Plan


class ClipSink(Protocol):
    """The strips, as the clip player needs them."""

    def show_clip(self, handed_over: list[str], now: float) -> None:
        """Shows the new frame in the store. The segments in `handed_over` have new owners."""

    def show_fading_clip(self, run: int, frame: bytes) -> None:
        """Shows a frame on the segments on which this run is fading out."""


class ClipPlayer:
    """Follows the desk's transport, and passes the frames of its clip to a `ClipSink`."""

    def __init__(
        self,
        desk: Desk,
        ownership: Ownership,
        store: LevelStore,
        sink: ClipSink,
        loop: AbstractEventLoop,
    ) -> None:
        self._desk, self._transport = desk, desk.transport
        self._ownership, self._store, self._sink, self._loop = ownership, store, sink, loop
        self.open_clips = OpenClips(desk.transport.info_cache)
        self._is_started = False
        self._wanted: ClipBuffer | None = None
        """What the transport asks for. It becomes `_shown` with its first frame."""
        self._upcoming: ClipBuffer | None = None
        """The buffer of a playlist's next step, so that there is no gap before it."""
        self._shown: ClipBuffer | None = None
        self._ended_on: frozenset[str] = frozenset()
        self._fading: ClipBuffer | None = None
        """The one shown before, for as long as it fades out."""
        self._fades_until = -math.inf
        self._timer: TimerHandle | None = None

    def commit(self, plan: Plan, now: float) -> None:
        self.open_clips.commit(plan)
        if self._is_started and self._transport.playing:
            self._wake_at(now)  # not at once: the desk's listeners have yet to get the plan

    def start(self, now: float) -> None:
        """Starts playback. A clip that resumes begins dark, or the look under it would flash up."""
        self._desk.tick(now)
        self._is_started = True
        self._load(now)
        self._hand_over(self._wanted, now)
        self._show_frame(now)

    def stop(self) -> None:
        self._is_started = False
        self.open_clips.keep_only(())
        self._wake_at(math.inf)

    def follow(self, now: float) -> None:
        """Takes up a change in what is playing."""
        if self._is_started:
            self._load(now)
            self._show_frame(now)

    def _load(self, now: float) -> None:
        self._wanted = self.open_clips.buffer(self._transport.clip_run, now)
        self._upcoming = self.open_clips.buffer(self._transport.upcoming(), now)
        self._close_the_rest()

    def _close_the_rest(self) -> None:
        self.open_clips.keep_only((self._wanted, self._upcoming, self._shown, self._fading))

    def _show_frame(self, now: float) -> None:
        """Shows whatever has fallen due, and sets the timer for what is next."""
        wanted = self._wanted
        frame = wanted.frame(now) if wanted else None
        if frame is not None:
            self._store.write_clip(frame)
        buffer = self._shown if wanted and frame is None else wanted
        if buffer is not self._shown or self._ended_on != self._transport.ended_on:
            self._hand_over(buffer, now)
        elif frame is not None:
            self._sink.show_clip([], now)
        if now < self._fades_until:
            if wanted and frame is not None:
                self._sink.show_fading_clip(wanted.run, frame)
            if self._fading and (last := self._fading.frame(now)) is not None:
                self._sink.show_fading_clip(self._fading.run, last)
        elif self._fading:
            self._fading = None
            self._close_the_rest()
        due_at = min(self._transport.changes_at, wanted.due_at(now) if wanted else math.inf)
        if self._fading:
            due_at = min(due_at, self._fading.due_at(now), self._fades_until)
        self._wake_at(due_at)

    def _hand_over(self, buffer: ClipBuffer | None, now: float) -> None:
        transport, clip_slices = self._transport, {}
        if buffer is not self._shown:
            self._fading = self._shown
        self._shown, self._ended_on = buffer, transport.ended_on
        self._fades_until = max(self._fades_until, now + max(transport.fades_s))
        self._close_the_rest()
        if buffer:
            places = buffer.clip_run.layout.places.items()
            clip_slices = {
                n: ClipSlice(buffer.clip_run.clip, buffer.run, p)
                for n, p in places
                if n not in self._ended_on
            }
        self._sink.show_clip(
            self._ownership.clip_changed(clip_slices, *transport.fades_s, now), now
        )

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None if when == math.inf else self._loop.call_at(when, self._on_timer, when)

    def _on_timer(self, due: float) -> None:
        self._timer, now = None, max(due, self._loop.time())
        if now >= self._transport.changes_at or (self._wanted and self._wanted.is_broken):
            self._desk.tick(now)
            self._load(now)
        self._show_frame(now)
