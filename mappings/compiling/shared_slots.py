"""Finds patches that claim the same slots, and where each would have room."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from hardware.outputs.ddp.offsets import ByteRange, cure_for_offsets, look_like_pixels
from hardware.problems import Problem
from mappings.addresses import PROTOCOL_TITLES, Protocol, feed_address
from mappings.maxima import MAX_LISTED_BLOCKS
from mappings.plan import Patch, Segment


class _Patched(NamedTuple):
    """A patch, with its segment."""

    patch: Patch
    segment: Segment

    @property
    def start(self) -> int:
        return int(self.patch.used[0])

    @property
    def entry(self) -> str:
        """The segment's name in the mapping, which its copies share."""
        return self.segment.copy.of if self.segment.copy else self.segment.name

    @property
    def number(self) -> int:
        """Its number among its copies."""
        return self.segment.copy.number if self.segment.copy else 1

    @property
    def follows(self) -> str | None:
        follows: str | None = getattr(self.segment.settings, self.patch.protocol).follows
        return follows

    @property
    def comes_after(self) -> str | None:
        """The segment or zone after which it begins, or None if the mapping gives its start."""
        return (self.segment.copy and self.segment.copy.previous) or self.follows


class _Chains:
    """The patches that `repeat` and `follows` lay end to end."""

    def __init__(self, patched: list[_Patched]) -> None:
        self._next: dict[Protocol, dict[str | None, _Patched]] = defaultdict(dict)
        self._lasts: dict[Patch, _Patched] = {}
        for each in sorted(patched, key=lambda each: -each.number):  # copies stay together
            self._next[each.patch.protocol].setdefault(each.comes_after, each)

    def beginning_with(self, link: _Patched) -> Iterator[_Patched]:
        while True:
            yield link
            following = self._next[link.patch.protocol]
            after = following.get(link.segment.name) or following.get(link.entry)
            if not after or after.start <= link.start:  # a console may have moved it
                return
            link = after

    def last_of(self, link: _Patched) -> _Patched:
        if link.patch not in self._lasts:
            chain = list(self.beginning_with(link))
            self._lasts |= {each.patch: chain[-1] for each in chain}
        return self._lasts[link.patch]


def shared_slots(segments: dict[str, Segment]) -> list[Problem]:
    """The warnings about patches that lie on each other."""
    patched = [_Patched(patch, each) for each in segments.values() for patch in each.patches]
    return [*_overlap_warnings(patched), *_too_many_blocks(patched)]


def _overlap_warnings(patched: list[_Patched]) -> list[Problem]:
    """Warns where a patch begins inside another. DDP offsets in pixels get one warning for all."""
    if not (overlaps := _overlaps(patched)):
        return []
    chains = _Chains(patched)
    # Two chains that overlap do so again and again, and only one of them has to move.
    by_chains: dict[frozenset[Patch], Problem] = {}
    for later, earlier in overlaps:
        last = chains.last_of(earlier)
        both = frozenset({last.patch, chains.last_of(later).patch})
        by_chains.setdefault(both, _warning(later, earlier, last))
    warnings = list(by_chains.values())
    in_ddp = [each for each in warnings if each.key[-1] == "ddp"]
    if not in_ddp or not look_like_pixels(ranges := list(_ddp_ranges(patched, chains))):
        return warnings
    others = (each for each in warnings if each.key[-1] != "ddp")
    return [*others, replace(in_ddp[0], cure=cure_for_offsets(ranges))]


def _too_many_blocks(patched: list[_Patched]) -> Iterator[Problem]:
    """Warns of patches that lie on each other in a great many universes."""
    if (blocks := sum(len(each.patch.universes) for each in patched)) <= MAX_LISTED_BLOCKS:
        return
    patch, segment = max(patched, key=lambda each: len(each.patch.universes))
    cause = (
        f'segment "{segment.name}" takes {len(patch.universes)} universes, and all patches '
        f"{blocks} between them. That takes much memory, and the patch sheet lists only each "
        "patch's first and last"
    )
    key = "segments", segment.name, patch.protocol, "universe_size"
    yield Problem(cause, "Raise universe_size.", key, fatal=False)


def _overlaps(patched: list[_Patched]) -> list[tuple[_Patched, _Patched]]:
    """Each patch that begins inside another, with that one."""
    edges = _edges(each.patch for each in patched)
    # Of two that begin together, a later copy comes first, since it cannot be moved by itself.
    in_order = sorted(patched, key=lambda each: (each.start, -each.number))
    runs = heapq.merge(
        *(zip(_unbroken_runs(each.patch, edges), repeat(each)) for each in in_order),
        key=lambda pair: pair[0].start,
    )
    found: dict[Patch, tuple[_Patched, _Patched]] = {}
    reached, furthest = 0, None
    for run, each in runs:
        is_inside = run.start < reached and each.patch not in found
        if furthest and is_inside and not _share_a_start(each, furthest):
            found[each.patch] = each, furthest
        if run.stop > reached:
            reached, furthest = run.stop, each
    return list(found.values())


def _edges(patches: Iterable[Patch]) -> list[int]:
    """The universes in or after which a patch begins or ends. Any other is like the one before."""
    ends = (universe for patch in patches for universe in (patch.universes[0], patch.universes[-1]))
    return sorted({universe + after for universe in ends for after in (0, 1)})


def _unbroken_runs(patch: Patch, edges: list[int]) -> Iterator[range]:
    """A patch's slots as a run for each universe in `edges`. What it leaves of one is free."""
    universes = patch.universes
    for at in range(bisect_left(edges, universes.start), bisect_left(edges, universes.stop)):
        base, window = feed_address(patch.protocol, edges[at]), patch.windows[edges[at]]
        yield range(base + window.start, base + window.stop)


def _share_a_start(*pair: _Patched) -> bool:
    """Whether both were given the same start, which is taken as meant.

    That is not so where one would read an `effect` fixture's channels as something else.
    """
    if len({each.patch.mode == "effect" for each in pair}) > 1:
        return False
    starts = {(each.start, each.number) for each in pair}
    return len(starts) == 1 and not any(each.follows for each in pair)


def _warning(later: _Patched, earlier: _Patched, last: _Patched) -> Problem:
    """The warning for two patches that overlap. `last` ends the chain that `earlier` is in."""
    segment, protocol = later.segment, later.patch.protocol
    cause = f"{segment.title} shares {PROTOCOL_TITLES[protocol]} slots with {earlier.segment.title}"
    cure = f"If that is not meant, begin after {_end_of(last.patch)}."
    cure += f" Writing follows: {last.entry} in place of its start does that."
    return Problem(cause, cure, (*segment.key, protocol), fatal=False)


def _end_of(patch: Patch) -> str:
    if patch.protocol == "ddp":
        return f"byte {patch.last}"
    return f"universe {patch.universes[-1]}, address {patch.last + 1}"


def _ddp_ranges(patched: list[_Patched], chains: _Chains) -> Iterator[ByteRange]:
    """A byte range for each offset that the mapping gives, with all that moves along with it."""
    for first in patched:
        if first.patch.protocol == "ddp" and not first.comes_after:
            chain = list(chains.beginning_with(first))
            pixels = sum(each.segment.size for each in chain)
            size = sum(len(each.patch.used) for each in chain)
            yield ByteRange(first.entry, first.patch.first, pixels, size)
