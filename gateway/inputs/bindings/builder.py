"""Turns the values that arrive for controls into the commands of one change."""

from dataclasses import replace
from functools import reduce
from typing import Any, TypeVar

from pydantic import ValidationError

from gateway.inputs.bindings.controls import Control, Timings
from gateway.inputs.bindings.overlay_fields import overlay_fields
from gateway.inputs.bindings.player_fields import player_fields
from gateway.show.desk import Desk
from gateway.show.errors import CommandError, cause_of, unknown
from gateway.show.looks.look import Look
from gateway.show.targets import joint_look
from gateway.show.triggers import commands_of
from gateway.values import read
from gateway.values.colours import is_level, read_rgb
from gateway.values.scale import Scale, Values, says_toggle, unlabelled
from hardware.values.settings import Settings
from mappings.model.bindings import CHANNELS, SHOW_TOGGLES
from mappings.model.commands import (
    COMMANDS,
    PLAYER_VERBS,
    SHOW_CONTROLS,
    SHOW_VALUES,
    AdjustLook,
    Command,
    Play,
    PlayerCommand,
    RecallScene,
    SetLook,
    SetPixels,
    ShowOverlay,
    Stop,
)
from mappings.model.looks import LookChange
from mappings.model.timing import FLASH, TIMING
from mappings.model.values import COLORS, LEVEL, SWITCH

Model = TypeVar("Model", bound=Settings)

MAX_COLORS = 1024
"""For a run of pixels, in one message."""

_BUTTON_FLASH_S = 1.0
_RELATIVE = ("toggle", *CHANNELS)
"""What these do depends on the look that they find."""
_FIRST_LOOK, _LIT = Look(), LookChange(on=True)


class CommandBuilder:
    """Gathers the commands of one change. Nothing happens until someone carries them out."""

    def __init__(self, desk: Desk, timings: Timings | None = None) -> None:
        self.commands: list[Command] = []
        self.refusals: list[CommandError] = []
        """For the commands of a `do` that are left out, while its others go ahead."""
        self.new_timings: Timings = {}
        self._timings = timings or {}
        self._desk = desk
        self._show_values: dict[str, Any] = {}
        """Such as the blackout, by verb, as the commands so far leave them."""
        self._looks: dict[str, Look] = {}
        self._pending: dict[str, list[LookChange]] = {}
        """What the commands so far do to `_looks`. It is worked out only if someone asks."""
        self._last: tuple[tuple[object, ...], SetLook] | None = None
        """The last request for a look, and its command. A pattern repeats it for each segment."""

    def add(self, control: Control, values: Values, fade_s: float | None = None) -> None:
        """Adds what the values ask of a control, or raises `CommandError` and adds nothing.

        `fade_s` takes the place of any other fade.
        """
        first = len(self.commands)
        self._add(control, values)
        if fade_s is not None:
            self.commands[first:] = [_fading(each, fade_s) for each in self.commands[first:]]

    def _add(self, control: Control, values: Values) -> None:
        scale, fade_s = control.scale, control.fade_s
        if control.is_button and not scale.is_press(values):
            return
        match control.kind:
            case key if key in TIMING:
                self.new_timings[control.target, key] = read(TIMING[key], values, scale)
            case "overlay":
                self._show_overlay(control, values)
            case "scene":
                self._append(RecallScene(scene=control.target, **control.timing))
            case "do" if control.trigger:
                for command in commands_of(control.trigger, self._desk):
                    try:
                        self._append(command)
                    except CommandError as error:
                        self.refusals.append(error)
            case "play":
                self._play(control.target, fade_s)
            case "playing":
                self._play(_name_in(values), fade_s, control.player)
            case "pixels":
                self.commands.append(_paint(control, values))
                self._note(control.target, _LIT)
            case _ if control.is_of_a_look:
                self._set_look(control, values)
            case _:
                self._set_show(control, values)

    def _set_show(self, control: Control, values: Values) -> None:
        verb = SHOW_TOGGLES.get(control.kind, control.kind)
        if verb in PLAYER_VERBS:
            command = _build(COMMANDS[verb], **player_fields(control, values, self._desk))
            self._append(command if control.fade_s is None else _fading(command, control.fade_s))
            return
        offer, wanted = SHOW_CONTROLS[verb], SHOW_VALUES.get(verb)
        fields: dict[str, Any] = {} if control.fade_s is None else {"fade": control.fade_s}
        if offer.field and wanted:
            if wanted is SWITCH and offer.state and (control.is_button or says_toggle(values)):
                value = not self._show_values.get(verb, getattr(self._desk, offer.state))
            else:
                value = read(wanted, values, control.scale)
            fields[offer.field] = self._show_values[verb] = value
        self.commands.append(_build(COMMANDS[verb], **fields))

    def _play(self, name: str, fade_s: float | None, player: str | None = None) -> None:
        """Plays, or with no name stops."""
        self._append(Play(name=name, fade=fade_s) if name else Stop(fade=fade_s, player=player))

    def _append(self, command: Command) -> None:
        """Checks the name of a scene, clip or player now, so that a bad one spares its bundle."""
        match command:
            case Play() | PlayerCommand():
                self._desk.transport.check([command], after=self.commands)
            case RecallScene(scene=scene):
                if scene not in (scenes := self._desk.plan.mapping.scenes):
                    raise unknown("scene", scene, scenes)
                for name, edits in self._desk.scenes.edits(scene).items():
                    self._pending.setdefault(name, []).extend(change for change, _ in edits)
            case SetLook():
                self._note(command.segment, command)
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

    def _timing(self, control: Control) -> dict[str, Any]:
        """The binding's own, or else what the target was last told."""
        told = (
            (key, each[control.target, key])
            for each in (self._timings, self.new_timings)
            for key in TIMING
            if (control.target, key) in each
        )
        timing = dict(told) | control.timing
        if control.kind == "flash":  # it changes nothing that could come back
            timing.pop("for", None)
        return timing

    def _show_overlay(self, control: Control, values: Values) -> None:
        fields = self._timing(control) | overlay_fields(values, control.scale, self._desk.plan)
        self.commands.append(_build(ShowOverlay, **fields | {"segment": control.target}))

    def _set_look(self, control: Control, values: Values) -> None:
        if control.kind == "on" and says_toggle(values):
            control = replace(control, kind="toggle")
        segment, timing = control.target, self._timing(control)
        # By identity too, since 1 equals True but is read otherwise. Holding `values` keeps its id.
        asked = id(values), values, control.kind, control.scale, control.switch_on, timing
        if self._last and self._last[0] == asked and control.kind not in _RELATIVE:
            command = self._last[1].model_copy(update={"segment": segment})
        elif (change := self._look_change(control, values)) == {"flash": 0}:  # a button's release
            return
        else:
            model = SetLook if control.switch_on else AdjustLook
            command = _build(model, segment=segment, **timing, **change)
            self._last = asked, command
        self.commands.append(command)
        self._note(segment, command)

    def _look_change(self, control: Control, values: Values) -> dict[str, Any]:
        kind, scale = control.kind, control.scale
        if kind == "toggle":
            return {"on": not self._look(control.target).is_lit}
        if kind in CHANNELS:
            levels = list(self._color_under(control))
            levels[CHANNELS.index(kind)] = read(LEVEL, values, scale)
            return {"color": levels}
        if kind == "rgb":
            return {"color": read_rgb(values, scale)}
        if kind == "flash":
            return {"flash": _flash_s(values, scale)}
        return {kind: read(self._desk.plan.values[kind], values, scale)}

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


def _fading(command: Command, fade_s: float) -> Command:
    has_fade = "fade" in type(command).model_fields
    return command.model_copy(update={"fade": fade_s}) if has_fade else command


def _name_in(values: Values) -> str:
    if (name := next((each for each in values if isinstance(each, str)), None)) is None:
        raise CommandError("it takes the name of a clip or a playlist")
    return name.strip()


def _flash_s(values: Values, scale: Scale) -> float:
    """A number of seconds, or a button's press."""
    values = unlabelled(values)
    if not values or scale.range or isinstance(values[0], bool):
        return _BUTTON_FLASH_S * scale.is_press(values)
    return float(read(FLASH, values, scale))


def _paint(control: Control, values: Values) -> SetPixels:
    start, last = control.pixels
    count = last - start + 1
    scale = control.scale
    colors = [[read(LEVEL, values, scale)] * 3] if is_level(values) else read(COLORS, values, scale)
    if len(colors) > (most := min(count, MAX_COLORS)):
        raise CommandError(f"it takes at most {most} colours")
    return _build(SetPixels, segment=control.target, offset=start - 1, count=count, colors=colors)


def _build(model: type[Model], /, **fields: Any) -> Model:
    try:
        return model(**fields)
    except ValidationError as error:
        raise CommandError(cause_of(error, model)) from None
