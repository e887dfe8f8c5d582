"""Checks a command against the plan, and breaks it into what it does on this node."""

from collections.abc import Collection, Iterator
from itertools import cycle, islice
from typing import NamedTuple

from gateway.show.errors import CommandError, unknown
from gateway.show.looks.painted import PaintedChange, SetPaintedLook
from gateway.show.targets import MemberRange, Targets
from mappings.model.commands import (
    Command,
    RecallScene,
    SetLook,
    SetMaster,
    SetPixels,
    ShowOverlay,
    ShowPattern,
)
from mappings.model.looks import LookChange, OverlayLine, delay_of
from mappings.model.timing import timing_of
from mappings.plan import Plan

_COMMANDS: dict[type[LookChange], type[SetLook | ShowOverlay]] = {
    PaintedChange: SetPaintedLook,
    OverlayLine: ShowOverlay,
}
"""What carries out each kind of a scene's lines, where it is not `SetLook`."""


class Step(NamedTuple):
    """A command, or its part for one segment."""

    command: Command
    member: str = ""
    """The segment on which it acts, for a command that has a target."""
    delay_s: float = 0
    recall: object = None
    """For a scene's line: an object that only the steps of one recall share."""
    for_s: float | None = None
    """For a scene's master: how long until the earlier level comes back."""


def steps_of(command: Command, plan: Plan, targets: Targets) -> Iterator[Step]:
    """A command's steps on this node. Raises `CommandError` if it does not fit the plan."""
    match command:
        case RecallScene():
            yield from _parts_of(command, plan, targets)
            yield Step(command)
        case SetLook() | ShowOverlay():
            for member in _members(command.segment, plan, targets):
                yield Step(command, member)
        case SetPixels():
            if _members(command.segment, plan, targets):
                extent = targets.extent(command.segment)
                _require_pixel(command.segment, command.end, extent.size)
                for member, share in extent.shares.items():
                    if run := _run_within(command, share):
                        yield Step(run, member)
        case ShowPattern(segment=str(name)):
            if members := _members(name, plan, targets):
                _require_pixel(name, command.pixel or 1, targets.extent(name).size)
                _require_led(command, name, targets)
                yield from (Step(command, member) for member in members)
        case ShowPattern(strip=str(name)):
            _require("strip", name, plan.mapping.strips)
            if strip := plan.strips.get(name):
                _require_pixel(name, command.pixel or 1, strip.pixels)
                yield Step(command)
        case _:
            yield Step(command)


def _parts_of(command: RecallScene, plan: Plan, targets: Targets) -> Iterator[Step]:
    _require("scene", command.scene, plan.mapping.scenes)
    scene, recall = plan.mapping.scenes[command.scene], object()
    for name, change in (*scene.segments.items(), *scene.overlays.items()):
        if members := targets.members(name):
            kind = _COMMANDS.get(type(change), SetLook)
            fields = dict(change.spelt_as_in(plan.values)) | timing_of(command, change, scene)
            look = kind.model_construct(segment=name, **fields)
            yield from (Step(look, member, delay_of(change), recall) for member in members)
    if scene.master is not None:
        timing = timing_of(command, scene)
        yield Step(SetMaster(level=scene.master, fade=timing["fade"]), for_s=timing.get("for"))


def _members(target: str, plan: Plan, targets: Targets) -> tuple[str, ...]:
    if target not in plan.mapping.segments and target not in plan.zones:
        kind = "segment or zone" if plan.zones else "segment"
        _require(kind, target, [*plan.mapping.segments, *plan.zones])
    return targets.members(target)


def _run_within(command: SetPixels, share: MemberRange) -> SetPixels | None:
    """The part of a run that falls on one member, counted from that member's first pixel."""
    start, end = max(command.offset, share.offset), min(command.end, share.offset + share.size)
    if start >= end:
        return None
    turn, count = (start - command.offset) % len(command.colors), end - start
    colors = tuple(islice(cycle(command.colors), turn, turn + min(count, len(command.colors))))
    update = {"offset": start - share.offset, "count": count, "colors": colors}
    return command.model_copy(update=update)


def _require(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise unknown(kind, name, known)


def _require_pixel(name: str, pixel: int, size: int) -> None:
    if pixel > size:
        raise CommandError(f'"{name}" has {size} pixels, so there is no pixel {pixel}')


def _require_led(command: ShowPattern, name: str, targets: Targets) -> None:
    """A hole in a map has no LED to identify."""
    if command.pattern != "identify" or not (pixel := command.pixel):
        return
    if pixel not in (with_leds := targets.with_leds(name) + 1):
        nearest = with_leds[abs(with_leds - pixel).argmin()]
        cause = f'pixel {pixel} of "{name}" is a hole'
        raise CommandError(f"{cause}. The nearest LED is pixel {nearest}")
