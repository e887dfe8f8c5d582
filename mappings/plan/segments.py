"""A compiled segment: which LEDs show its pixels, and which slots drive them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hardware.problems import Key
from mappings.addresses import SLOTS, Protocol, feed_address
from mappings.model.segments import Mode, SegmentSettings

Index = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Placement:
    """A segment's lit LEDs on one strip."""

    strip: str
    leds: Index
    """Their positions on the strip."""
    pixels: Index
    """Which of the segment's pixels each of them shows."""


class EffectStream(NamedTuple):
    """One of a segment's patches in the `effect` mode."""

    protocol: Protocol
    zone: str | None
    """Whose patch it is, unless it is the segment's own."""


Stream = Protocol | EffectStream
"""Tells a segment's patches apart. In the other modes, it has one at most in each protocol."""


@dataclass(frozen=True, eq=False)
class Patch:
    """The slots that drive a segment in one protocol, as in `mappings.addresses`."""

    protocol: Protocol
    mode: Mode
    priority: int | None
    """The patch's priority, or None for sACN, whose sources bring their own."""
    header: Index
    """The slots that apply to the whole segment, such as a dimmer."""
    slots: Index
    """A row of slots for each pixel."""
    used: Index
    """Each slot of the header and the pixels once, ascending."""
    universes: range
    """The universes that it takes. For DDP, which has none, a single 0."""
    zone: str | None = None
    """The zone from which a member has it."""

    @cached_property
    def stream(self) -> Stream:
        return EffectStream(self.protocol, self.zone) if self.mode == "effect" else self.protocol

    @property
    def first(self) -> int:
        """The first slot, counted from the start of the first universe."""
        return int(self.used[0]) - feed_address(self.protocol, self.universes[0])

    @property
    def last(self) -> int:
        """The last slot, counted from the start of the last universe."""
        return int(self.used[-1]) - feed_address(self.protocol, self.universes[-1])

    def feeds(self, pixels: Index) -> frozenset[int]:
        """The feeds that these pixels depend on."""
        if self.protocol == "ddp":
            return frozenset({feed_address("ddp")})
        slots = np.concatenate([self.header, self.slots[pixels].ravel()])
        return frozenset(int(row) * SLOTS for row in np.unique(slots // SLOTS))

    def universes_for(self, placements: Sequence[Placement]) -> Sequence[int]:
        """The universes that these placements depend on."""
        if not placements:
            return ()
        if len(self.universes) == 1:
            return self.universes
        shown = np.zeros(len(self.slots), np.bool_)
        for placement in placements:
            shown[placement.pixels] = True
        slots = np.concatenate([self.header, self.slots[shown].ravel()])
        first = self.universes[0]
        counts = np.bincount((slots - feed_address(self.protocol, first)) // SLOTS)
        return [first + int(row) for row in np.flatnonzero(counts)]

    @cached_property
    def windows(self) -> Mapping[int, slice]:
        """The run of slots that the patch takes in each of its universes."""
        if self.protocol == "ddp":
            return {0: slice(self.first, self.last + 1)}
        return _Windows(self)


class _Windows(Mapping[int, slice]):
    """A DMX patch's slots by universe. All but the first and last are alike, so it keeps three."""

    __slots__ = ("_first", "_last", "_middle", "_universes")

    def __init__(self, patch: Patch) -> None:
        def window(universe: int) -> slice:
            base = feed_address(patch.protocol, universe)
            first, end = patch.used.searchsorted([base, base + SLOTS])
            return slice(int(patch.used[first]) - base, int(patch.used[end - 1]) - base + 1)

        self._universes = universes = patch.universes
        self._first, self._last = window(universes[0]), window(universes[-1])
        self._middle = window(universes[len(universes) // 2])

    def __getitem__(self, universe: int) -> slice:
        if universe not in self._universes:
            raise KeyError(universe)
        if universe == self._universes.start:
            return self._first
        return self._last if universe == self._universes[-1] else self._middle

    def __iter__(self) -> Iterator[int]:
        return iter(self._universes)

    def __len__(self) -> int:
        return len(self._universes)


@dataclass(frozen=True)
class Copy:
    """One of the segments that `repeat` makes."""

    of: str
    number: int
    """Its number among the copies, from 1."""

    @property
    def name(self) -> str:
        return f"{self.of}{self.number}"

    @property
    def previous(self) -> str | None:
        return Copy(self.of, self.number - 1).name if self.number > 1 else None


@dataclass(frozen=True, eq=False)
class Segment:
    """A compiled segment, with its size, its LEDs and its patches."""

    name: str
    settings: SegmentSettings
    width: int
    height: int
    """1, unless the segment is a matrix. Its pixels count row by row from the top left."""
    placements: tuple[Placement, ...]
    patches: tuple[Patch, ...]
    copy: Copy | None = None
    zone_patches: tuple[Patch, ...] = ()
    """Those of the zones that hold it, from the smallest zone to the largest."""
    is_zone: bool = False
    """Whether it only stands for a zone that has a patch. It then has no placements."""

    @property
    def all_patches(self) -> tuple[Patch, ...]:
        """Every patch that can light it."""
        return self.patches + self.zone_patches

    @property
    def key(self) -> Key:
        """Where the mapping has it."""
        return "zones" if self.is_zone else "segments", self.name

    @property
    def title(self) -> str:
        return title_of(self.key)

    @property
    def size(self) -> int:
        """How many pixels a sender or an effect sees."""
        return self.width * self.height


def title_of(key: Key) -> str:
    """What a message calls the segment or the zone that a key leads into."""
    return f'{"zone" if key[0] == "zones" else "segment"} "{key[1]}"'
