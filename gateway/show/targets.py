"""What a command can name. A target is a zone, or a segment, which is its own only member."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from effects.space import InSpace, Place, Space
from gateway.show.looks.look import Look
from gateway.show.owner import Owner
from mappings.compiling.geometry import lay_out, runs_of
from mappings.plan import Index, Plan


class MemberRange(NamedTuple):
    """A member's place in its target. Pixels count end to end, and pictures hang side by side."""

    offset: int
    size: int
    column: int


class Extent(NamedTuple):
    """A target's size, and where each member lies in it."""

    size: int
    width: int
    shares: dict[str, MemberRange]
    """Of this node's members. The size and the width count every node's."""


def venue_targets(plan: Plan) -> dict[str, tuple[str, ...]]:
    """Every target with its members, on whichever node they are."""
    return {name: (name,) for name in plan.mapping.segments} | plan.zones


def local_zones(plan: Plan) -> dict[str, tuple[str, ...]]:
    """The zones that reach this node, with the members that they have here."""
    return {
        name: here
        for name, members in plan.zones.items()
        if (here := tuple(each for each in members if each in plan.segments))
    }


def strips_of(plan: Plan, target: str) -> list[str]:
    """A target's strips, on whichever node they are."""
    members = (plan.mapping.segments[name] for name in plan.zones.get(target, (target,)))
    return [
        strip
        for each in members
        for strip in ([each.strip] if each.strip else [span.strip for span in each.spans])
    ]


def joint_look(looks: Sequence[Look]) -> Look:
    """A zone's look: the first that gives light, so that a zone is on while any member is."""
    return max(looks, key=lambda look: (look.is_lit, look.on))


class Targets:
    """The segments and zones of this node. Another node's target has no members here."""

    def __init__(self, plan: Plan) -> None:
        self.zones = local_zones(plan)
        self._plan = plan
        self._extents: dict[str, Extent] = {}
        self._spaces: dict[str, dict[str, InSpace]] = {}
        self._with_leds: dict[str, Index] = {}
        self._shapes_elsewhere: dict[str, tuple[int, int]] = {}
        self._holders: dict[str, list[str]] = {}
        for zone, members in self.zones.items():
            for name in members:
                self._holders.setdefault(name, []).append(zone)

    def __contains__(self, target: str) -> bool:
        return target in self._plan.segments or target in self.zones

    def members(self, target: str) -> tuple[str, ...]:
        return (target,) if target in self._plan.segments else self.zones.get(target, ())

    def holding(self, segments: Iterable[str]) -> list[str]:
        """The zones that hold any of these."""
        if not self._holders:
            return []
        return list({zone: None for name in segments for zone in self._holders.get(name, ())})

    def owner(self, target: str, owner_of: Callable[[str], Owner]) -> Owner:
        """A target's owner: a live one if any member has one, and else a clip if any plays."""
        return max(map(owner_of, self.members(target)), key=lambda o: (o.is_live, o.kind == "clip"))

    def extent(self, target: str) -> Extent:
        if target not in self._extents:
            size, width, shares = 0, 0, {}
            for name in self._plan.zones.get(target, (target,)):
                columns, rows = self.shape(name)
                if name in self._plan.segments:
                    shares[name] = MemberRange(size, columns * rows, width)
                size, width = size + columns * rows, width + columns
            self._extents[target] = Extent(size, width, shares)
        return self._extents[target]

    def with_leds(self, target: str) -> Index:
        """Those of a target's pixels that are no hole, ascending, on whichever node they are."""
        if target not in self._with_leds:
            members = self._plan.zones.get(target, (target,))
            has_led = np.concatenate([self._has_led(name) for name in members])
            self._with_leds[target] = np.flatnonzero(has_led)
        return self._with_leds[target]

    def place(self, segment: str, zone: str | None) -> Place | None:
        """Where it is in a zone that holds it or, failing that, in a space of its own, if any."""
        if zone is None or zone not in self._holders.get(segment, ()):
            return self._in_space(segment, segment)
        if place := self._in_space(segment, zone):
            return place
        extent = self.extent(zone)
        return extent.shares[segment].column, extent.width

    def shape(self, segment: str) -> tuple[int, int]:
        if here := self._plan.segments.get(segment):
            return here.width, here.height
        if segment not in self._shapes_elsewhere:
            mapping = self._plan.mapping
            laid_out = lay_out(segment, mapping.segments[segment], runs_of(segment, mapping))
            self._shapes_elsewhere[segment] = laid_out[:2]
        return self._shapes_elsewhere[segment]

    def _in_space(self, segment: str, target: str) -> InSpace | None:
        """None unless all the target's members, on whichever node, have a position."""
        locations = self._plan.locations
        if segment not in locations:
            return None
        if target not in self._spaces:
            members = self._plan.zones.get(target, (target,))
            self._spaces[target] = {}
            if all(name in locations for name in members):
                has_matrix = any(self._plan.mapping.segments[name].matrix for name in members)
                space = Space([locations[name].pixels for name in members], has_matrix)
                self._spaces[target] = {name: InSpace(space, at) for at, name in enumerate(members)}
        return self._spaces[target].get(segment)

    def _has_led(self, segment: str) -> NDArray[np.bool_]:
        mapping, size = self._plan.mapping, math.prod(self.shape(segment))
        settings = mapping.segments[segment]
        has_led = np.full(size, not settings.matrix)
        if settings.matrix:  # laid out again, since the plan has only this node's placements
            for placement in lay_out(segment, settings, runs_of(segment, mapping))[2]:
                has_led[placement.pixels] = True
        return has_led
