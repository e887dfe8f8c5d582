"""Patches the segments in an order in which each comes after the one that it follows."""

from collections.abc import Iterator

from hardware.problems import Key, Problem
from mappings.addresses import PROTOCOL_TITLES, SLOTS, Protocol, feed_address
from mappings.compiling.dependency_order import in_order, round_trip
from mappings.compiling.patching import FOOTPRINTS, compile_patch, first_slots
from mappings.compiling.zones import unknown_target
from mappings.errors import UnusableError
from mappings.model.mapping import Mapping
from mappings.model.segments import DdpPatch, DmxPatch
from mappings.plan import Copy, Patch, Segment, Zones
from mappings.plan.segments import title_of


class Patcher:
    """Compiles one protocol's patches.

    `segments` are those that could be laid out, and the zones that have a patch.
    """

    def __init__(
        self, protocol: Protocol, mapping: Mapping, segments: dict[str, Segment], zones: Zones
    ) -> None:
        self._protocol = protocol
        self._mapping = mapping
        self._segments = {
            name: each
            for name, each in segments.items()
            if not each.is_zone or getattr(each.settings, protocol)
        }
        self._known = (*mapping.segments, *zones)
        zone_fixtures = {name: each.settings for name, each in segments.items() if each.is_zone}
        self._settings: dict[str, DmxPatch | DdpPatch] = {
            name: patch
            for name, each in (mapping.segments | zone_fixtures).items()
            if (patch := getattr(each, protocol))
        }
        self._comes_after = {
            name: patched
            for name, members in zones.items()
            if (patched := [each for each in members if each in self._settings])
        }
        for name, patch in self._settings.items():
            copy = segments[name].copy if name in segments else None
            before = copy.previous if copy and copy.previous else patch.follows
            if before != name or name not in self._comes_after:  # else a zone follows its members
                self._comes_after[name] = [before] if before else []
        self._ends: dict[str, int] = {}
        """The first free slot after each segment and zone, counted from universe 0."""

    def patches(self, problems: list[Problem]) -> dict[str, Patch]:
        order, cycles = in_order(self._comes_after)
        problems += map(self._cycle_problem, cycles)
        patches = {}
        for name in order:
            if name in self._segments:
                problems += (found := list(self._problems(name)))
                if any(each.fatal for each in found):
                    continue
            before = self._comes_after[name]
            if not all(each in self._ends for each in before):
                continue  # the mistake is in one of those
            free = max((self._ends[each] for each in before), default=None)
            if name in self._segments:
                try:
                    patches[name] = patch = self._patch(self._segments[name], free)
                    self._ends[name] = int(patch.used[-1]) + 1 - feed_address(self._protocol)
                except UnusableError as error:
                    problems.append(error.problem)
            elif name not in self._settings and free is not None:
                self._ends[name] = free
        return patches

    def _patch(self, segment: Segment, free: int | None) -> Patch:
        settings = self._settings[segment.name]
        if free is not None:
            settings = _moved(settings, free, segment.size, segment.copy)
        priority = getattr(settings, "priority", None)
        if priority is None:
            priority = getattr(getattr(self._mapping.inputs, self._protocol), "priority", None)
        key = self._key(segment.name)
        return compile_patch(
            key, self._protocol, settings, segment.size, priority, moved=free is not None
        )

    def _key(self, name: str, *inner: str) -> Key:
        is_zone = name in self._mapping.zones and name not in self._mapping.segments
        return "zones" if is_zone else "segments", name, self._protocol, *inner

    def _problems(self, name: str) -> Iterator[Problem]:
        patch, copy = self._settings[name], self._segments[name].copy
        if copy and copy.previous:
            return
        title, follows = PROTOCOL_TITLES[self._protocol], self._key(name, "follows")
        written = self._key(copy.of if copy else name)
        if patch.follows:
            for other in sorted(patch.model_fields_set & {"universe", "address", "offset"}):
                cause = f"the {title} patch of {title_of(written)} has both follows and {other}"
                yield Problem(cause, "Remove one.", self._key(name, other))
            if patch.follows in self._comes_after:
                return
            if patch.follows in self._known:
                cause = f'{title_of(written)} follows "{patch.follows}", which has no {title} patch'
                missing = self._key(patch.follows)
                yield Problem(cause, "Give it one, or follow another.", follows, missing=missing)
            else:
                yield unknown_target(patch.follows, self._known, follows)
        elif isinstance(patch, DmxPatch) and patch.universe is None:
            cause = f"{'.'.join(map(str, written))}.universe is missing"
            yield Problem(cause, "Add it.", self._key(name, "universe"), missing=follows)
        elif isinstance(patch, DmxPatch) and patch.new_universe and not copy:
            cause = "new_universe has no effect without repeat or follows"
            yield Problem(cause, "Remove it.", self._key(name, "new_universe"), fatal=False)

    def _cycle_problem(self, cycle: list[str]) -> Problem:
        # Zones and later copies are in the cycle too, but nobody wrote `follows` for them.
        name = next(
            each
            for each in cycle
            if each in self._settings and self._comes_after[each] == [self._settings[each].follows]
        )
        start = cycle.index(name)
        trip = round_trip(cycle[start:] + cycle[:start])
        cause = f"{title_of(self._key(name))} follows itself: {trip}"
        cure = f"Give it {'an offset' if self._protocol == 'ddp' else 'a universe'} instead."
        return Problem(cause, cure, self._key(name, "follows"))


def _moved(
    settings: DmxPatch | DdpPatch, free: int, size: int, copy: Copy | None
) -> DmxPatch | DdpPatch:
    """The patch, begun at the slot `free`, or in the next universe if it has to be."""
    if isinstance(settings, DdpPatch):
        return settings.model_copy(update={"offset": free})
    universe, slot = divmod(free, SLOTS)
    needed = FOOTPRINTS[settings.mode].slots(size) if copy else sum(first_slots(settings))
    if slot and (settings.new_universe or slot + needed > settings.universe_size):
        universe, slot = universe + 1, 0
    return settings.model_copy(update={"universe": universe, "address": slot + 1})
