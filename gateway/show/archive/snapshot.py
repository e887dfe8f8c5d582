"""Turns the present looks into a scene."""

from collections.abc import Iterable, Sequence

from gateway.show.commands import CommandError
from gateway.show.desk import Desk
from mappings.compiling.channels import segments_of
from mappings.errors import suggest
from mappings.model.looks import LookChange, Scene
from mappings.plan import Plan


def checked_segments(plan: Plan, targets: Sequence[str] | None) -> list[str]:
    """Those that the segments and zones hold, or all. Raises `CommandError`."""
    for name in targets or ():
        if name not in plan.mapping.segments and name not in plan.zones:
            cure = suggest(name, [*plan.mapping.segments, *plan.zones])
            raise CommandError(f'there is no segment or zone "{name}". {cure}')
    names = segments_of(plan, targets)
    if plan.segments.keys().isdisjoint(names):
        raise CommandError("this gateway drives no such segment. Name one of its own.")
    return names


def snapshot(desk: Desk, segments: Iterable[str], fade_s: float) -> Scene:
    """An effect that runs across a zone is saved on that zone, if all of the zone is saved."""
    looks = {name: desk.looks[name] for name in segments if name in desk.looks}
    zones: dict[str, LookChange] = {}
    own: dict[str, LookChange] = {}
    for name, look in looks.items():
        members = desk.targets.zones.get(look.zone or "", ())
        is_whole = bool(members) and all(each in looks for each in members)
        if look.zone and is_whole:
            zones[look.zone] = LookChange(effect=look.effect)
        coloured = look if look.has_color else desk.as_shown(name)
        own[name] = LookChange(
            on=look.on,
            color=None if coloured.kelvin else coloured.color,
            kelvin=coloured.kelvin,
            brightness=look.brightness,
            effect=None if is_whole else look.effect,
            speed=look.speed,
            source=look.source,
        )

    def lost_members(zone: str) -> int:
        return sum(looks[each].zone != zone for each in desk.targets.zones[zone])

    # Of two zones that overlap, the one that has lost members to the other was set first.
    in_order = sorted(zones, key=lost_members, reverse=True)
    return Scene(fade=fade_s, segments={zone: zones[zone] for zone in in_order} | own)
