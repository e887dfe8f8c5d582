"""The levels of every feed, as of each sender's last whole frame."""

import mmap
from collections.abc import Callable

import numpy as np

from mappings.addresses import ADDRESS_SPACE


class LevelStore:
    """The receivers' `Sink`. It notes what has changed, and leaves the work to whoever renders."""

    __slots__ = ("_memory", "changed_claims", "changed_feeds", "levels", "present")

    def __init__(self, present: Callable[[float], None]) -> None:
        self._memory = mmap.mmap(-1, ADDRESS_SPACE)
        self.levels = np.frombuffer(self._memory, np.uint8)
        """Every slot of every protocol, laid out as in `mappings.addresses`."""
        self.changed_feeds: set[int | range] = set()
        self.changed_claims: set[int] = set()
        self.present = present

    def write(self, feed: int, levels: bytes, offset: int = 0) -> None:
        start = feed + offset
        self._memory[start : start + len(levels)] = levels
        self.changed_feeds.add(feed)

    def write_universes(self, feeds: range, levels: bytes) -> None:
        self._memory[feeds.start : feeds.stop] = levels
        self.changed_feeds.add(feeds)

    def write_clip(self, address: int, frame: bytes) -> None:
        self._memory[address : address + len(frame)] = frame

    def read(self, feed: int, count: int) -> bytes:
        return self._memory[feed : feed + count]

    def claims_changed(self, feed: int) -> None:
        self.changed_claims.add(feed)
