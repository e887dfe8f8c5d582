"""What an OSC address or an MQTT topic controls, and its values as commands."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Literal, TypeVar, get_args

from pydantic import ValidationError

from gateway.inputs.properties import look_change
from gateway.inputs.scales import (
    Scale,
    Values,
    colors_in,
    first,
    numbers_in,
    says_toggle,
)
from gateway.show.commands import (
    AdjustLook,
    Command,
    CommandError,
    Play,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    Stop,
    cause_of,
)
from gateway.show.desk import Desk
from gateway.show.look import Look
from gateway.show.targets import joint_look
from hardware.settings import MAX_SECONDS, Settings
from mappings.model.bindings import CHANNELS, Binding, MqttBinding, OscBinding, Property
from mappings.model.looks import LookChange
from mappings.model.mapping import Mapping

Cueing = Literal["scene", "play", "stop"]
Kind = Property | Literal[Cueing, "playing", "pixels", "rgb", "fade", "master_percent"]
Model = TypeVar("Model", bound=Settings)

MAX_COLORS = 1024
"""For a run of pixels, in one message."""

_FADE_S = (0, MAX_SECONDS)
_FIRST_LOOK, _OWN_SCALE, _LIT = Look(), Scale(), LookChange(on=True)
_RELATIVE = ("toggle", *CHANNELS)
"""What these do depends on the look that they find."""


@dataclass(frozen=True)
class Control:
    kind: Kind
    target: str = ""
    """The segment, zone, scene, clip or playlist. The master and the like have none."""
    scale: Scale = _OWN_SCALE
    fade_s: float | None = None
    pixels: tuple[int, int] = (1, 1)
    switch_on: bool = True

    @property
    def is_trigger(self) -> bool:
        """Whether it acts on a message with no value."""
        return self.kind in ("scene", "play", "stop", "flash", "toggle", "blackout_toggle")

    @classmethod
    def of(cls, binding: Binding, segment: str = "") -> "Control":
        cueing = (each for each in get_args(Cueing) if getattr(binding, each))
        kind: Kind = binding.set or next(cueing, "pixels")
        target = binding.scene or binding.play or ("" if binding.stop else segment)
        pixels = binding.pixels or (1, 1)
        return cls(kind, target, Scale(binding.range), binding.fade, pixels, binding.switch_on)


def osc_bindings(mapping: Mapping) -> Iterator[tuple[OscBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.osc)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name)) for each in segment.osc)


def mqtt_bindings(mapping: Mapping) -> Iterator[tuple[MqttBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.mqtt)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name)) for each in segment.mqtt)


class Draft:
    """Gathers the commands of one change. Nothing happens until someone carries them out."""

    def __init__(self, desk: Desk, fades_s: dict[str, float] | None = None) -> None:
        self.commands: list[Command] = []
        self.new_fades_s: dict[str, float] = {}
        self._fades_s = fades_s or {}
        self._desk = desk
        self._blackout = desk.blackout
        self._looks: dict[str, Look] = {}
        self._pending: dict[str, list[LookChange]] = {}
        """What the commands so far do to `_looks`. It is worked out only if someone asks."""
        self._last: tuple[tuple[object, ...], SetLook] | None = None
        """A pattern asks the same of thousands of segments, and one check serves them all."""

    def add(self, control: Control, values: Values) -> None:
        """Raises `CommandError`, and adds nothing, if the values do not suit the control."""
        scale, fade_s = control.scale, control.fade_s
        match control.kind:
            case "scene" | "play" | "stop" | "toggle" | "blackout_toggle" if not scale.is_press(
                values
            ):
                pass
            case "fade":
                self.new_fades_s[control.target] = scale.number(first(values), _FADE_S)
            case "scene":
                self.commands.append(RecallScene(scene=control.target, fade=fade_s))
                for name, edits in self._desk.scenes.edits(control.target).items():
                    self._pending.setdefault(name, []).extend(change for change, _ in edits)
            case "play" | "stop":
                self._play(control.target, fade_s)
            case "playing":
                self._play(_name_in(values), fade_s)
            case "master" | "master_percent":
                full = 1 if control.kind == "master" else 100
                level = scale.number(first(values), (0, full)) / full
                self.commands.append(SetMaster(level=level, fade=fade_s or 0))
            case "blackout" | "blackout_toggle":
                toggles = control.is_trigger or says_toggle(values)
                self._blackout = not self._blackout if toggles else scale.switch(first(values))
                self.commands.append(SetBlackout(on=self._blackout, fade=fade_s or 0))
            case "pixels":
                self.commands.append(_paint(control, values))
                self._note(control.target, _LIT)
            case _:
                self._set_look(control, values)

    def _play(self, name: str, fade_s: float | None) -> None:
        """No name stops. A name is checked now, so that a bad one does not refuse its bundle."""
        command = Play(name=name, fade=fade_s) if name else Stop(fade=fade_s)
        if isinstance(command, Play):
            self._desk.programme.checked(command, time.monotonic())
        self.commands.append(command)

    def _note(self, target: str, change: LookChange) -> None:
        for name in self._desk.targets.members(target):
            self._pending.setdefault(name, []).append(change)

    def _look(self, target: str) -> Look:
        """As the commands so far leave it, so that those of one change do not undo one another."""
        members = self._desk.targets.members(target)
        for name in members:
            look = self._looks.get(name) or self._desk.looks[name]
            self._looks[name] = reduce(Look.changed, self._pending.pop(name, ()), look)
        return joint_look([self._looks[name] for name in members] or [_FIRST_LOOK])

    def _set_look(self, control: Control, values: Values) -> None:
        if control.kind == "on" and says_toggle(values):
            control = replace(control, kind="toggle")
        segment, fade_s = control.target, control.fade_s
        if fade_s is None:
            fade_s = self.new_fades_s.get(segment, self._fades_s.get(segment, 0))
        # 1 equals True, but is read otherwise. `values` is held, so that its id stays its own.
        asked = id(values), values, control.kind, control.scale, control.switch_on, fade_s
        if self._last and self._last[0] == asked and control.kind not in _RELATIVE:
            command = self._last[1].model_copy(update={"segment": segment})
        elif (change := self._look_change(control, values)) == {"flash": 0}:  # a button's release
            return
        else:
            model = SetLook if control.switch_on else AdjustLook
            command = build(model, segment=segment, fade=fade_s, **change)
            self._last = asked, command
        self.commands.append(command)
        self._note(segment, command)

    def _look_change(self, control: Control, values: Values) -> dict[str, Any]:
        if control.kind == "toggle":
            return {"on": not self._look(control.target).is_lit}
        if control.kind in CHANNELS:
            look = self._look(control.target)
            # A strip's own white has no red, green or blue, so the first fader begins from black.
            is_own_white = not look.has_color and self._has_white_leds(control)
            levels = [0.0] * 4 if is_own_white else list(look.color)
            levels[CHANNELS.index(control.kind)] = control.scale.number(first(values))
            return {"color": levels}
        return look_change(control.kind, control.scale, values)

    def _has_white_leds(self, control: Control) -> bool:
        desk = self._desk
        return control.target in desk.targets and desk.gamuts[control.target].own_kelvin is not None


def _name_in(values: Values) -> str:
    if (name := next((each for each in values if isinstance(each, str)), None)) is None:
        raise CommandError("it takes the name of a clip or a playlist")
    return name.strip()


def _paint(control: Control, values: Values) -> SetPixels:
    start, last = control.pixels
    count = last - start + 1
    is_level = len(numbers := numbers_in(values)) == 1 and not colors_in(values)
    colors = control.scale.colors([*numbers] * 3 if is_level else values)
    if len(colors) > (most := min(count, MAX_COLORS)):
        raise CommandError(f"it takes at most {most} colours")
    return build(SetPixels, segment=control.target, offset=start - 1, count=count, colors=colors)


def build(model: type[Model], **fields: Any) -> Model:
    try:
        return model(**fields)
    except ValidationError as error:
        raise CommandError(cause_of(error, model)) from None


def look_of(desk: Desk, target: str) -> Look:
    """Commands for another node's target are checked too, against the look that all begin with."""
    return desk.look(target) if target in desk.targets else _FIRST_LOOK
