"""A player, which plays one clip or playlist at a time."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from gateway.show.clips.commands import SetClock, TakeSegment
from gateway.show.clips.playing import ClipRun, Playing
from gateway.show.clips.run import Run
from mappings.compiling.channels import segments_of
from mappings.model.commands import Command, Pause, RecallScene, Resume, Seek, SetLook, Stop
from mappings.model.looks import delay_of
from mappings.plan import Plan


class Recall(NamedTuple):
    """A playlist's scene."""

    command: RecallScene
    began_at: float
    """When its step began, by the monotonic clock."""
    spares: frozenset[str]
    """The segments that it must leave alone."""


class Player:
    """Takes commands, and says what should show. Its attributes are as of the last `advance`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.run: Run | None = None
        self.rank = 0
        """Of two players that want a segment, the higher has it."""
        self.playing: Playing | None = None
        self.clip_run: ClipRun | None = None
        """The clip that should be showing, on all of its segments but those it has `ended_on`."""
        self.ended_on: frozenset[str] = frozenset()
        self.scene_segments: frozenset[str] = frozenset()
        """Those that it wants for the scene of its present step."""
        self.fades_s = 0.0, 0.0
        """For the segments that the latest change gave to it, and for those that it freed."""
        self.faded_s = 0.0
        """How much of those fades had passed already, for a change that is made up for."""
        self.changed_at = -math.inf
        """The time of that change."""
        self.changes_at = math.inf
        """When `advance` next has something to do."""

    @property
    def is_busy(self) -> bool:
        return bool(self.run or self.playing)

    @property
    def state(self) -> object:
        """A value that changes whenever clients should be told."""
        return self.playing, self.clip_run, self.ended_on, self.rank

    @property
    def clip_segments(self) -> set[str]:
        return self.clip_run.layout.places.keys() - self.ended_on if self.clip_run else set()

    def obey(self, command: Command | None, plan: Plan, now: float) -> float | None:
        """Applies a command, and returns the fade that it asks for. Other nodes' segments count."""
        if not (run := self.run):
            return None
        match command:
            case Stop() if command.player in (None, self.name):
                self.run = None
                return command.fade
            case RecallScene():
                lines = plan.mapping.scenes[command.scene].segments
                delayed = {target for target, line in lines.items() if delay_of(line)}
                run.promised.update(segments_of(plan, delayed))
                self.end_on(segments_of(plan, lines.keys() - delayed))
                return _fade_of(command, plan)
            case TakeSegment() if command.segment in run.promised:
                self.end_on([command.segment])
                return command.fade or None
            case SetLook(on=False):
                self.end_on(segments_of(plan, [command.segment]))
                return command.fade or None
            case Pause() | Resume() | Seek() if command.player in (None, self.name):
                if not run.is_timecoded:
                    _move_clock(run, command, now)
        return None

    def end_on(self, segments: Iterable[str]) -> None:
        """Gives these segments up. With none left, it stops."""
        if run := self.run:
            run.ended_on |= run.segments.intersection(segments)
            if not run.segments:
                self.run = None

    def advance(self, asked_s: float | None, plan: Plan, now: float) -> list[Recall]:
        """Moves on to the present step, and gives the scenes on the way.

        `asked_s` is the fade of a command that has just come.
        """
        before = self.clip_run, self.ended_on, self.scene_segments
        recalls, fade_s = list[Recall](), asked_s
        if (run := self.run) and run.timeline.is_unplayable:
            run.rewind(now)  # it goes on once a file can be played, which may have another length
            run = None
        elif run:
            recalls, fade_s = self._walk(run, asked_s, plan, now)
            run = self.run
        self._show(run, plan, now)
        if (self.clip_run, self.ended_on, self.scene_segments) != before:
            own = _own_fade_s(self.clip_run, plan), _own_fade_s(before[0], plan)
            self.fades_s = own if fade_s is None else (fade_s, fade_s)
            self.changed_at, self.faded_s = now, 0
            if run and run.is_timecoded and fade_s is None and self.clip_run != before[0]:
                self.shorten_fades(now + max(run.clock.position(now), 0))  # it may be far in
        return recalls

    def shorten_fades(self, now: float) -> None:
        """Leaves of the latest change's fades what has not passed since."""
        passed_s = now - self.changed_at
        self.faded_s += passed_s
        fade_in_s, fade_out_s = (max(each - passed_s, 0) for each in self.fades_s)
        self.fades_s = fade_in_s, fade_out_s

    def _walk(
        self, run: Run, asked_s: float | None, plan: Plan, now: float
    ) -> tuple[list[Recall], float | None]:
        """The scenes of the steps that have begun, and the fade into the last step."""
        recalls, fade_s = list[Recall](), asked_s
        for step in run.walk(now):
            if step is None:
                self.run = None
                return recalls, fade_s if run.step.scene else asked_s
            fade_s = step.fade if asked_s is None else asked_s
            if step.scene:
                command = RecallScene(scene=step.scene, fade=fade_s)
                fade_s = _fade_of(command, plan)
                if not run.is_recalled:
                    recalls.append(Recall(command, run.step_began_at(now), run.ended_on))
        return recalls, fade_s

    def _show(self, run: Run | None, plan: Plan, now: float) -> None:
        self.playing = run.playing(self.name) if run else None
        self.clip_run, self.changes_at = run.present_clip(now) if run else (None, math.inf)
        self.ended_on = run.ended_on if run else frozenset()
        scene = run and run.step.scene
        named = segments_of(plan, plan.mapping.scenes[scene].segments) if scene else ()
        self.scene_segments = frozenset(named) - self.ended_on


def _move_clock(run: Run, command: Pause | Resume | Seek, now: float) -> None:
    match command:
        case SetClock():
            if command.name == run.timeline.name:
                run.take_clock(command, now)
        case Seek():
            timeline, turn = run.timeline, run.turn
            index = min(command.step, len(timeline.steps)) - 1 if command.step else None
            from_s = turn.starts_s if index is None else timeline.start_of(index, turn)
            if from_s < math.inf:  # or else the length of an earlier step is not known yet
                run.set_clock(from_s + command.position, now, is_held=run.clock.is_held)
        case _ if run.clock.is_held != isinstance(command, Pause):
            run.set_clock(run.clock.position(now), now, is_held=isinstance(command, Pause))


def _own_fade_s(clip_run: ClipRun | None, plan: Plan) -> float:
    clip = plan.mapping.clips.get(clip_run.clip) if clip_run else None
    return clip.fade if clip else 0


def _fade_of(recall: RecallScene, plan: Plan) -> float | None:
    """A recall's fade. None if neither it nor its scene has one, so the clip's own applies."""
    own_s = plan.mapping.scenes[recall.scene].fade
    return (own_s or None) if recall.fade is None else recall.fade
