"""ETC's merge, slot by slot: the highest priority wins, and the highest level among equals."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from mappings.addresses import SLOTS


class Contribution(Protocol):
    levels: bytes
    priority: int
    slot_priorities: bytes | None


def slot_claims(source: Contribution) -> NDArray[np.uint16]:
    """The source's priority for each slot. 0 leaves the slot to others."""
    if source.slot_priorities is None:
        return np.full(SLOTS, max(source.priority, 1), np.uint16)
    return np.frombuffer(source.slot_priorities.ljust(SLOTS, b"\0"), np.uint8).astype(np.uint16)


def merge(sources: Sequence[Contribution], claims: Sequence[NDArray[np.uint16]]) -> bytes:
    """All 512 levels. A source has no say in the slots past the end of its packet."""
    # With the priority in the high byte and the level in the low one, both rules are one maximum.
    best = np.zeros(SLOTS, np.uint16)
    for source, priorities in zip(sources, claims, strict=True):
        count = len(source.levels)
        bids = priorities[:count] << 8 | np.frombuffer(source.levels, np.uint8)
        np.maximum(best[:count], bids, out=best[:count])
    best[best < 0x100] = 0
    return best.astype(np.uint8).tobytes()
