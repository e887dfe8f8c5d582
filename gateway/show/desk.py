"""The one place where looks, the master and the blackout change."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gateway.runtime.events import Signal
from gateway.show.commands import (
    Command,
    CommandError,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowPattern,
    ShowWide,
)
from gateway.show.look import Look
from gateway.show.modes import keep_fixtures_in_step
from gateway.show.motion import Glide
from gateway.show.patterns import PatternRun, usual_seconds
from gateway.show.playback import Playbacks
from gateway.show.player import Player, Players
from gateway.show.scenes import holds, recognised
from gateway.show.state import SavedState
from gateway.show.wall import WallClock, spanning_nodes
from mappings.errors import suggest
from mappings.plan import Plan

Target = tuple[Literal["segment", "strip"], str]

_UNTOUCHED = Look()


@dataclass
class Change:
    """What one batch of commands touched."""

    segments: dict[str, float] = field(default_factory=dict)
    """Each with the length of its fade."""
    relit: set[str] = field(default_factory=set)
    """The segments that were told what to show, and not only which source to follow."""
    grand: bool = False
    """The master or the blackout."""
    went_dark: bool = False
    """Whether they have just put all light out."""
    patterns: bool = False
    scene: bool = False
    """Whether another scene is now the current one, or none is."""
    show_wide: list[ShowWide] = field(default_factory=list)


class Desk:
    def __init__(self, plan: Plan, saved: SavedState, now: float) -> None:
        self.changed: Signal[Change] = Signal()
        self.master, self.blackout = saved.master, saved.blackout
        self.looks: dict[str, Look] = {}
        self.patterns: dict[Target, PatternRun] = {}
        self._players = Players(now)
        self.playbacks = self._players.playbacks
        self.fixtures = Playbacks()
        """What consoles play in the `fixture` mode."""
        self._wall = WallClock()
        self.scene = recognised(plan.mapping.scenes, saved.looks)
        """The one last recalled, until something that it sets is changed."""
        self._absent = dict(saved.looks)
        """The looks of segments that this plan lacks. They come back with their segment."""
        self._master, self._blackout = Glide(self.master), Glide(not self.blackout)
        self.grand_settles_at = 0.0
        self._plan = plan
        self.configure(plan, now)

    def configure(self, plan: Plan, now: float) -> None:
        """Fades and effects go on, even in a segment whose size has changed."""
        earlier, self._plan = self._plan.segments, plan
        for name in self.looks.keys() - plan.segments.keys():
            self._absent[name] = self.looks[name]
            self._players.forget(name)
        known, self.looks = self.looks, {}
        for name, segment in plan.segments.items():
            self.looks[name] = look = known.get(name) or self._absent.pop(name, _UNTOUCHED)
            if look is not _UNTOUCHED and (name not in known or segment is not earlier[name]):
                self._player(name)
        self.playbacks.in_step = self.fixtures.in_step = spanning_nodes(plan)
        self._follow_the_wall(now)
        self._check_scene(self.looks)
        self.patterns = {t: run for t, run in self.patterns.items() if self._size(t) == run.size}

    def saved(self) -> SavedState:
        looks = self._absent | self.looks
        return SavedState(master=self.master, blackout=self.blackout, looks=looks)

    def as_shown(self, segment: str) -> Look:
        """The look to report: where there are no white LEDs, its white is in the other colours."""
        look, plan = self.looks[segment], self._plan
        if not look.color[3]:
            return look
        strips = [each.strip for each in plan.segments[segment].placements]
        if any(plan.strips[name].channels > 3 for name in strips):
            return look
        return look.without_white_leds(plan.mapping.strips[strips[0]].look_gamma)

    def grand_level(self, now: float) -> float:
        if now >= self.grand_settles_at:
            return 0.0 if self.blackout else self.master
        return self._master.at(now) * self._blackout.at(now)

    def apply(self, commands: Sequence[Command], now: float) -> None:
        """Carries out all of the commands as one change, or raises `CommandError` and none."""
        steps = [step for command in commands for step in self._checked(command)]
        change, was_lit = Change(), self.grand_level(now) > 0
        scene = self.scene
        change.show_wide = [each for each in commands if isinstance(each, ShowWide)]
        for step in steps:
            self._carry_out(step, change, now)
        if steps:
            if not isinstance(steps[-1], RecallScene):
                self._check_scene(change.segments)
            change.scene = self.scene != scene
            self._players.publish(now)
            self.grand_settles_at = max(self._master.ends_at, self._blackout.ends_at)
            change.went_dark = was_lit and self.grand_level(now) == 0
            self.changed.emit(change)

    def tick(self, now: float) -> None:
        if self.playbacks.in_step:
            if self._wall.has_jumped():
                self._follow_the_wall(now)
            keep_fixtures_in_step(self.fixtures, now)
        if ended := [target for target, run in self.patterns.items() if now >= run.ends_at]:
            for target in ended:
                del self.patterns[target]
            self.changed.emit(Change(patterns=True))

    def _follow_the_wall(self, now: float) -> None:
        self.playbacks.wall_offset_s = self.fixtures.wall_offset_s = self._wall.offset_s
        for name in self.playbacks.in_step:
            self._player(name)
        self._players.publish(now)

    def _check_scene(self, segments: Iterable[str]) -> None:
        scene = self._plan.mapping.scenes.get(self.scene or "")
        if not (scene and holds(scene, self.looks, segments)):
            self.scene = None

    def _checked(self, command: Command) -> Iterator[Command]:
        """The command's steps on this node. What belongs to another node is passed over."""
        mapping = self._plan.mapping
        match command:
            case RecallScene():
                _require("scene", command.scene, mapping.scenes)
                scene = mapping.scenes[command.scene]
                fade = scene.fade if command.fade is None else command.fade
                for name, look in scene.segments.items():
                    if name in self.looks:
                        yield SetLook.model_construct(segment=name, fade=fade, **dict(look))
                yield command
            case SetLook() | SetPixels():
                _require("segment", command.segment, mapping.segments)
                if size := self._size(("segment", command.segment)):
                    if isinstance(command, SetPixels):
                        _require_pixel(command.segment, command.end, size)
                    yield command
            case ShowPattern():
                kind, name = target = _target_of(command)
                _require(kind, name, mapping.segments if kind == "segment" else mapping.strips)
                if size := self._size(target):
                    _require_pixel(name, command.pixel or 1, size)
                    yield command
            case _:
                yield command

    def _carry_out(self, command: Command, change: Change, now: float) -> None:
        match command:
            case SetLook():
                player = self._player(command.segment)
                self.looks[command.segment] = look = player.look.changed(command)
                player.change(look, command.fade, now, command)
                if command.flash:
                    player.flash(command.flash, now)
                change.segments[command.segment] = command.fade
                if command.sets_light:
                    change.relit.add(command.segment)
            case SetPixels():
                player = self._player(command.segment)
                size = self._plan.segments[command.segment].size
                self.looks[command.segment] = look = player.look.painted(command, size)
                player.change(look, 0, now)
                change.segments[command.segment] = 0
                change.relit.add(command.segment)
            case RecallScene():
                self.scene = command.scene
            case SetMaster():
                self.master, change.grand = command.level, True
                self._master.go(command.level, command.fade, now)
            case SetBlackout():
                self.blackout, change.grand = command.on, True
                self._blackout.go(not command.on, command.fade, now)
            case ShowPattern():
                self._show_pattern(command, now)
                change.patterns = True

    def _player(self, name: str) -> Player:
        segment = self._plan.segments[name]
        return self._players.of(name, self.looks[name], (segment.width, segment.height))

    def _show_pattern(self, command: ShowPattern, now: float) -> None:
        target = _target_of(command)
        self.patterns.pop(target, None)
        if command.pattern != "off":
            size = self._size(target)
            ends_at = now + (command.seconds or usual_seconds(command.pattern, size))
            self.patterns[target] = PatternRun(command.pattern, size, now, ends_at, command.pixel)

    def _size(self, target: Target) -> int:
        """How many pixels the target has, or 0 if it is not on this node."""
        kind, name = target
        if kind == "strip":
            return self._plan.strips[name].pixels if name in self._plan.strips else 0
        return self._plan.segments[name].size if name in self._plan.segments else 0


def _target_of(command: ShowPattern) -> Target:
    return (
        ("strip", command.strip or "") if command.segment is None else ("segment", command.segment)
    )


def _require(kind: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise CommandError(f'there is no {kind} "{name[:64]}". {suggest(name[:64], known)}')


def _require_pixel(name: str, pixel: int, size: int) -> None:
    if pixel > size:
        raise CommandError(f'"{name}" has {size} pixels, so there is no pixel {pixel}')
