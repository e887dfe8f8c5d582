"""Finds patches that claim the same slots, and where each would have room."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hardware.outputs.ddp.offsets import ByteRange, cure_for_offsets, look_like_pixels
from hardware.problems import Problem
from mappings.addresses import PROTOCOL_TITLES, Protocol, feed_address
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
    """Warns where a patch begins inside another. DDP offsets in pixels get one warning for all."""
    patched = [_Patched(patch, each) for each in segments.values() for patch in each.patches]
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


def _overlaps(patched: list[_Patched]) -> list[tuple[_Patched, _Patched]]:
    """Each patch that begins inside another, with that one."""
    runs = [(run, each) for each in patched for run in _unbroken_runs(each.patch)]
    # Of two that begin together, a later copy comes first, since it cannot be moved by itself.
    runs.sort(key=lambda pair: (pair[0].start, pair[1].start, -pair[1].number))
    found: dict[Patch, tuple[_Patched, _Patched]] = {}
    reached, furthest = 0, None
    for run, each in runs:
        if furthest and run.start < reached and not _share_a_start(each, furthest):
            found.setdefault(each.patch, (each, furthest))
        if run.stop > reached:
            reached, furthest = run.stop, each
    return list(found.values())


def _unbroken_runs(patch: Patch) -> list[range]:
    """A patch's slots as a run for each universe. What it leaves at the end of one is free."""
    if len(patch.universes) == 1:
        return [range(int(patch.used[0]), int(patch.used[-1]) + 1)]
    bases = {each: feed_address(patch.protocol, each) for each in patch.universes}
    return [range(bases[at] + run.start, bases[at] + run.stop) for at, run in patch.windows.items()]


def _share_a_start(*pair: _Patched) -> bool:
    """Whether both were given the same start, which is taken as meant."""
    starts = {(each.start, each.number) for each in pair}
    return len(starts) == 1 and not any(each.follows for each in pair)


def _warning(later: _Patched, earlier: _Patched, last: _Patched) -> Problem:
    """The warning for two patches that overlap. `last` ends the chain that `earlier` is in."""
    name, protocol = later.segment.name, later.patch.protocol
    title, other = PROTOCOL_TITLES[protocol], earlier.segment.name
    cause = f'segment "{name}" shares {title} slots with segment "{other}"'
    cure = f"If that is not meant, begin after {_end_of(last.patch)}."
    cure += f" Writing follows: {last.entry} in place of its start does that."
    return Problem(cause, cure, ("segments", name, protocol), fatal=False)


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
