"""Turns the values that arrive for controls into the commands of one change."""

import time
from dataclasses import replace
from functools import reduce
from typing import Any, TypeVar

from pydantic import ValidationError

from gateway.inputs.bindings.controls import Control
from gateway.inputs.bindings.properties import look_change
from gateway.inputs.bindings.scales import Values, first, is_level, says_toggle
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
from gateway.show.looks.look import Look
from gateway.show.targets import joint_look
from hardware.values.settings import MAX_SECONDS, Settings
from mappings.model.bindings import CHANNELS
from mappings.model.looks import LookChange

Model = TypeVar("Model", bound=Settings)

MAX_COLORS = 1024
"""For a run of pixels, in one message."""

_BUTTONS = ("scene", "play", "stop", "toggle", "blackout_toggle")
"""These act on a press, and not on its release."""
_RELATIVE = ("toggle", *CHANNELS)
"""What these do depends on the look that they find."""
_FIRST_LOOK, _LIT = Look(), LookChange(on=True)


class CommandBuilder:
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
        """The last request for a look, and its command. A pattern repeats it for each segment."""

    def add(self, control: Control, values: Values) -> None:
        """Raises `CommandError`, and adds nothing, if the values do not suit the control."""
        scale, fade_s = control.scale, control.fade_s
        if control.kind in _BUTTONS and not scale.is_press(values):
            return
        match control.kind:
            case "fade":
                self.new_fades_s[control.target] = scale.seconds(first(values), MAX_SECONDS)
            case "scene":
                self.commands.append(RecallScene(scene=control.target, fade=fade_s))
                for name, edits in self._desk.scenes.edits(control.target).items():
                    self._pending.setdefault(name, []).extend(change for change, _ in edits)
            case "play" | "stop":
                self._play(control.target, fade_s)
            case "playing":
                self._play(_name_in(values), fade_s)
            case "master":
                self.commands.append(SetMaster(level=scale.level(first(values)), fade=fade_s or 0))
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
            self._desk.transport.checked(command, time.monotonic())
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
        # By identity too, since 1 equals True but is read otherwise. Holding `values` keeps its id.
        asked = id(values), values, control.kind, control.scale, control.switch_on, fade_s
        if self._last and self._last[0] == asked and control.kind not in _RELATIVE:
            command = self._last[1].model_copy(update={"segment": segment})
        elif (change := self._look_change(control, values)) == {"flash": 0}:  # a button's release
            return
        else:
            model = SetLook if control.switch_on else AdjustLook
            command = _build(model, segment=segment, fade=fade_s, **change)
            self._last = asked, command
        self.commands.append(command)
        self._note(segment, command)

    def _look_change(self, control: Control, values: Values) -> dict[str, Any]:
        if control.kind == "toggle":
            return {"on": not self._look(control.target).is_lit}
        if control.kind in CHANNELS:
            levels = list(self._color_under(control))
            levels[CHANNELS.index(control.kind)] = control.scale.level(first(values))
            return {"color": levels}
        return look_change(control.kind, control.scale, values)

    def _color_under(self, fader: Control) -> tuple[float, ...]:
        """The colour of which a fader changes one channel."""
        look = self._look(fader.target)
        if fader.target not in self._desk.targets:
            return look.color
        gamut = self._desk.gamuts[fader.target]
        if gamut.own_kelvin is None:
            # The faders were told of the white as red, green and blue, so they must take it away.
            return (look if fader.has_white_fader else gamut.shown(look)).color
        # A strip's own white has no red, green or blue, so the first fader begins from black.
        return look.color if look.has_color else (0.0,) * 4


def _name_in(values: Values) -> str:
    if (name := next((each for each in values if isinstance(each, str)), None)) is None:
        raise CommandError("it takes the name of a clip or a playlist")
    return name.strip()


def _paint(control: Control, values: Values) -> SetPixels:
    start, last = control.pixels
    count = last - start + 1
    scale = control.scale
    colors = [[scale.level(first(values))] * 3] if is_level(values) else scale.colors(values)
    if len(colors) > (most := min(count, MAX_COLORS)):
        raise CommandError(f"it takes at most {most} colours")
    return _build(SetPixels, segment=control.target, offset=start - 1, count=count, colors=colors)


def _build(model: type[Model], **fields: Any) -> Model:
    try:
        return model(**fields)
    except ValidationError as error:
        raise CommandError(cause_of(error, model)) from None
