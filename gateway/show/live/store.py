"""The levels of every feed, as of each sender's last whole frame."""

import mmap
from collections.abc import Callable

import numpy as np

from mappings.addresses import ADDRESS_SPACE


class Store:
    """The receivers' `Sink`. It notes what has changed, and leaves the work to whoever renders."""

    def __init__(self, present: Callable[[float], None]) -> None:
        self._memory = mmap.mmap(-1, ADDRESS_SPACE)
        self.levels = np.frombuffer(self._memory, np.uint8)
        """Every slot of every protocol, laid out as in `mappings.addresses`."""
        self.fresh: set[int] = set()
        self.reclaimed: set[int] = set()
        self.present = present

    def write(self, feed: int, levels: bytes, offset: int = 0) -> None:
        start = feed + offset
        self._memory[start : start + len(levels)] = levels
        self.fresh.add(feed)

    def claims_changed(self, feed: int) -> None:
        self.reclaimed.add(feed)
