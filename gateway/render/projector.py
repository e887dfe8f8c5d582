"""Shows the desk's clip: each frame at its time, on the segments that the stage gives it.

A clip takes its segments only once its first frame is in hand. Until then they show what they did,
so a slow disk delays a start, and never blinks.
"""

import math
from asyncio import AbstractEventLoop, TimerHandle
from typing import Protocol

from gateway.show.clips.library import Library
from gateway.show.clips.reel import Reel
from gateway.show.desk import Desk
from gateway.show.live.store import Store
from gateway.show.owner import Excerpt
from gateway.show.stage import Stage
from mappings.plan import Plan


class Screen(Protocol):
    """The strips, as the projector needs them."""

    def show_clip(self, handed_over: list[str], now: float) -> None:
        """Follows a new frame in the store, or new owners for these segments."""

    def trail_clip(self, run: int, frame: bytes) -> None:
        """A new frame for the segments on which this run is fading out."""


class Projector:
    def __init__(
        self, desk: Desk, stage: Stage, store: Store, screen: Screen, loop: AbstractEventLoop
    ) -> None:
        self._desk, self._programme = desk, desk.programme
        self._stage, self._store, self._screen, self._loop = stage, store, screen, loop
        self.library = Library(desk.programme.shelf)
        self._is_started = False
        self._wanted: Reel | None = None
        """What the programme asks for. It becomes `_shown` with its first frame."""
        self._spare: Reel | None = None
        """That of a playlist's next step, so that there is no gap before it."""
        self._shown: Reel | None = None
        self._ended_on: frozenset[str] = frozenset()
        self._leaving: Reel | None = None
        """The one shown before, for as long as it fades out."""
        self._fades_until = -math.inf
        self._timer: TimerHandle | None = None

    def commit(self, plan: Plan, now: float) -> None:
        self.library.commit(plan)
        if self._is_started and self._programme.playing:
            self._wake_at(now)  # not at once: the desk's listeners have yet to get the plan

    def start(self, now: float) -> None:
        """A clip that resumes begins dark, or the look under it would flash up."""
        self._desk.tick(now)
        self._is_started = True
        self._load(now)
        self._hand_over(self._wanted, now)
        self._project(now)

    def stop(self) -> None:
        self._is_started = False
        self.library.keep_only(())
        self._wake_at(math.inf)

    def follow(self, now: float) -> None:
        """Takes up a change in what is playing."""
        if self._is_started:
            self._load(now)
            self._project(now)

    def _load(self, now: float) -> None:
        self._wanted = self.library.reel(self._programme.screening, now)
        self._spare = self.library.reel(self._programme.upcoming(), now)
        self._close_the_rest()

    def _close_the_rest(self) -> None:
        self.library.keep_only((self._wanted, self._spare, self._shown, self._leaving))

    def _project(self, now: float) -> None:
        """Shows whatever has fallen due, and sets the timer for what is next."""
        wanted = self._wanted
        frame = wanted.frame(now) if wanted else None
        if frame is not None:
            self._store.write_clip(frame)
        reel = self._shown if wanted and frame is None else wanted
        if reel is not self._shown or self._ended_on != self._programme.ended_on:
            self._hand_over(reel, now)
        elif frame is not None:
            self._screen.show_clip([], now)
        if now < self._fades_until:
            if wanted and frame is not None:
                self._screen.trail_clip(wanted.run, frame)
            if self._leaving and (last := self._leaving.frame(now)) is not None:
                self._screen.trail_clip(self._leaving.run, last)
        elif self._leaving:
            self._leaving = None
            self._close_the_rest()
        due_at = min(self._programme.changes_at, wanted.due_at(now) if wanted else math.inf)
        if self._leaving:
            due_at = min(due_at, self._leaving.due_at(now), self._fades_until)
        self._wake_at(due_at)

    def _hand_over(self, reel: Reel | None, now: float) -> None:
        programme, excerpts = self._programme, {}
        if reel is not self._shown:
            self._leaving = self._shown
        self._shown, self._ended_on = reel, programme.ended_on
        self._fades_until = max(self._fades_until, now + max(programme.fades_s))
        self._close_the_rest()
        if reel:
            places = reel.screening.layout.places.items()
            excerpts = {
                n: Excerpt(reel.screening.clip, reel.run, p)
                for n, p in places
                if n not in self._ended_on
            }
        self._screen.show_clip(self._stage.clip_changed(excerpts, *programme.fades_s, now), now)

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None if when == math.inf else self._loop.call_at(when, self._on_timer, when)

    def _on_timer(self, due: float) -> None:
        self._timer, now = None, max(due, self._loop.time())
        if now >= self._programme.changes_at or (self._wanted and self._wanted.is_broken):
            self._desk.tick(now)
            self._load(now)
        self._project(now)
