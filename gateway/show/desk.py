"""The one place where looks, what is playing, the master and the blackout change."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.clips.commands import TakeSegment
from gateway.show.clips.playing import Playing
from gateway.show.clips.transport import Transport
from gateway.show.errors import unknown
from gateway.show.grand_master import GrandMaster
from gateway.show.looks.animations import AnimationTable
from gateway.show.looks.animator import LookAnimator
from gateway.show.looks.animators import LookAnimators
from gateway.show.looks.console_modes import keep_fixtures_in_step
from gateway.show.looks.gamut import Gamuts
from gateway.show.looks.long_fades import LongFades
from gateway.show.looks.look import Look
from gateway.show.looks.returns import RestoreLook, Returns
from gateway.show.looks.saved import SavedState
from gateway.show.overlays import Overlays
from gateway.show.patterns import ActivePatterns
from gateway.show.scenes import Scenes
from gateway.show.steps import Step, steps_of
from gateway.show.targets import Targets, joint_look
from gateway.show.timecode.clock import TimecodeClock
from gateway.show.waiting import WaitingSteps
from gateway.show.wall_clock import WallClock, in_spanning_zones, spanning_nodes
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import (
    Command,
    Passing,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowOverlay,
    ShowPattern,
)
from mappings.model.looks import LookChange, respelt_names, unknown_names
from mappings.plan import Plan

_LookCommand = TypeVar("_LookCommand", bound=LookChange)

_UNTOUCHED = Look()
_MISSED_S = 1.0
"""A playlist's step that began longer ago than this was missed, and part of its fade is over."""


class Desk:
    """Holds the looks, the master and the blackout, and carries out commands."""

    def __init__(self, plan: Plan, saved: SavedState, now: float) -> None:
        self.changed: Signal[Change] = Signal()
        self.grand_master = GrandMaster(saved.master, saved.blackout)
        self.looks: dict[str, Look] = {}
        self.active_patterns = ActivePatterns()
        self.patterns = self.active_patterns.runs
        self._animators = LookAnimators(now)
        self.animations = self._animators.animations
        self.fixtures = AnimationTable()
        """What consoles play in the `fixture` mode."""
        self.overlays = Overlays(now)
        self.returns = Returns(saved.returns, now)
        self.waiting = WaitingSteps(saved.waiting, now)
        self.due_at = math.inf
        """When the next `for` or `delay` runs out, so that a `tick` is needed."""
        self.timecode = TimecodeClock()
        self.transport = Transport(plan, self.timecode)
        self._hidden: Container[str] = ()
        """The segments that a clip covered as the present change began."""
        self._wall = WallClock()
        self.scene: str | None = None
        """The one last recalled, until something that it sets is changed."""
        self._absent = dict(saved.looks)
        """The looks of segments that this plan lacks. They come back with their segment."""
        self.last_command_at = -math.inf
        """When a client last asked for anything but a test pattern or an overlay."""
        self.caught_up_to = -math.inf
        """The latest `given_at`. Such a command says nothing of what a client wants now."""
        self.plan = plan
        self.long_fades = LongFades(self.grand_master.fades, self._animators, self._publish)
        self.configure(plan, now)
        if fades := saved.fades:
            here = {name: each for name, each in fades.looks.items() if name in self.looks}
            self.long_fades.resume(fades.model_copy(update={"looks": here}), self._animator, now)
        self.scene = self.scenes.recognised(self.waiting.settled(saved.looks), saved.master)
        self._end_overdue(Change(), now)

    def configure(self, plan: Plan, now: float) -> None:
        """Takes up a new plan.

        Fades and effects go on, even in a segment whose size has changed.
        """
        positioned = self.plan.locations.keys() | plan.locations.keys()
        earlier, self.plan = self.plan.segments, plan
        self.targets = Targets(plan)
        self.gamuts = Gamuts(plan)
        self.fixtures.configure(plan)
        if self.animations.configure(plan):
            self._animators.touch_all()
        self.scenes = Scenes(plan.mapping.scenes, self.targets)
        for name in self.looks.keys() - plan.segments.keys():
            self._absent[name] = self.looks[name]
            self._animators.forget(name)
        self._absent.update(self.returns.take_absent(plan.segments))
        self.waiting.keep_only(plan.segments)
        known, self.looks = self.looks, {}
        for name, segment in plan.segments.items():
            self.looks[name] = look = known.get(name) or self._saved_look(name)
            is_new = name not in known or segment is not earlier[name]
            if name in positioned:  # its file may have changed, though its settings have not
                is_new = True
                self.fixtures.move(name, self.targets.place(name, None))
            if look.zone or (is_new and look is not _UNTOUCHED):
                self._animator(name)
        self.fixtures.in_step = spanning = spanning_nodes(plan)
        self.animations.in_step = spanning | in_spanning_zones(plan, spanning)
        self._follow_wall_clock(now)
        self._check_scene(self.looks)
        self.active_patterns.configure(plan, self.targets)
        self.overlays.configure(plan, self.targets, now)
        self.transport.configure(plan, now)
        self.timecode.configure(plan.mapping.inputs.timecode, now)

    @property
    def playing(self) -> Playing | None:
        """What the main player has."""
        return self.transport.playing.get(MAIN_PLAYER)

    @property
    def master(self) -> float:
        return self.grand_master.level

    @property
    def blackout(self) -> bool:
        return self.grand_master.blackout

    def saved(self) -> SavedState:
        looks = self._absent | self.looks
        return SavedState(master=self.grand_master.own_level, blackout=self.blackout, looks=looks)

    def look(self, target: str) -> Look:
        """The look of a segment or a zone that is on this node."""
        return self.looks.get(target) or joint_look(
            [self.looks[name] for name in self.targets.zones[target]]
        )

    def as_shown(self, target: str) -> Look:
        """The look to report: what the target's LEDs make of it."""
        return self.gamuts[target].shown(self.look(target))

    def unknown_names(self) -> list[str]:
        """A line for each look's effect or palette that the mapping lacks."""
        return [
            f'looks.json: looks.{name}.{key} is kept, but has no effect: there is no "{unknown}"'
            for name, look in self.looks.items()
            if (look.effect, look.palette) != ("off", "auto")
            for key, unknown in unknown_names(look, self.plan.values)
        ]

    def apply(
        self,
        commands: Sequence[Command],
        now: float,
        scheduled_at: float | None = None,
        given_at: float | None = None,
    ) -> None:
        """Carries out all of the commands as one change, or raises `CommandError` and none.

        `given_at` is for old commands that are made up for: their time, in seconds since 1970.
        """
        change = Change(scheduled_at=scheduled_at, commands=commands, given_at=given_at)
        is_news = self.perform(commands, change, now)
        if given_at is not None:
            self.caught_up_to = max(self.caught_up_to, given_at)
        elif not all(isinstance(each, Passing) for each in commands):
            self.last_command_at = now
        if is_news:
            self.changed.emit(change)

    def perform(self, commands: Sequence[Command], change: Change, now: float) -> bool:
        """Carries out commands and fills in the change, unannounced. Returns whether it is news."""
        transport = self.transport
        commands = [self._checked(c) if isinstance(c, LookChange) else c for c in commands]
        steps = [list(steps_of(command, self.plan, self.targets)) for command in commands]
        transport.check(commands)
        was_lit, scene, state = self.grand_master.at(now) > 0, self.scene, transport.state
        self._hidden = transport.covered
        has_ended = now >= self.due_at and self._end_overdue(change, now)
        done: list[Step] = []
        for command, own in zip_longest(commands, steps or [[]]):  # with none, time still passes
            recalled = self._transport_steps(command, change, now)
            for step, at in [*((each, now) for each in own), *recalled]:
                self._begin(step, change, at)
                done.append(step)
        change.playing = transport.state != state
        if is_news := bool(done or has_ended or change.playing):
            if change.playing:  # a playlist's scene may have been kept from some segments
                self._check_scene(self.looks)
            elif done and not isinstance(done[-1].command, RecallScene):
                self._check_scene(change.segments)
            self._end_overdue(change, now)  # an old command's time may be up already
            if change.waiting:
                transport.keep_promised(self.waiting.segments)
            change.playing = transport.state != state
            change.zones = self.targets.holding(change.segments)
            change.scene = self.scene != scene
            self._publish(now)
            change.went_dark = was_lit and self.grand_master.at(now) == 0
        return is_news

    def lend_master(self, level: float | None, now: float) -> None:
        """Gives a console the master, at this level. With None it fades back to the operator's."""
        was_lit = self.grand_master.at(now) > 0
        self.grand_master.lend(level, now)
        self.changed.emit(
            Change(master_changed=True, went_dark=was_lit and self.grand_master.at(now) == 0)
        )

    def tick(self, now: float) -> None:
        if self.returns.tick(now):
            self.due_at = now
        if self.transport.is_due(now) or now >= self.due_at:
            self.apply((), now)
        if self._animators.drop_finished_wipes(now):
            self._publish(now)
        self.long_fades.tick(now)
        if self.animations.in_step:
            if self._wall.has_jumped():
                self._follow_wall_clock(now)
            keep_fixtures_in_step(self.fixtures, now)
        if self.patterns and self.active_patterns.end_overdue(now):
            self.changed.emit(Change(patterns=True))

    def _transport_steps(
        self, command: Command | None, change: Change, now: float
    ) -> Iterator[tuple[Step, float]]:
        """Tells the transport of a command and the time. Gives its scenes' steps, with times."""
        for recall, began_at, spared in self.transport.advance(command, change, now):
            at = began_at if now - began_at > _MISSED_S else now
            steps = steps_of(recall, self.plan, self.targets)
            yield from ((each, at) for each in steps if each.member not in spared)

    def _begin(self, step: Step, change: Change, now: float) -> None:
        """Carries out a new step, unless it has to wait."""
        if self.waiting and now >= self.due_at:  # a playlist's earlier scene, in catching up
            self._end_overdue(change, now)
        change.waiting |= self.waiting.note(step, self.grand_master.own_level, now, change.given_at)
        if step.delay_s:
            self.due_at = min(self.due_at, now + step.delay_s)
        else:
            self._carry_out(step, change, now)

    def _end_overdue(self, change: Change, now: float) -> bool:
        """Does what has fallen due, as of its own time. Returns whether anything has."""
        for at, step in (steps := self.waiting.take_due(now)):
            self._bring_back(change, math.nextafter(at, -math.inf))
            self._carry_out(step, change, at)
            if isinstance(step.command, SetLook) and self.transport.is_busy:
                taking = TakeSegment(segment=step.member, fade=step.command.fade)
                for each, began_at in list(self._transport_steps(taking, change, at)):
                    self._begin(each, change, began_at)
        if steps:
            change.waiting = True
            self._check_scene(())
            self._publish(now)
        has_returned, ended = self._bring_back(change, now), self.overlays.end_overdue(now)
        change.overlays |= ended
        if change.overlays:
            self.overlays.publish(now)
        self.due_at = min(self.returns.next_at, self.overlays.next_at, self.waiting.next_at)
        return bool(steps or has_returned or ended)

    def _bring_back(self, change: Change, now: float) -> bool:
        """Returns to the looks whose `for` has run out, and says whether there were any."""
        returned = self.returns.take_due(now)
        for name, due in returned:
            fade_s = 0 if name in self._hidden else due.fade_s
            self._animator(name).go_back(due.look, fade_s, due.at, due.style, due.zone)
            self.looks[name], change.segments[name] = due.look, due.fade_s
        if returned:
            scenes = {self.scene: None, **{due.scene: None for _, due in returned}}
            self.scene = next((s for s in scenes if s and self._holds(s, self.looks)), None)
            self._publish(now)
        return bool(returned)

    def _publish(self, now: float) -> None:
        self._animators.publish(self.targets, now)

    def _follow_wall_clock(self, now: float) -> None:
        self.animations.wall_offset_s = self.fixtures.wall_offset_s = self._wall.offset_s
        for name in self.animations.in_step:
            self._animator(name)
        self._animators.publish(self.targets, now)

    def _check_scene(self, segments: Iterable[str]) -> None:
        if self.scene and not self._holds(self.scene, segments):
            self.scene = None

    def _holds(self, scene: str, segments: Iterable[str]) -> bool:
        looks = self.waiting.settled(self.looks)
        return self.scenes.holds(scene, looks, segments, self.grand_master.own_level)

    def _carry_out(self, step: Step, change: Change, now: float) -> None:
        command, name = step.command, step.member
        match command:
            case RestoreLook(cuts=False):
                self.returns.restore(command, now)
                change.waiting = True
            case RestoreLook():
                self._animator(name).cut_to(command.look, now)
                self.returns.cancel(name)
                self.looks[name], change.segments[name] = command.look, 0
            case SetLook():
                self.returns.note(command, name, self.looks[name], self.scene, now, change.given_at)
                self._set_look(command, name, now, change.given_at)
                change.segments[name] = command.fade
                if command.sets_light:
                    change.relit.add(name)
            case SetPixels():
                animator = self._animator(name)
                size = self.plan.segments[name].size
                self.looks[name] = look = animator.look.painted(command, size)
                animator.go(look, 0, now)
                self.returns.cancel(name)
                change.segments[name] = 0
                change.relit.add(name)
            case ShowOverlay():
                self.overlays.carry_out(command, name, now)
                change.overlays.add(name)
            case RecallScene():
                scene = self.plan.mapping.scenes[command.scene]
                if scene.segments or scene.master is not None:
                    self.scene = command.scene
            case SetMaster():
                self.grand_master.set_level(command.level, command.fade, now)
                change.master_changed = True
            case SetBlackout():
                self.grand_master.set_blackout(command.on, command.fade, now)
                change.master_changed = True
            case ShowPattern():
                self.active_patterns.show(command, name, now)
                change.patterns = True

    def _checked(self, command: _LookCommand) -> _LookCommand:
        """The command, with its names as the plan spells them. Raises `CommandError`."""
        for key, name in unknown_names(command, self.plan.values):
            raise unknown(key, name, self.plan.values[key].choices)
        return command.spelt_as_in(self.plan.values)

    def _saved_look(self, name: str) -> Look:
        """The look of a segment that is new to this plan, which may have a saved one."""
        if (look := self._absent.pop(name, None)) is None:
            return _UNTOUCHED
        respelt = respelt_names(look, self.plan.values)
        return look.model_copy(update=respelt) if respelt else look

    def _set_look(self, command: SetLook, name: str, now: float, given_at: float | None) -> None:
        animator = self._animator(name)
        look = animator.look.changed(command, zone := command.zone_of(name))
        # Where a clip fades out, a fade of the look too would let the old one show.
        fade_s = 0 if name in self._hidden else command.fade
        is_new = animator.go(look, fade_s, now, command.style or "fade", zone, command)
        if command.flash:
            animator.flash(command.flash, now)
        began_at = None
        if animator.has_beginning and animator.pace:
            offset_s = WallClock().offset_s
            if is_new and given_at is not None:
                animator.start_over(min(given_at - offset_s, now))
            began_at = offset_s - animator.phase / animator.pace
        if began_at is not None or look.began_at is not None:
            animator.look = look.model_copy(update={"began_at": began_at})
        self.looks[name] = animator.look

    def _animator(self, name: str) -> LookAnimator:
        return self._animators.of(name, self.looks[name], self.targets.shape(name))
