"""Collects a strip's slots from the buffer of all levels."""

from collections.abc import Callable
from functools import partial

import numpy as np

from gateway.show.looks.console_modes import Slots
from mappings.plan import Index

_SLOTS_PER_RUN = 96
"""Copying a run takes about as long as picking this many slots one by one."""


def gatherer(levels: Slots, index: Index) -> Callable[[], bytes]:
    """A function that returns the bytes of `levels[index]`, in the quickest way for this table."""
    flat = index.ravel()
    starts = np.flatnonzero(np.diff(flat, prepend=-2) != 1)
    if len(starts) > 1 + len(flat) // _SLOTS_PER_RUN:
        return lambda: levels.take(flat).tobytes()
    # Most strips are a few long runs. Joining those is quicker, and holds on to the GIL.
    ends = np.append(starts[1:], len(flat)) - 1
    runs = [
        levels.data[flat[start] : flat[end] + 1] for start, end in zip(starts, ends, strict=True)
    ]
    return partial(b"".join, runs)
