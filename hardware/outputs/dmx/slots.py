"""Where a strip's bytes lie in its universes, and how those are numbered."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

SLOTS = 512


class Window(NamedTuple):
    """A strip's slots in one universe."""

    universe: int
    slots: slice
    """Counted from 0."""
    source: slice
    """The bytes of the strip's frame that fill them."""


class Windows:
    """Lays out `size` bytes, of which every `unit` stay together in one universe.

    Each window is worked out when it is asked for, since a strip may have 100,000s.
    """

    def __init__(
        self, universe: int, address: int, universe_size: int, unit: int, size: int
    ) -> None:
        self._first, self._size = address - 1, size
        self._in_first = (universe_size - self._first) // unit * unit
        self._in_later = universe_size // unit * unit
        count = 0
        if self._in_first > 0:
            count = 1 + max(0, math.ceil((size - self._in_first) / self._in_later))
        self.universes = range(universe, universe + count)

    def __len__(self) -> int:
        return len(self.universes)

    def __iter__(self) -> Iterator[Window]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Window:
        universe = self.universes[index]
        index = universe - self.universes.start
        end = self._in_first + index * self._in_later
        first, done = (0, end - self._in_later) if index else (self._first, 0)
        end = min(end, self._size)
        return Window(universe, slice(first, first + end - done), slice(done, end))


def parse_port_address(value: Any) -> Any:
    """Reads Art-Net's "net:subnet:universe", and leaves a plain number alone."""
    if not isinstance(value, str) or ":" not in value:
        return value
    if match := re.fullmatch(r"(\d{1,3}):(\d{1,3}):(\d{1,3})", value.replace(" ", "")):
        net, subnet, universe = map(int, match.groups())
        if net < 128 and subnet < 16 and universe < 16:
            return net << 8 | subnet << 4 | universe
    raise ValueError(f'"{value}" is no Port-Address. Write net:subnet:universe, at most 127:15:15.')
