"""Turns the present looks into a scene."""

from collections.abc import Iterable, Mapping, Sequence

from gateway.show.desk import Desk
from gateway.show.errors import CommandError, unknown
from gateway.show.looks.look import PLAIN_WHITE, Look
from mappings.compiling.channels import segments_of
from mappings.model.looks import LookChange, Scene
from mappings.model.properties import PROPERTIES, EffectName
from mappings.plan import Plan


def checked_segments(plan: Plan, targets: Sequence[str] | None) -> list[str]:
    """The segments that some targets hold, or all. Raises `CommandError`."""
    for name in targets or ():
        if name not in plan.mapping.segments and name not in plan.zones:
            raise unknown("segment or zone", name, [*plan.mapping.segments, *plan.zones])
    names = segments_of(plan, targets)
    if plan.segments.keys().isdisjoint(names):
        raise CommandError("this gateway drives no such segment. Name one of its own.")
    return names


def snapshot(desk: Desk, segments: Iterable[str], fade_s: float) -> Scene:
    """The segments' looks as a scene. An effect that runs across a whole zone is saved on it."""
    looks = {name: desk.looks[name] for name in segments if name in desk.looks}
    zones = _zone_effects(looks, desk.targets.zones)
    given = {name: each for each in zones.items() for name in desk.targets.zones[each[0]]}
    lines = {zone: LookChange(effect=effect) for zone, effect in zones.items()}
    for name, look in looks.items():
        has_own_white = not look.has_color and desk.gamuts[name].own_kelvin is not None
        saved = {each: getattr(look, each) for each in PROPERTIES}
        if look.kelvin or has_own_white:
            saved["color"] = None if look.kelvin else PLAIN_WHITE
        if given.get(name) == (look.zone, look.effect):
            saved["effect"] = None
        lines[name] = LookChange(**saved)
    return Scene(fade=fade_s, segments=lines)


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
