"""Works out which segments each zone holds."""

import re
from collections.abc import Container
from dataclasses import replace

from hardware.problems import Key, Problem
from mappings.compiling.dependency_order import in_order, round_trip
from mappings.compiling.expansion import Expansion
from mappings.errors import UnusableError, suggest
from mappings.maxima import MAX_ZONE_MEMBERS
from mappings.model.mapping import Mapping
from mappings.model.segments import SegmentSettings
from mappings.model.zones import ZoneSettings, members_of
from mappings.plan import Patch, Segment, Zones


def compile_zones(written: Mapping, expansion: Expansion, problems: list[Problem]) -> Zones:
    """Writes out every zone, those of `repeat` first. Raises `UnusableError` past their limit."""
    segments = expansion.segments
    listed: dict[str, list[str]] = {n: [] for n, each in written.segments.items() if each.repeat}
    for name, copy in expansion.copies.items():
        listed[copy.of].append(name)
    for name, zone in written.zones.items():
        if name in segments or name in listed:
            same_name = expansion.copies.get(name)
            owner = f'a copy of segment "{same_name.of}"' if same_name else "a segment"
            cause = f'zone "{name}" has the name of {owner}'
            problems.append(Problem(cause, "Rename one.", ("zones", name)))
        else:
            listed[name] = list(members_of(zone))

    known = dict.fromkeys([*segments, *listed])
    for name, zone in written.zones.items():
        key = ("zones", name, "members") if isinstance(zone, ZoneSettings) else ("zones", name)
        for index, member in enumerate(members_of(zone)):
            if member not in known:
                problem = unknown_target(member, tuple(known), (*key, index))
                cure = _cure_for_member(member, known, expansion)
                problems.append(replace(problem, cure=cure or problem.cure))
    order, cycles = in_order(listed)
    for cycle in cycles:
        cause = f'zone "{cycle[0]}" holds itself: {round_trip(cycle)}'
        cure = f'Remove "{cycle[0]}" from zone "{cycle[-1]}".'
        problems.append(Problem(cause, cure, ("zones", cycle[-1])))

    zones: Zones = {}
    total = 0
    for name in order:
        parts = [(each,) if each in segments else zones.get(each, ()) for each in listed[name]]
        if (total := total + sum(map(len, parts))) > MAX_ZONE_MEMBERS:
            cause = f"written out, the zones have over {MAX_ZONE_MEMBERS} members in all"
            raise UnusableError(
                Problem(cause, "Use fewer zones, or smaller ones.", ("zones", name))
            )
        zones[name] = tuple(dict.fromkeys(each for part in parts for each in part))
    return {name: zones[name] for name in listed}


def as_fixtures(mapping: Mapping, zones: Zones, segments: dict[str, Segment]) -> dict[str, Segment]:
    """Each zone that has a patch, as a console sees it: one segment, with no patches yet."""
    fixtures = {}
    for name, zone in mapping.patched_zones.items():
        size = sum(segments[each].size for each in zones.get(name, ()) if each in segments)
        if size and name not in mapping.segments:
            settings = SegmentSettings(sacn=zone.sacn, artnet=zone.artnet)
            fixtures[name] = Segment(name, settings, size, 1, (), (), is_zone=True)
    return fixtures


def with_zone_patches(
    segments: dict[str, Segment], fixtures: dict[str, Segment], zones: Zones
) -> dict[str, Segment]:
    """Gives each member a patch of its own on the slots of its zones' patches."""
    found: dict[str, list[Patch]] = {}
    for zone in sorted(fixtures, key=lambda name: len(zones[name])):
        for name in zones[zone]:
            found.setdefault(name, []).extend(
                replace(patch, zone=zone, slots=patch.slots[: segments[name].size])
                for patch in fixtures[zone].patches
                if name in segments
            )
    return {
        name: replace(segment, zone_patches=tuple(found[name])) if name in found else segment
        for name, segment in segments.items()
    }


def _cure_for_member(member: str, known: Container[str], expansion: Expansion) -> str | None:
    """The cure for a member that is no typo: several names as one, or a strip's name."""
    names = re.split(r"[,\s]+", member)
    if len(names) > 1 and all(each in known for each in names):
        return f"Make it a list: [{', '.join(names)}]."
    on_strip = (name for name, each in expansion.segments.items() if each.strip == member)
    if first := next(on_strip, None):
        copy = expansion.copies.get(first)
        return f'That is a strip. Name its segments, such as "{copy.of if copy else first}".'
    return None


def unknown_target(name: str, known: tuple[str, ...], key: Key) -> Problem:
    """The problem with a name that is neither a segment nor a zone."""
    cause = f'there is no "{name}" under segments or zones'
    return Problem(cause, suggest(name, known), key, missing=("segments", name))
