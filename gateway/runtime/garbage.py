"""Keeps Python's housekeeping from holding up the event loop."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_ONLY_HERE = 2
"""What `sys.getrefcount` says of an object that one variable holds."""
_FREEZES_BETWEEN_COUNTS = 50
_WORTH_A_SWEEP = 10_000
"""Objects, which come to a few megabytes."""


class _Freezer:
    """A frozen cycle is never freed, such as that of a connection which outlived a reload.

    Sweeping them up holds up all threads, so it is done seldom, and only if they have piled up.
    """

    def __init__(self) -> None:
        self._freezes = 0
        self._fewest = sys.maxsize

    def freeze(self) -> None:
        gc.freeze()
        self._freezes += 1
        if self._freezes % _FREEZES_BETWEEN_COUNTS:
            return
        self._fewest = min(self._fewest, frozen := gc.get_freeze_count())
        if frozen - self._fewest > _WORTH_A_SWEEP:
            gc.unfreeze()
            gc.collect()
            gc.freeze()
            self._fewest = gc.get_freeze_count()


_freezer = _Freezer()


@contextmanager
def long_lived() -> Iterator[None]:
    """What the block makes is left out of full collections, which stop all threads meanwhile."""
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, 1 << 30)
    try:
        yield
        gc.collect(1)
        _freezer.freeze()
    finally:
        gc.set_threshold(young, middle, old)


def dismantle(garbage: list[object]) -> None:
    """Frees large structures piece by piece, so that other threads can run in between."""
    while garbage:
        piece = garbage.pop()
        if sys.getrefcount(piece) == _ONLY_HERE:
            garbage += gc.get_referents(piece)
