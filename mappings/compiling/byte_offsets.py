"""Cures DDP offsets all at once. Moved one by one, each would land on the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hardware.outputs.ddp import DdpOutput
from hardware.strip import Strip
from mappings.errors import Key, Problem
from mappings.plan import Segment

_MOST_LISTED = 64


class _Stretch(NamedTuple):
    key: Key
    """Where an overlap of it is reported."""
    offset: int
    pixels: int
    size: int


def for_strips(strips: Iterable[Strip], problems: list[Problem]) -> list[Problem]:
    controllers = defaultdict(list)
    for strip in strips:
        if isinstance(output := strip.output, DdpOutput):
            key = "strips", strip.name, "output", "offset"
            stretch = _Stretch(key, output.offset, strip.pixels, strip.pixels * strip.channels)
            controllers[output.host.lower(), output.port].append(stretch)
    for stretches in controllers.values():
        problems = _as_one(stretches, problems, even_in_bytes=True)
    return problems


def for_segments(segments: dict[str, Segment], problems: list[Problem]) -> list[Problem]:
    """Segments may share bytes on purpose, so only offsets that fit as pixels are cured."""
    stretches = [
        _Stretch(("segments", name, "ddp"), settings.offset, segment.size, len(patch.used))
        for name, segment in segments.items()
        for patch in segment.patches
        if patch.protocol == "ddp" and (settings := segment.settings.ddp)
    ]
    return _as_one(stretches, problems, even_in_bytes=False)


def _as_one(
    stretches: list[_Stretch], problems: list[Problem], *, even_in_bytes: bool
) -> list[Problem]:
    keys = {each.key for each in stretches}
    if not (overlaps := [each for each in problems if each.key in keys]):
        return problems
    stretches = sorted(stretches, key=lambda each: each.offset)
    in_pixels = all(a.offset + a.pixels <= b.offset for a, b in pairwise(stretches))
    if not in_pixels and not (even_in_bytes and len(stretches) > 2):
        return problems
    moves = [
        f'{offset} for "{each.key[1]}"'
        for each, offset in zip(stretches, _offsets(stretches, in_pixels), strict=True)
        if offset != each.offset
    ]
    listed = ", ".join(moves[:_MOST_LISTED]) + (", and so on" * (len(moves) > _MOST_LISTED))
    reason = "DDP offsets are in bytes, and these look like pixels. " * in_pixels
    worst = max(overlaps, key=lambda each: each.fatal)
    merged = replace(worst, cure=f"{reason}Set offset to {listed}.")
    return [*(each for each in problems if each.key not in keys), merged]


def _offsets(stretches: Sequence[_Stretch], in_pixels: bool) -> Iterable[int]:
    free = pixel = 0
    for each in stretches:
        gap = (each.offset - pixel) * (each.size // each.pixels)
        offset = free + gap if in_pixels else max(free, each.offset)
        yield offset
        free, pixel = offset + each.size, each.offset + each.pixels
