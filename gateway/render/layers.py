"""A strip's index tables: one layer for each way in which its segments can be lit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from gateway.render.canvas import Canvas
from gateway.show.owner import OwnerKind
from mappings.model.segments import Mode
from mappings.plan import Index, Placement, Segment

PlacedSegment = tuple[Segment, Placement]
"""A segment's part of one strip."""

_Table = NDArray[np.int32]
_Key = tuple[OwnerKind, Mode | Literal["look"], Canvas | None, int]
"""A layer's fields before its tables."""


@dataclass(frozen=True)
class Layer:
    """All the LEDs that one kind of owner can light in one mode, in their order on the strip."""

    kind: OwnerKind
    mode: Mode | Literal["look"]
    canvas: Canvas | None
    header_slots: int
    leds: _Table
    segments: _Table
    """For each LED, the number of its segment on the strip."""
    sources: _Table
    """For each LED, its cell on the canvas, or a row of its header's slots and its own."""

    def owned(self, kinds: NDArray[np.str_]) -> tuple[Index | slice, Index] | None:
        """The LEDs that it lights under these owners, with their sources."""
        chosen = (kinds == self.kind)[self.segments]
        if not chosen.any():
            return None
        return as_run(self.leds[chosen]), self.sources[chosen].astype(np.intp)


def as_run(leds: _Table | Index) -> Index | slice:
    """Ascending LEDs, as a slice if they have no gap: NumPy is ten times quicker with that."""
    first, last = int(leds[0]), int(leds[-1])
    return slice(first, last + 1) if last - first == len(leds) - 1 else leds.astype(np.intp)


def layers_of(segments: Sequence[PlacedSegment], looks: Canvas, fixtures: Canvas) -> list[Layer]:
    found: dict[_Key, list[tuple[int, Index]]] = {}
    for number, (segment, placement) in enumerate(segments):
        pixels = placement.pixels
        cells = looks.cells_of(segment.name, pixels)
        found.setdefault(("look", "look", looks, 0), []).append((number, cells))
        for patch in segment.patches:
            if patch.mode == "effect":  # `EffectMix` lays those over the layers
                continue
            key: _Key = patch.protocol, patch.mode, None, len(patch.header)
            if patch.mode == "fixture":
                key = patch.protocol, patch.mode, fixtures, 0
                sources = fixtures.cells_of(segment.name, pixels)
            else:
                sources = np.hstack([np.tile(patch.header, (len(pixels), 1)), patch.slots[pixels]])
            found.setdefault(key, []).append((number, sources))
    return [Layer(*key, *joined(parts, segments)) for key, parts in found.items()]


def joined(
    parts: list[tuple[int, Index]], segments: Sequence[PlacedSegment]
) -> tuple[_Table, _Table, _Table]:
    numbers, sources = zip(*parts, strict=True)
    leds = np.concatenate([segments[number][1].leds for number in numbers], dtype=np.int32)
    segment_of = np.repeat(np.array(numbers, np.int32), [len(each) for each in sources])
    order = leds.argsort(kind="stable")
    return leds[order], segment_of[order], np.concatenate(sources, dtype=np.int32)[order]
