"""Cures overlapping DDP offsets all at once. Moved one by one, each would land on the next."""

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


def look_like_pixels(stretches: Iterable[ByteRange]) -> bool:
    """Whether none would overlap if offsets counted pixels, and some are far from fitting now."""
    steps = [(a, b.offset - a.offset) for a, b in pairwise(_ascending(stretches))]
    fit_as_pixels = all(step >= each.pixels for each, step in steps)
    return fit_as_pixels and any(step - each.pixels < each.size - step for each, step in steps)


def cure_for_offsets(stretches: list[ByteRange]) -> str:
    in_pixels = look_like_pixels(stretches)
    moves = [
        f'{offset} for "{each.name}"'
        for each, offset in _moved(stretches, in_pixels)
        if offset != each.offset
    ]
    listed = ", ".join(moves[:_MOST_LISTED]) + (", and so on" * (len(moves) > _MOST_LISTED))
    reason = "DDP offsets are in bytes, and these look like pixels. " * in_pixels
    return f"{reason}Set offset to {listed}."


def _ascending(stretches: Iterable[ByteRange]) -> list[ByteRange]:
    return sorted(stretches, key=lambda each: each.offset)


def _moved(stretches: list[ByteRange], in_pixels: bool) -> Iterator[tuple[ByteRange, int]]:
    """Each with its new offset. Gaps stay."""
    free = pixel = 0
    for each in _ascending(stretches):
        gap = (each.offset - pixel) * (each.size // each.pixels)
        offset = free + gap if in_pixels else max(free, each.offset)
        yield each, offset
        free, pixel = offset + each.size, each.offset + each.pixels
