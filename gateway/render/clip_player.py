"""Clip playback: shows each frame at its time, on the segments that the clip owns.

A clip takes its segments only once its first frame has been read. Until then they show what they
did, so a slow disk delays a start, and never blinks.
"""

import math
from asyncio import AbstractEventLoop, TimerHandle
from collections.abc import Collection
from typing import Protocol

from gateway.live.store import LevelStore
from gateway.render.playback import Playback
from gateway.show.clips.open_clips import OpenClips
from gateway.show.clips.player import Player
from gateway.show.desk import Desk
from gateway.show.owner import ClipSlice
from gateway.show.ownership import Ownership
from mappings.addresses import CLIP_ADDRESSES
from mappings.plan import Plan


class ClipSink(Protocol):
    """The strips, as the clip player needs them."""

    def show_clip(self, runs: set[int], handed_over: list[str], now: float) -> None:
        """Shows these runs' new frames in the store. Those `handed_over` have new owners."""

    def show_fading_clip(self, run: int, frame: bytes) -> None:
        """Shows a frame on the segments on which this run is fading out."""


class ClipPlayer:
    """Follows the desk's players, and passes the frames of their clips to a `ClipSink`."""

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
        self._playbacks: dict[Player, Playback] = {}
        self._holders: dict[str, Playback] = {}
        """Who has each segment, for a clip or for a playlist's scene."""
        self._fades_until, self._is_fading = -math.inf, False
        self._timer: TimerHandle | None = None
        desk.timecode.changed.connect(self._on_timecode)

    def commit(self, plan: Plan, now: float) -> None:
        self.open_clips.commit(plan)
        if self._is_started and self._transport.is_busy:
            self._wake_at(now)  # not at once: the desk's listeners have yet to get the plan

    def start(self, now: float) -> None:
        """Starts playback. A clip that resumes begins dark, or the look under it would flash up."""
        self._desk.tick(now)
        self._is_started = True
        self._load(now)
        changed = [each for each in self._playbacks.values() if each.take_up(now, has_frame=True)]
        self._sink.show_clip(set(), self._hand_over(changed, now), now)
        self._show_frames(now)

    def stop(self) -> None:
        self._is_started = False
        self.open_clips.keep_only(())
        self._wake_at(math.inf)

    def follow(self, now: float) -> None:
        """Takes up a change in what is playing."""
        if self._is_started:
            self._load(now)
            self._show_frames(now)

    def _load(self, now: float) -> None:
        in_use = (each for each in self._playbacks.values() if each.is_in_use)
        self._playbacks = playbacks = {each.player: each for each in in_use}
        playbacks |= {p: Playback(p) for p in self._transport.busy if p not in playbacks}
        for playback in playbacks.values():
            playback.load(self.open_clips, now)
            if not playback.wanted:
                playback.address = None
        taken = {each.address for each in playbacks.values()}
        free = (address for address in CLIP_ADDRESSES if address not in taken)
        for playback in playbacks.values():
            if playback.wanted and playback.address is None:
                playback.address = next(free, None)
        self._close_the_rest()

    def _close_the_rest(self) -> None:
        self.open_clips.keep_only([b for each in self._playbacks.values() for b in each.buffers])

    def _show_frames(self, now: float) -> None:
        """Shows whatever has fallen due, and sets the timer for what is next."""
        frames: dict[int, bytes] = {}
        changed = []
        for playback in self._playbacks.values():
            frame = playback.wanted.frame(now) if playback.wanted else None
            if playback.wanted and playback.address is not None and frame is not None:
                self._store.write_clip(playback.address, frame)
                frames[playback.wanted.run] = frame
            if playback.is_behind and playback.take_up(now, has_frame=frame is not None):
                changed.append(playback)
        if changed or frames:
            self._sink.show_clip(set(frames), self._hand_over(changed, now), now)
        if changed or self._is_fading:
            self._show_fading(frames, now)
        due_at = self._transport.changes_at
        for playback in self._playbacks.values():
            due_at = min(due_at, playback.due_at(now))
        self._wake_at(due_at)

    def _show_fading(self, frames: dict[int, bytes], now: float) -> None:
        """Keeps outgoing clips moving, and lets go of what has faded out."""
        for playback in self._playbacks.values():
            if playback.fading and now >= playback.fades_until:
                playback.fading = None
                self._close_the_rest()
            elif playback.fading and (frame := playback.fading.frame(now)) is not None:
                frames[playback.fading.run] = frame
        for run, frame in frames.items() if now < self._fades_until else ():
            self._sink.show_fading_clip(run, frame)
        self._is_fading = now < self._fades_until

    def _hand_over(self, changed: Collection[Playback], now: float) -> list[str]:
        """Gives each segment to the latest start that wants it. Returns those with new owners."""
        if not changed:
            return []
        self._fades_until = max(self._fades_until, *(each.fades_until for each in changed))
        self._close_the_rest()
        earlier, self._holders, claims = self._holders, {}, dict[str, ClipSlice | None]()
        for playback in sorted(self._playbacks.values(), key=lambda each: each.rank):
            claims |= (own := playback.claims())
            self._holders |= dict.fromkeys(own, playback)

        def fade(name: str) -> tuple[float, float]:
            """That of the clip that comes, or else of the one that goes."""
            comes, goes = self._holders.get(name), earlier.get(name)
            if goes and goes in changed and not (comes in changed and claims[name]):
                return goes.player.fades_s[1], goes.player.faded_s
            return (comes.player.fades_s[0], comes.player.faded_s) if comes else (0, 0)

        clip_slices = {name: each for name, each in claims.items() if each}
        return self._ownership.clip_changed(clip_slices, fade, now)

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None if when == math.inf else self._loop.call_at(when, self._on_timer, when)

    def _on_timecode(self, now: float) -> None:
        if self._is_started and self._transport.is_busy:
            self._wake_at(now)

    def _on_timer(self, due: float) -> None:
        self._timer, now = None, max(due, self._loop.time())
        wanted = (each.wanted for each in self._playbacks.values())
        if now >= self._transport.changes_at or any(each and each.is_broken for each in wanted):
            self._desk.tick(now)
            self._load(now)
        self._show_frames(now)
