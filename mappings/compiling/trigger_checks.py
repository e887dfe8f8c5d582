"""Checks the commands of whatever inherits `Trigger`.

A scene or a clip that the mapping lacks is only a warning, since it may be saved or uploaded.
"""

from collections.abc import Iterator
from typing import Literal

from hardware.problems import Key, Problem
from mappings.compiling.binding_checks import bindings_of
from mappings.compiling.pending_names import pending_name_warning
from mappings.errors import either, suggest, unknown_name
from mappings.model.bindings import Binding
from mappings.model.commands import (
    Command,
    Play,
    PlayerCommand,
    RecallScene,
    SetPixels,
    ShowPattern,
)
from mappings.model.looks import LookChange, unknown_names
from mappings.model.mapping import Mapping
from mappings.model.playable import playable, players
from mappings.model.timing import timing_of
from mappings.model.triggers import Trigger
from mappings.plan import Plan


def triggers_of(mapping: Mapping) -> Iterator[tuple[Key, Trigger]]:
    """Every trigger of a mapping, after its place."""
    yield from ((key, binding) for key, _, binding in bindings_of(mapping))
    yield from ((("controls", "gpio", n), each) for n, each in enumerate(mapping.controls.gpio))
    yield from ((("schedule", index), entry) for index, entry in enumerate(mapping.schedule))
    yield from ((("cues", index), cue) for index, cue in enumerate(mapping.cues))


def trigger_problems(plan: Plan) -> Iterator[Problem]:
    mapping = plan.mapping
    for key, trigger in triggers_of(mapping):
        if key[0] != "schedule":  # whose names are looked up together with the state folder's
            yield from _pending("scenes", trigger.scene, mapping, (*key, "scene"))
            yield from _pending("clips", trigger.play, mapping, (*key, "play"))
        yield from _pending_player(getattr(trigger, "player", None), mapping, (*key, "player"))
        if isinstance(trigger.stop, str):
            yield from _pending_player(trigger.stop, mapping, (*key, "stop"))
        for index, action in enumerate(trigger.do):
            place = (*key, "do", index, action.command.verb)
            yield from _command_problems(action.command, plan, place)
        if trigger.do or not isinstance(trigger, Binding):  # which has more uses for them
            yield from _unused_timing(trigger, key)


def _unused_timing(trigger: Trigger, key: Key) -> Iterator[Problem]:
    commands = trigger.commands
    for name in timing_of(trigger):
        if not any(name in type(each).model_fields for each in commands):
            cause = f"{name} means nothing for {either(dict.fromkeys(e.verb for e in commands))}"
            yield Problem(cause, "Remove it.", (*key, name))


def _command_problems(command: Command, plan: Plan, key: Key) -> Iterator[Problem]:
    mapping = plan.mapping
    if (target := getattr(command, "segment", None)) is not None:
        if target in mapping.segments or target in plan.zones:
            yield from _beyond_the_end(command, target, plan, key)
        else:
            targets = (*mapping.segments, *plan.zones)
            yield unknown_name("segments", target, targets, (*key, "segment"))
    match command:
        case RecallScene():
            yield from _pending("scenes", command.scene, mapping, (*key, "scene"))
        case Play():
            yield from _pending("clips", command.name, mapping, (*key, "name"))
        case PlayerCommand():
            yield from _pending_player(command.player, mapping, (*key, "player"))
        case ShowPattern(strip=str(strip)) if strip not in mapping.strips:
            yield unknown_name("strips", strip, mapping.strips, (*key, "strip"))
        case LookChange():
            for name, unknown in unknown_names(command, plan.values):
                cause = f'there is no {name} "{unknown}"'
                cure = suggest(unknown, plan.values[name].choices)
                yield Problem(cause, cure, (*key, name), missing=(f"{name}s", unknown))


def _beyond_the_end(command: Command, target: str, plan: Plan, key: Key) -> Iterator[Problem]:
    members = plan.zones.get(target, (target,))
    if not isinstance(command, SetPixels | ShowPattern) or not plan.segments.keys() >= {*members}:
        return
    last = command.end if isinstance(command, SetPixels) else command.pixel or 0
    if last > (size := sum(plan.segments[name].size for name in members)):
        cause = f'this reaches pixel {last}, but "{target}" has {size}'
        yield Problem(cause, f"Keep within {size} pixels.", key)


def _pending_player(name: str | None, mapping: Mapping, key: Key) -> Iterator[Problem]:
    """Only a warning, since a stored clip may be given that player."""
    if name is not None and name not in (known := players(mapping)):
        cause = f'no clip or playlist of the mapping has the player "{name}"'
        yield Problem(cause, suggest(name, known), key, fatal=False)


def _pending(
    section: Literal["clips", "scenes"], name: str | None, mapping: Mapping, key: Key
) -> Iterator[Problem]:
    known = playable(mapping) if section == "clips" else mapping.scenes
    if name is not None and name not in known:
        yield pending_name_warning(section, name, known, key)
