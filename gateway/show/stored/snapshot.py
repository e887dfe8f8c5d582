"""Turns the present looks into a scene."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from gateway.show.desk import Desk
from gateway.show.errors import CommandError, unknown
from gateway.show.looks.look import PLAIN_WHITE, Look
from gateway.show.looks.painted import PaintedChange
from gateway.show.stored.notes import ClipSettings
from gateway.show.stored.saved_scenes import SavedScene
from mappings.compiling.channels import segments_of
from mappings.model.properties import PROPERTIES, EffectName
from mappings.plan import Plan

Asked = TypeVar("Asked", bound=ClipSettings)


def checked_segments(plan: Plan, targets: Sequence[str] | None) -> list[str]:
    """The segments that some targets hold, or all. Raises `CommandError`."""
    for name in targets or ():
        if name not in plan.mapping.segments and name not in plan.zones:
            raise unknown("segment or zone", name, [*plan.mapping.segments, *plan.zones])
    names = segments_of(plan, targets)
    if plan.segments.keys().isdisjoint(names):
        raise CommandError("this gateway drives no such segment. Name one of its own.")
    return names


def checked_settings(plan: Plan, asked: Asked) -> Asked:
    """The settings, with each zone replaced by its segments, unless it has a first channel.

    Raises `CommandError`.
    """
    if not asked.segments:
        return asked
    names = tuple(checked_segments(plan, list(asked.segments)))
    is_placed = isinstance(asked.segments, dict)
    return asked if is_placed else asked.model_copy(update={"segments": names})


def remaining(plan: Plan, targets: Iterable[str] | None) -> tuple[str, ...] | None:
    """The segments of an earlier choice that the mapping still has. If none, None for all."""
    names = segments_of(plan, targets or ())
    return tuple(name for name in names if name in plan.mapping.segments) or None


def snapshot(
    desk: Desk, segments: Iterable[str], fade_s: float, keeping: SavedScene | None = None
) -> SavedScene:
    """The segments' looks as a scene. An effect that runs across a whole zone is saved on it.

    A segment that is in the scene `keeping` has its look from there, and not its present one.
    """
    looks = {name: desk.looks[name] for name in segments if name in desk.looks}
    for target, change in keeping.looks.items() if keeping else ():
        for name in looks.keys() & desk.targets.members(target):
            looks[name] = looks[name].changed(change, None if name == target else target)
    zones = _zone_effects(looks, desk.targets.zones)
    given = {name: each for each in zones.items() for name in desk.targets.zones[each[0]]}
    lines = {zone: PaintedChange(effect=effect) for zone, effect in zones.items()}
    for name, look in looks.items():
        has_own_white = not look.has_color and desk.gamuts[name].own_kelvin is not None
        saved = {each: getattr(look, each) for each in PROPERTIES}
        if look.kelvin or has_own_white:
            saved["color"] = None if look.kelvin else PLAIN_WHITE
        if given.get(name) == (look.zone, look.effect):
            saved["effect"] = None
        lines[name] = PaintedChange.of_whole_look(saved, look.pixels)
    return SavedScene(fade=fade_s, segments=lines)


def _zone_effects(
    looks: Mapping[str, Look], zones: Mapping[str, Sequence[str]]
) -> dict[str, EffectName]:
    """The zones' effects, in an order in which no zone takes a member that another should keep."""
    effects = {
        zone: effect
        for zone, members in zones.items()
        if looks.keys() >= set(members)
        and (effect := next((looks[n].effect for n in members if looks[n].zone == zone), None))
    }
    lost_to = {zone: {looks[name].zone for name in zones[zone]} - {zone} for zone in effects}
    last_first: list[str] = []
    while lost_to:  # only a reload that rearranges zones can leave none without a loss
        last_first.append(min(lost_to, key=lambda zone: len(lost_to.keys() & lost_to[zone])))
        del lost_to[last_first[-1]]
    return {zone: effects[zone] for zone in reversed(last_first)}
