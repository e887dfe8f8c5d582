"""The desk's rules for clips and playlists. It reads no file, and is told the time."""

import math

from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.playing import ClipRun, Playing, ResumePoint
from gateway.show.clips.timeline import Position, Timeline
from gateway.show.errors import CommandError, unknown
from gateway.show.wall_clock import WallClock
from mappings.compiling.channels import segments_of
from mappings.model.commands import Command, Play, RecallScene, SetLook, Stop
from mappings.model.playable import playable
from mappings.plan import Plan

_ROUNDING_S = 0.001
_EARLY_S = 1.0
"""A start that lies further ahead comes from a wrong clock, and is not waited for."""

Recall = tuple[RecallScene, float]
"""A playlist's scene, and when its step began."""


class Transport:
    """Starts and stops clips and playlists, and keeps track of where they are.

    One thing plays at a time. Its attributes are as of the last `advance`.
    """

    def __init__(self, plan: Plan) -> None:
        self.info_cache = ClipInfoCache()
        self.playing: Playing | None = None
        self.clip_run: ClipRun | None = None
        """The clip that should be showing, on all of its segments but those it has `ended_on`."""
        self.ended_on: frozenset[str] = frozenset()
        self.fades_s = 0.0, 0.0
        """For the segments that the latest change gave to a clip, and for those that it freed."""
        self.changes_at = math.inf
        """When `advance` next has something to do."""
        self._plan = plan
        self._wall = WallClock()
        self._timeline: Timeline | None = None
        self._is_unplayable = False
        """Whether none of the timeline's files can be played. It goes on once one can."""
        self._position = Position(0, 0.0)
        self._began_at = 0.0
        """When the timeline began, by the wall clock."""
        self._follows_clock = False
        self._is_entering = False
        """Whether the step at `_position` has yet to begin."""
        self._first_began_at = 0.0
        """Like `_began_at`, but by the monotonic clock."""
        self._recalled_s = -math.inf
        """The looks have had the scenes up to this far in, and may have been changed since."""

    @property
    def resume_point(self) -> ResumePoint | None:
        if not self._timeline:
            return None
        return ResumePoint(
            name=self._timeline.name,
            began_at=self._began_at,
            follows_clock=self._follows_clock,
            ended_on=tuple(sorted(self.ended_on)),
        )

    @property
    def segments(self) -> set[str]:
        """The segments that any step may yet light."""
        return self._timeline.segments - self.ended_on if self._timeline else set()

    @property
    def covered(self) -> set[str]:
        return self.clip_run.layout.places.keys() - self.ended_on if self.clip_run else set()

    @property
    def is_busy(self) -> bool:
        return bool(self._timeline or self.playing)

    @property
    def state(self) -> object:
        """A value that changes whenever clients should be told."""
        return self.playing, self.clip_run, self.ended_on, self.is_busy

    def upcoming(self) -> ClipRun | None:
        """The clip of the next step."""
        if (
            self._timeline
            and (position := self._timeline.after(self._position))
            and position.began_at < math.inf
        ):
            return self._timeline.clip_run(position)
        return None

    def configure(self, plan: Plan, now: float) -> None:
        """Applies a plan. What is playing goes on, as if the new plan had always held."""
        self._plan, earlier = plan, self._timeline
        self.changes_at = now if self.is_busy else math.inf
        if earlier and self._knows(earlier.name):
            self._timeline = Timeline(earlier.name, plan, self.info_cache)
            if self._timeline.playlist != earlier.playlist:
                self._rewind(now)
        else:
            self._timeline = None

    def resume(
        self, resume_point: ResumePoint, now: float, looks_saved_at: float = -math.inf
    ) -> None:
        """Goes on with what was playing before a restart.

        `looks_saved_at` is by the wall clock. Scenes from before then are not repeated.
        """
        if self._knows(resume_point.name):
            self._start(resume_point.name, resume_point.began_at, resume_point.follows_clock, now)
            self.ended_on = frozenset(resume_point.ended_on)
            self._rewind(now, looks_saved_at - resume_point.began_at)

    def checked(self, command: Play, now: float) -> Play:
        """The command with a start time, which other nodes can follow. Raises `CommandError`."""
        if not self._knows(command.name):
            known = playable(self._plan.mapping)
            raise unknown("clip or playlist", command.name, known, "Record or upload one.")
        if refusal := Timeline(command.name, self._plan, self.info_cache).refusal():
            raise CommandError(refusal)
        self._follow_wall_clock(now)
        if command.began_at is not None:
            return command
        return command.model_copy(update={"began_at": now + self._wall.offset_s})

    def advance(self, command: Command | None, now: float) -> list[Recall]:
        """Takes any client's command, and returns the scenes whose steps have begun by now."""
        before = self.clip_run, self.ended_on
        asked_s = self._apply(command, now)
        if not self.is_busy:
            return []
        self._follow_wall_clock(now)
        scenes, fade_s = self._walk(asked_s, now)
        self._update_attributes(now)
        if (self.clip_run, self.ended_on) != before:
            own = self._own_fade_s(self.clip_run), self._own_fade_s(before[0])
            self.fades_s = own if fade_s is None else (fade_s, fade_s)
        return scenes

    def _walk(self, asked_s: float | None, now: float) -> tuple[list[Recall], float | None]:
        """Moves on to the present step. Gives the scenes on the way, and the fade into it."""
        scenes: list[Recall] = []
        timeline, fade_s = self._timeline, asked_s
        self._is_unplayable = timeline is not None and timeline.is_unplayable
        if self._is_unplayable:
            self._rewind(now)  # a new file may have another length
        elif timeline:
            entered, self._is_entering = [self._position] if self._is_entering else [], False
            for position in [*entered, *timeline.walk(self._position, now)]:
                if position is None:
                    self._timeline = None
                    return scenes, fade_s if timeline.steps[-1].scene else asked_s
                self._position, step = position, timeline.steps[position.step]
                fade_s = step.fade if asked_s is None else asked_s
                if step.scene:
                    recall = RecallScene(scene=step.scene, fade=fade_s)
                    fade_s = self._fade_of(recall)
                    if position.began_at - self._first_began_at > self._recalled_s:
                        scenes.append((recall, position.began_at))
        return scenes, fade_s

    def _apply(self, command: Command | None, now: float) -> float | None:
        """Applies a command, and returns the fade that it asks for. Other nodes' segments count."""
        match command:
            case Play():
                given = command.began_at
                began_at = now + self._wall.offset_s if given is None else given
                self._start(command.name, began_at, given is not None, now)
                return command.fade
            case Stop():
                self._timeline = None
                return command.fade
            case RecallScene() if self._timeline:
                scene = self._plan.mapping.scenes[command.scene]
                self._end_on(segments_of(self._plan, scene.segments))
                return self._fade_of(command)
            case SetLook(on=False) if self._timeline:
                self._end_on(segments_of(self._plan, [command.segment]))
                return command.fade or None
        return None

    def _update_attributes(self, now: float) -> None:
        timeline, (index, began_at) = self._timeline, self._position
        self.clip_run, self.playing, self.changes_at = None, None, math.inf
        if timeline and not self._is_unplayable:
            step, step_s = timeline.steps[index], timeline.step_s(index)
            self.clip_run, self.changes_at = timeline.clip_run(self._position), began_at + step_s
            if self.clip_run and not self.clip_run.loop:
                if now < (ends_at := began_at + timeline.pass_s(self.clip_run.clip)):
                    self.changes_at = min(self.changes_at, ends_at)
                else:
                    self.clip_run = None
            seconds = step_s if timeline.is_playlist else timeline.pass_s(timeline.name)
            self.playing = Playing(
                name=timeline.name,
                kind="playlist" if timeline.is_playlist else "clip",
                began_at=self._began_at,
                step=index + 1 if timeline.is_playlist else None,
                clip=step.play,
                scene=step.scene,
                seconds=seconds if seconds < math.inf else None,
                loop=timeline.playlist.loop,
                step_began_at=began_at,
            )

    def _own_fade_s(self, clip_run: ClipRun | None) -> float:
        clip = self._plan.mapping.clips.get(clip_run.clip) if clip_run else None
        return clip.fade if clip else 0

    def _fade_of(self, recall: RecallScene) -> float | None:
        """A recall's fade. None if neither it nor its scene has one, so the clip's own applies."""
        own_s = self._plan.mapping.scenes[recall.scene].fade
        return (own_s or None) if recall.fade is None else recall.fade

    def _knows(self, name: str) -> bool:
        return name in self._plan.mapping.clips or name in self._plan.mapping.playlists

    def _start(self, name: str, began_at: float, follows_clock: bool, now: float) -> None:
        self._timeline = Timeline(name, self._plan, self.info_cache)
        self._began_at, self._follows_clock = began_at, follows_clock
        self.ended_on = frozenset()
        self._rewind(now)

    def _rewind(self, now: float, recalled_s: float = -math.inf) -> None:
        """Goes back to the first step, from which the next `advance` walks to the present one."""
        began_at = self._began_at - self._wall.offset_s
        if began_at >= now + _EARLY_S:
            began_at = now
            if not self._follows_clock:
                self._began_at = now + self._wall.offset_s
        self._position, self._is_entering = Position(0, began_at), True
        self._first_began_at = began_at
        # A clock that has gone back to an earlier step needs that step's scene again.
        self._recalled_s = recalled_s if recalled_s <= now - began_at + _ROUNDING_S else -math.inf

    def _end_on(self, segments: list[str]) -> None:
        self.ended_on |= self.segments.intersection(segments)
        if not self.segments:
            self._timeline = None

    def _follow_wall_clock(self, now: float) -> None:
        offset_s = self._wall.offset_s
        if self._wall.has_jumped() and self._timeline:
            if self._follows_clock:
                reached_s = self._position.began_at - self._first_began_at + _ROUNDING_S
                self._rewind(now, self._recalled_s if self._is_entering else reached_s)
            else:
                self._began_at += self._wall.offset_s - offset_s
