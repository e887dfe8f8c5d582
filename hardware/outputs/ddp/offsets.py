"""Proposes new offsets for all overlapping DDP ranges at once.

If they were moved one by one, each would land on the next.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

_MOST_LISTED = 64


class ByteRange(NamedTuple):
    """The bytes that a strip or a segment takes."""

    name: str
    offset: int
    pixels: int
    size: int


def look_like_pixels(ranges: Iterable[ByteRange]) -> bool:
    """Whether the offsets seem to count pixels.

    They do if none would overlap as pixels, and some are far from fitting as bytes.
    """
    steps = [(a, b.offset - a.offset) for a, b in pairwise(_ascending(ranges))]
    fit_as_pixels = all(step >= each.pixels for each, step in steps)
    return fit_as_pixels and any(step - each.pixels < each.size - step for each, step in steps)


def cure_for_offsets(ranges: list[ByteRange]) -> str:
    in_pixels = look_like_pixels(ranges)
    moves = [
        f'{offset} for "{each.name}"'
        for each, offset in _moved(ranges, in_pixels)
        if offset != each.offset
    ]
    listed = ", ".join(moves[:_MOST_LISTED]) + (", and so on" * (len(moves) > _MOST_LISTED))
    reason = "DDP offsets are in bytes, and these look like pixels. " * in_pixels
    return f"{reason}Set offset to {listed}."


def _ascending(ranges: Iterable[ByteRange]) -> list[ByteRange]:
    return sorted(ranges, key=lambda each: each.offset)


def _moved(ranges: list[ByteRange], in_pixels: bool) -> Iterator[tuple[ByteRange, int]]:
    """Each range with its new offset. Gaps between them are kept."""
    free = pixel = 0
    for each in _ascending(ranges):
        gap = (each.offset - pixel) * (each.size // each.pixels)
        offset = free + gap if in_pixels else max(free, each.offset)
        yield each, offset
        free, pixel = offset + each.size, each.offset + each.pixels
