"""The show's values as a sender would write them, for feedback and for answers."""

import time
from typing import Any

from gateway.inputs.bindings.controls import PLAIN_TIMING, Control, Timings
from gateway.show.desk import Desk
from gateway.show.timecode.status import timecode_status
from gateway.values.scale import Scale
from mappings.model.bindings import CHANNELS
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import SHOW_CONTROLS, SHOW_VALUES
from mappings.model.properties import PROPERTIES
from mappings.model.values import SWITCH, Value

Reading = tuple[float | str, ...]


def reading_of(control: Control, desk: Desk) -> Reading:
    """The value of a control of this node. Empty where there is nothing to tell."""
    kind, scale = control.kind, control.scale
    if control.is_of_a_look:
        return _of_a_look(control, desk)
    if kind == "play":
        is_playing = any(each.name == control.target for each in desk.transport.playing.values())
        return _written(SWITCH, is_playing, scale)
    if kind == "playing":
        playing = desk.transport.playing.get(control.player or MAIN_PLAYER)
        return (playing.name if playing else "",)
    if kind == "seek":
        playing = desk.transport.sought(control.player)
        position_s = playing.position(time.monotonic()) if playing else 0
        return (scale.back(position_s, (0, (playing and playing.seconds) or 1)),)
    if kind == "timecode":
        return (timecode_status(desk, time.monotonic()).time or "",)
    if kind in SHOW_VALUES and (state := SHOW_CONTROLS[kind].state):
        return _written(SHOW_VALUES[kind], getattr(desk, state), scale)
    return ()


def timing_of(control: Control, timings: Timings) -> Reading:
    """The `fade`, `style` or `for` of a target's later changes."""
    value = timings.get((control.target, control.kind), PLAIN_TIMING[control.kind])
    return (value if isinstance(value, str) else float(value),)


def _of_a_look(control: Control, desk: Desk) -> Reading:
    kind, scale, look = control.kind, control.scale, desk.as_shown(control.target)
    if kind == "rgb":
        return tuple(round(level * 255) for level in look.color[:3])
    if kind in CHANNELS:
        # Beside a fader for white, the other three must stay where the hand put them.
        if control.has_white_fader and (asked := desk.look(control.target)).has_color:
            look = asked
        return (scale.back(look.color[CHANNELS.index(kind)]),)
    if kind not in PROPERTIES:
        return ()
    wanted, value = desk.plan.values[kind], getattr(look, "is_lit" if kind == "on" else kind)
    if wanted.kind == "color" and not desk.gamuts[control.target].has_rgbw:
        value = value[:3]
    return () if value is None else _written(wanted, value, scale)


def _written(wanted: Value, value: Any, scale: Scale) -> Reading:
    match wanted.kind:
        case "switch":
            return (scale.back(value) if scale.range else int(value),)
        case "color":
            return tuple(map(scale.back, value))
        case "text":
            return (value,)
        case "choice" if not scale.range:
            return (value,)
        case "choice" if value in (positions := wanted.positions):
            return (scale.back(positions.index(value), (0, len(positions) - 1)),)
        case "choice":  # no position of the fader has it
            return ()
    return (scale.back(value, wanted.ends),)
