"""Where a strip's bytes lie in its universes, and how those are numbered."""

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


def windows(
    universe: int, address: int, universe_size: int, unit: int, size: int
) -> Iterator[Window]:
    """Lays out `size` bytes, of which every `unit` stay together in one universe."""
    first, done = address - 1, 0
    while (count := min((universe_size - first) // unit * unit, size - done)) > 0:
        yield Window(universe, slice(first, first + count), slice(done, done + count))
        universe, first, done = universe + 1, 0, done + count


def parse_port_address(value: Any) -> Any:
    """Reads Art-Net's "net:subnet:universe", and leaves a plain number alone."""
    if not isinstance(value, str) or ":" not in value:
        return value
    if match := re.fullmatch(r"(\d{1,3}):(\d{1,3}):(\d{1,3})", value.replace(" ", "")):
        net, subnet, universe = map(int, match.groups())
        if net < 128 and subnet < 16 and universe < 16:
            return net << 8 | subnet << 4 | universe
    raise ValueError(f'"{value}" is no Port-Address. Write net:subnet:universe, at most 127:15:15.')
