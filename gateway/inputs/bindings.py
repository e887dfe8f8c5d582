"""What an OSC address or an MQTT topic controls: its values as commands, and the way back."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from pydantic import ValidationError

from gateway.inputs.scales import Scale, Values, only
from gateway.show.commands import (
    MAX_FLASH_S,
    Command,
    CommandError,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    cause_of,
)
from gateway.show.desk import Desk
from gateway.show.look import Look
from hardware.parts import find_part
from hardware.settings import MAX_SECONDS, Settings
from mappings.model.bindings import CHANNELS, Binding, MqttBinding, OscBinding, Property
from mappings.model.looks import EFFECT_NAMES, MAX_KELVIN, MIN_KELVIN, SOURCE_NAMES
from mappings.model.mapping import Mapping

Kind = Property | Literal["scene", "pixels", "rgb", "fade", "master_percent"]
Reading = tuple[float | str, ...]
Model = TypeVar("Model", bound=Settings)

MAX_COLORS = 1024
"""For a run of pixels, in one message."""

_KELVIN = (MIN_KELVIN, MAX_KELVIN)
_BYTE = (0, 255)
_FADE_S = (0, MAX_SECONDS)
_FLASH_S = (0, MAX_FLASH_S)
_BUTTON_FLASH_S = 1.0
_NAMES = {"effect": EFFECT_NAMES, "source": SOURCE_NAMES}
_FIRST_LOOK, _OWN_SCALE = Look(), Scale()


@dataclass(frozen=True)
class Control:
    kind: Kind
    target: str = ""
    """The segment or the scene. The master and the blackout have none."""
    scale: Scale = _OWN_SCALE
    fade_s: float | None = None
    pixels: tuple[int, int] = (1, 1)

    @classmethod
    def of(cls, binding: Binding, segment: str = "") -> "Control":
        kind: Kind = binding.set or ("scene" if binding.scene else "pixels")
        target = binding.scene or segment
        return cls(kind, target, Scale(binding.range), binding.fade, binding.pixels or (1, 1))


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
        self._colors: dict[str, tuple[float, ...]] = {}
        """Red, green and blue may arrive in one change, and must not undo one another."""
        self._last: tuple[tuple[object, ...], SetLook] | None = None
        """A pattern asks the same of thousands of segments, and one check serves them all."""

    def add(self, control: Control, values: Values) -> None:
        """Raises `CommandError` if the values do not suit the control."""
        scale, fade_s = control.scale, control.fade_s
        match control.kind:
            case "fade":
                self.new_fades_s[control.target] = scale.number(only(values), _FADE_S)
            case "scene":
                if scale.is_press(values):
                    self.commands.append(RecallScene(scene=control.target, fade=fade_s))
            case "master" | "master_percent":
                full = 1 if control.kind == "master" else 100
                level = scale.number(only(values), (0, full)) / full
                self.commands.append(SetMaster(level=level, fade=fade_s or 0))
            case "blackout":
                self.commands.append(SetBlackout(on=scale.switch(only(values)), fade=fade_s or 0))
            case "pixels":
                self.commands.append(_paint(control, values))
            case _:
                self._set_look(control, values)

    def _set_look(self, control: Control, values: Values) -> None:
        segment, fade_s = control.target, control.fade_s
        if fade_s is None:
            fade_s = self.new_fades_s.get(segment, self._fades_s.get(segment, 0))
        # 1 equals True, but is read otherwise. `values` is held, so that its id stays its own.
        asked = id(values), values, control.kind, control.scale, fade_s
        if self._last and self._last[0] == asked and control.kind not in CHANNELS:
            command = self._last[1].model_copy(update={"segment": segment})
        elif (change := self._look_change(control, values)) == {"flash": 0}:  # a button's release
            return
        else:
            command = build(SetLook, segment=segment, fade=fade_s, **change)
            self._last = asked, command
        self.commands.append(command)
        if command.color:
            self._colors[segment] = command.color

    def _look_change(self, control: Control, values: Values) -> dict[str, Any]:
        kind, scale = control.kind, control.scale
        match kind:
            case "on":
                return {kind: scale.switch(only(values))}
            case "brightness" | "speed":
                return {kind: scale.number(only(values))}
            case "kelvin":
                return {kind: scale.number(only(values), _KELVIN)}
            case "effect" | "source":
                return {kind: scale.choice(only(values), _NAMES[kind])}
            case "flash":
                return {kind: _flash_s(scale, values)}
            case "rgb":
                if len(values) != 3:
                    raise CommandError("it takes three numbers from 0 to 255")
                return {"color": [scale.number(value, _BYTE) / 255 for value in values]}
            case "color":
                color, *others = scale.colors(values)
                if others:
                    raise CommandError("it takes one colour")
                return {kind: color}
        levels = list(self._colors.get(control.target) or look_of(self._desk, control.target).color)
        levels[CHANNELS.index(kind)] = scale.number(only(values))
        return {"color": levels}


def _flash_s(scale: Scale, values: Values) -> float:
    if not values or scale.range or isinstance(values[0], bool):
        return _BUTTON_FLASH_S * scale.is_press(values)
    return scale.number(only(values), _FLASH_S)


def _paint(control: Control, values: Values) -> SetPixels:
    first, last = control.pixels
    count = last - first + 1
    is_level = len(values) == 1 and isinstance(values[0], int | float)
    colors = control.scale.colors([*values] * 3 if is_level else values)
    if len(colors) > (most := min(count, MAX_COLORS)):
        raise CommandError(f"it takes at most {most} colours")
    return build(SetPixels, segment=control.target, offset=first - 1, count=count, colors=colors)


def build(model: type[Model], **fields: Any) -> Model:
    try:
        return model(**fields)
    except ValidationError as error:
        raise CommandError(cause_of(error, model)) from None


def look_of(desk: Desk, segment: str) -> Look:
    """Commands for another node's segment are checked too, against the look that all begin with."""
    return desk.looks.get(segment, _FIRST_LOOK)


def reading(control: Control, desk: Desk, *, white: bool) -> Reading:
    """What a sender would send to set what is set now. Empty where there is nothing to tell."""
    kind, scale, look = control.kind, control.scale, look_of(desk, control.target)
    match kind:
        case "on" | "blackout":
            on = look.on if kind == "on" else desk.blackout
            return (scale.back(on) if scale.range else int(on),)
        case "master":
            return (scale.back(desk.master),)
        case "brightness" | "speed":
            return (scale.back(getattr(look, kind)),)
        case "kelvin" if look.kelvin is not None:
            return (scale.back(look.kelvin, _KELVIN),)
        case "effect" | "source":
            name, names = getattr(look, kind), _NAMES[kind]
            return (scale.back(names.index(name), (0, len(names) - 1)) if scale.range else name,)
        case "rgb":
            return tuple(round(level * 255) for level in look.color[:3])
        case "color":
            return tuple(scale.back(level) for level in look.color[: 4 if white else 3])
        case "red" | "green" | "blue" | "white":
            return (scale.back(look.color[CHANNELS.index(kind)]),)
    return ()


def strips_of(mapping: Mapping, segment: str) -> list[str]:
    """On whichever node they are."""
    settings = mapping.segments[segment]
    return [settings.strip] if settings.strip else [span.strip for span in settings.spans]


def segments_with_white(mapping: Mapping) -> set[str]:
    parts = {
        name: find_part(name, mapping.parts) for name in {s.part for s in mapping.strips.values()}
    }
    white = {name for name, part in parts.items() if part and len(part.order) == 4}
    return {
        segment
        for segment in mapping.segments
        if any(mapping.strips[strip].part in white for strip in strips_of(mapping, segment))
    }
