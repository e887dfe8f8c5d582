"""One start of a clip or a playlist: its clock, and the step that this has reached."""

import math
from collections.abc import Iterator

from gateway.show.clips.clock import ROUNDING_S, ChasingClock, Clock, SteadyClock
from gateway.show.clips.commands import SetClock
from gateway.show.clips.playing import ClipRun, Playing, ResumePoint
from gateway.show.clips.timeline import Timeline, Turn
from gateway.show.wall_clock import WallClock
from mappings.model.clips import PlaylistStep
from mappings.plan import Plan

_EARLY_S = 1.0
"""A start that lies further ahead comes from a wrong clock, and is not waited for."""
_SLACK_S = 0.001
"""What two readings of the wall clock may differ by."""


class Run:
    """A timeline that is being played. `now` is the monotonic clock's, `began_at` the wall's."""

    def __init__(self, timeline: Timeline, point: ResumePoint, wall: WallClock, now: float) -> None:
        self.timeline, self._wall = timeline, wall
        self.began_at, self._follows_wall = point.began_at, point.follows_clock
        self.first_began_at = point.first_began_at or point.began_at
        self._set_to_s = point.set_to_s
        self.ended_on = frozenset(point.ended_on)
        """The segments that a scene or a switch has taken from it."""
        self.promised = set(point.promised)
        """Those that a scene will take from it, when their lines' delays are over."""
        self.clock: Clock = self._running_clock(now)
        self._started_at = self.clock.at
        if point.paused:
            self.clock = SteadyClock(point.set_to_s or 0, now, is_held=True)
        self.rewind(now)

    @property
    def is_timecoded(self) -> bool:
        return isinstance(self.clock, ChasingClock)

    @property
    def segments(self) -> set[str]:
        """The segments that any step may yet light."""
        return self.timeline.segments - self.ended_on

    @property
    def step(self) -> PlaylistStep:
        return self.timeline.steps[self.timeline.index(self.turn)]

    def resume_point(self, rank: int) -> ResumePoint:
        return ResumePoint(
            name=self.timeline.name,
            began_at=self.began_at,
            follows_clock=self._follows_wall,
            ended_on=tuple(sorted(self.ended_on)),
            promised=tuple(sorted(self.promised)),
            first_began_at=None if self.first_began_at == self.began_at else self.first_began_at,
            set_to_s=self._set_to_s,
            paused=self.clock.is_held,
            rank=rank,
        )

    def as_set(self, player: str) -> SetClock | None:
        """The command that gives another gateway this clock, if it has ever been set."""
        if (position_s := self._set_to_s) is None:
            return None
        at = None if self.clock.is_held else self.began_at + position_s
        name = self.timeline.name
        return SetClock.model_construct(player=player, name=name, position=position_s, at=at)

    # Its clock

    def set_clock(self, position_s: float, now: float, *, is_held: bool) -> None:
        self._set_to_s = position_s = max(position_s, 0)
        self.clock = SteadyClock(position_s, now, is_held)
        self.began_at, self._follows_wall = now + self._wall.offset_s - position_s, False
        if position_s + ROUNDING_S < self.turn.starts_s:
            self.rewind(now)

    def take_clock(self, given: SetClock, now: float) -> None:
        """Takes another gateway's clock, which goes by the wall clock while it runs."""
        age_s = 0 if given.at is None else now + self._wall.offset_s - given.at
        if age_s <= -_EARLY_S:
            age_s = 0
        self.set_clock(given.position + age_s, now, is_held=given.at is None)
        self._follows_wall = given.at is not None

    def chase(self, clock: ChasingClock, now: float) -> None:
        """Follows timecode, from where that is now. It has all of its segments again."""
        self.clock, self.ended_on = clock, frozenset()
        self.began_at = now + self._wall.offset_s - clock.position(now)

    def follow_wall_clock(self, step_s: float, now: float) -> None:
        """Takes up a step of the wall clock."""
        if not self._follows_wall:
            self.began_at += step_s
            return
        self.clock = clock = self._running_clock(now)
        self._started_at = clock.at
        self.rewind(now, self._recalled_s if self._is_entering else self.turn.starts_s + _SLACK_S)

    def _running_clock(self, now: float) -> SteadyClock:
        """The clock that was at 0 at `began_at`, or at its last setting if that is further on."""
        position_s, at = self._set_to_s or 0, self.began_at - self._wall.offset_s
        if at + position_s >= now + _EARLY_S:
            at = now - position_s
            if not self._follows_wall:
                self.began_at = at + self._wall.offset_s
        return SteadyClock(0, at)

    # Its steps

    def configure(self, plan: Plan, now: float) -> None:
        earlier, self.timeline = self.timeline.playlist, self.timeline.under(plan)
        unplaced = self.timeline.playlist.model_copy(update={"player": earlier.player})
        if unplaced != earlier:
            self.rewind(now)

    def rewind(self, now: float, recalled_s: float = -math.inf) -> None:
        """Goes back to the first step, from which `walk` goes on to the present one.

        The looks have had the scenes up to `recalled_s`, and may have been changed since.
        """
        self.turn, self._is_entering = Turn(0, 0.0), True
        # A clock that has gone back to an earlier step needs that step's scene again.
        is_past = recalled_s <= self.clock.position(now) + _SLACK_S
        self._recalled_s = recalled_s if is_past else -math.inf

    def skip_scenes_saved_by(self, saved_at: float, now: float) -> None:
        """After a restart. The looks are also saved whenever the clock is set."""
        saved_s = -math.inf if self.clock.is_held else saved_at - self.began_at
        if self._set_to_s is not None and saved_at >= self.first_began_at:
            saved_s = max(saved_s, self._set_to_s)
        self.rewind(now, saved_s)

    def walk(self, now: float) -> Iterator[PlaylistStep | None]:
        """Moves on to the present step, and gives each one that it enters. None is the end."""
        entered, self._is_entering = [self.turn] if self._is_entering else [], False
        position_s = self.clock.position(now) + ROUNDING_S
        for turn in [*entered, *self.timeline.walk(self.turn, position_s)]:
            self.turn = turn or self.turn
            yield turn and self.step

    @property
    def is_recalled(self) -> bool:
        """Whether the looks have had the present step's scene already."""
        return self.turn.starts_s <= self._recalled_s

    def step_began_at(self, now: float) -> float:
        return now - (self.clock.position(now) - self.turn.starts_s)

    def present_clip(self, now: float) -> tuple[ClipRun | None, float]:
        """The clip that should be showing, and when that or the step next changes."""
        timeline, turn = self.timeline, self.turn
        clip_run = timeline.clip_run(turn, self._started_at)
        length_s = timeline.step_s(timeline.index(turn))
        if clip_run and not clip_run.loop:
            pass_s = timeline.pass_s(clip_run.clip)
            if self.clock.position(now) + ROUNDING_S < turn.starts_s + pass_s:
                length_s = min(length_s, pass_s)
            else:
                clip_run = None
        return clip_run, self.clock.time_of(turn.starts_s + length_s, now)

    def upcoming_clip(self) -> ClipRun | None:
        turn = self.timeline.after(self.turn)
        is_due = turn and turn.starts_s < math.inf
        return self.timeline.clip_run(turn, self._started_at) if turn and is_due else None

    def playing(self, player: str) -> Playing:
        timeline, index = self.timeline, self.timeline.index(self.turn)
        seconds = timeline.step_s(index) if timeline.is_playlist else timeline.pass_s(timeline.name)
        return Playing(
            player=player,
            name=timeline.name,
            kind="playlist" if timeline.is_playlist else "clip",
            began_at=self.began_at,
            step=index + 1 if timeline.is_playlist else None,
            clip=self.step.play,
            scene=self.step.scene,
            seconds=seconds if seconds < math.inf else None,
            loop=timeline.playlist.loop,
            paused=self.clock.is_held,
            timecode=self.is_timecoded,
            clock=self.clock,
            step_starts_s=self.turn.starts_s,
        )
