"""Keeps Python's housekeeping from holding up the event loop."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_ONLY_HERE = 2
"""What `sys.getrefcount` says of an object that one variable holds."""


@contextmanager
def long_lived() -> Iterator[None]:
    """What the block makes is left out of full collections, which stop all threads meanwhile."""
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, 1 << 30)
    try:
        yield
        gc.collect(1)
        gc.freeze()
    finally:
        gc.set_threshold(young, middle, old)


def dismantle(garbage: list[object]) -> None:
    """Frees large structures piece by piece, so that other threads can run in between."""
    while garbage:
        piece = garbage.pop()
        if sys.getrefcount(piece) == _ONLY_HERE:
            garbage += gc.get_referents(piece)
