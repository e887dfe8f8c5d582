"""ETC's merge, slot by slot: the highest priority wins, and the highest level among equals."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from mappings.addresses import SLOTS

Priorities = NDArray[np.uint16]

_ALL_SLOTS = b"\xff" * SLOTS


class Contribution(Protocol):
    """What the merge needs to know of a source."""

    priority: int
    slot_priorities: bytes | None

    @property
    def levels(self) -> bytes: ...


def slot_claims(source: Contribution) -> Priorities:
    """The source's priority for each slot. 0 leaves the slot to others."""
    if source.slot_priorities is None:
        return np.full(SLOTS, max(source.priority, 1), np.uint16)
    return np.frombuffer(source.slot_priorities.ljust(SLOTS, b"\0"), np.uint8).astype(np.uint16)


def sole_winner(
    sources: Sequence[Contribution], claims: Sequence[Priorities]
) -> tuple[int, bytes] | None:
    """Which source wins every slot that anyone claims, whatever the levels are, and its mask.

    The mask has 255 for each slot that it claims. It is empty if those are all that it sends.
    """
    bids = np.zeros((len(sources) + 1, SLOTS), np.uint16)  # the last row is nobody's
    for row, source, priorities in zip(bids, sources, claims, strict=False):
        row[: len(source.levels)] = priorities[: len(source.levels)]
    index = int(bids.sum(axis=1).argmax())
    own, others = bids[index], np.delete(bids, index, axis=0).max(axis=0)
    if (own <= others)[others > 0].any():
        return None
    has_all = own[: len(sources[index].levels)].all()
    return index, b"" if has_all else np.where(own, 255, 0).astype(np.uint8).tobytes()


def masked(levels: bytes, masks: Iterable[bytes]) -> bytes:
    """Whole universes' levels, each under its mask. An empty one keeps all."""
    joined = b"".join(each or _ALL_SLOTS for each in masks)
    return (np.frombuffer(levels, np.uint8) & np.frombuffer(joined, np.uint8)).tobytes()


def highest(levels: Iterable[bytes]) -> bytes:
    """The merge of equals."""
    rows = (np.frombuffer(each.ljust(SLOTS, b"\0"), np.uint8) for each in levels)
    return reduce(np.maximum, rows).tobytes()


def merge(sources: Sequence[Contribution], claims: Sequence[Priorities]) -> bytes:
    """Merges all 512 levels. A source has no say in the slots past the end of its packet."""
    first = sources[0]
    if all(each.slot_priorities is None and each.priority == first.priority for each in sources):
        return highest(each.levels for each in sources)
    # With the priority in the high byte and the level in the low one, both rules are one maximum.
    best = np.zeros(SLOTS, np.uint16)
    for source, priorities in zip(sources, claims, strict=True):
        count = len(source.levels)
        bids = priorities[:count] << 8 | np.frombuffer(source.levels, np.uint8)
        np.maximum(best[:count], bids, out=best[:count])
    best[best < 0x100] = 0
    return best.astype(np.uint8).tobytes()
