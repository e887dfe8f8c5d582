"""Works out which LED shows which of a segment's pixels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from hardware.problems import Key, Problem
from mappings.compiling.grids import UNMAPPED, check_count, positions
from mappings.errors import UnusableError, unknown_name
from mappings.maxima import MAX_PIXELS
from mappings.model.mapping import Mapping
from mappings.model.segments import SegmentSettings, Span
from mappings.plan import Index, Placement

_MOST_TYPED = 200
"""The most segments that anyone types. Searching a generated mapping for each mistake is slow."""


@dataclass(frozen=True)
class Run:
    """A span with its count filled in."""

    segment: str
    key: Key
    strip: str
    leds: range
    reverse: bool


def runs_of(name: str, mapping: Mapping) -> list[Run]:
    """The pieces of strip that a segment takes. Raises `UnusableError` if they do not exist."""
    settings, key = mapping.segments[name], ("segments", name)
    if settings.spans:
        if clash := sorted(settings.model_fields_set & {"strip", "offset", "count"}):
            cause = f'segment "{name}" has both spans and {clash[0]}'
            raise UnusableError(Problem(cause, f"Move {clash[0]} into a span.", (*key, clash[0])))
        spans = enumerate(settings.spans)
        return [_run(name, (*key, "spans", i), span, mapping) for i, span in spans]
    if settings.strip is None:
        raise UnusableError(
            Problem(f'segment "{name}" is on no strip', "Add strip, or spans.", key)
        )
    span = Span(strip=settings.strip, offset=settings.offset, count=settings.count)
    return [_run(name, key, span, mapping)]


def _run(name: str, key: Key, span: Span, mapping: Mapping) -> Run:
    if span.strip not in mapping.strips:
        raise UnusableError(unknown_name("strips", span.strip, mapping.strips, (*key, "strip")))
    length = mapping.strips[span.strip].pixels
    end = span.offset + span.count if span.count else length
    but = f'but strip "{span.strip}" has {length}'
    if end == length + 1 and (cure := counted_from_one(span, mapping)):
        cause = f'segment "{name}" ends at pixel {length + 1}, {but}'
        raise UnusableError(Problem(cause, cure, (*key, "offset")))
    if span.offset >= length:
        cause = f'segment "{name}" begins at pixel {span.offset + 1}, {but}'
        raise UnusableError(Problem(cause, f"Make offset less than {length}.", (*key, "offset")))
    if end > length:
        cause = f'segment "{name}" ends at pixel {end}, {but}'
        cure = f"Lower count to {length - span.offset}."
        if mapping.segments[name].matrix:
            cure = f"Give the strip {end} pixels, or make both count and the matrix smaller."
        raise UnusableError(Problem(cause, cure, (*key, "count")))
    return Run(name, key, span.strip, range(span.offset, end), span.reverse)


def counted_from_one(span: Span, mapping: Mapping) -> str | None:
    """The cure for a span that ends one pixel late, if the pixel before it is free."""
    if not span.offset or len(mapping.segments) > _MOST_TYPED:
        return None
    taken = []
    for segment in mapping.segments.values():
        pieces: tuple[Span | SegmentSettings, ...] = segment.spans or (segment,)
        copies = 1 if segment.spans else segment.repeat or 1
        taken += [
            range(each.offset, each.offset + (each.count or MAX_PIXELS) * copies)
            for each in pieces[:_MOST_TYPED]
            if each.strip == span.strip
        ]
    if not any(span.offset - 1 in each for each in taken):
        return f"Offsets count from 0. Write offset: {span.offset - 1}."
    if min(each.start for each in taken) == 1:
        return f'Offsets count from 0. Lower every offset on strip "{span.strip}" by 1.'
    return None


def size_of(name: str, settings: SegmentSettings, runs: list[Run]) -> int:
    """How many pixels a sender sees. It makes no table, so runs that overlap cost nothing."""
    width, height = _shape(name, settings, lit_ranges(name, settings, runs))
    return _seen_width(settings, width) * height


def lay_out(
    name: str, settings: SegmentSettings, runs: list[Run]
) -> tuple[int, int, tuple[Placement, ...]]:
    """The segment's width, height and placements."""
    lit = lit_ranges(name, settings, runs)
    width, height = _shape(name, settings, lit)
    chain = np.concatenate([np.arange(each.start, each.stop) for each in lit])
    leds = np.concatenate([np.arange(r.leds.start, r.leds.stop)[:: _step(r.reverse)] for r in runs])
    step = _step(settings.reverse)
    cells = np.arange(len(chain))[::step] // settings.group
    if settings.matrix:
        cells = positions(settings.matrix, int(cells.max()) + 1)[cells]
        chain, cells = chain[cells != UNMAPPED], cells[cells != UNMAPPED]
    leds, pixels = leds[chain], _pixels(settings, width, cells)

    ends = chain.searchsorted(list(accumulate(len(run.leds) for run in runs))).tolist()
    pieces: dict[str, list[slice]] = {run.strip: [] for run in runs}
    for run, (start, stop) in zip(runs, pairwise([0, *ends]), strict=True):
        if start < stop:
            pieces[run.strip].append(slice(start, stop))
    placements = tuple(
        Placement(strip, _join(leds, own, step), _join(pixels, own, step))
        for strip, own in pieces.items()
        if own
    )
    return _seen_width(settings, width), height, placements


def map_warnings(name: str, settings: SegmentSettings, runs: list[Run]) -> Iterator[Problem]:
    """Warns of a map that seems to count from 0.

    It is valid, but shows each pixel one LED early.
    """
    if not settings.matrix or not isinstance(rows := settings.matrix.map, tuple):
        return
    count = _groups(settings, lit_ranges(name, settings, runs))
    if {led for row in rows for led in row} == set(range(count)):
        cause = f'the map of segment "{name}" names every LED but the last, number {count}'
        cure = "If the map counts from 0, add 1 to each number. If not, shorten the segment by 1."
        yield Problem(cause, cure, ("segments", name, "matrix", "map"), fatal=False)


def _step(reverse: bool) -> int:
    return -1 if reverse else 1


def _join(table: Index, pieces: list[slice], step: int) -> Index:
    return np.concatenate([table[piece][::step] for piece in pieces[::step]])


def lit_ranges(name: str, settings: SegmentSettings, runs: list[Run]) -> list[range]:
    """The ranges of LEDs that are not dark, counted along the joined runs."""
    count, key = sum(len(run.leds) for run in runs), ("segments", name, "dark")
    dark_until: dict[int, int] = {count: count}
    for first, last in settings.dark:
        if last > count:
            cause = f'segment "{name}" has {count} pixels, so pixel {last} cannot be dark'
            raise UnusableError(Problem(cause, "Count from the segment's first pixel.", key))
        dark_until[first - 1] = max(last, dark_until.get(first - 1, 0))
    lit, reached = [], 0
    for start in sorted(dark_until):
        if reached < start:
            lit.append(range(reached, start))
        reached = max(reached, dark_until[start])
    if not lit:
        raise UnusableError(Problem(f'all of segment "{name}" is dark', "Remove the segment.", key))
    return lit


def _groups(settings: SegmentSettings, lit: list[range]) -> int:
    return math.ceil(sum(map(len, lit)) / settings.group)


def _shape(name: str, settings: SegmentSettings, lit: list[range]) -> tuple[int, int]:
    """The width and height in cells, each of which is one group of LEDs."""
    count = _groups(settings, lit)
    if matrix := settings.matrix:
        check_count(name, matrix, count)
        return matrix.shape
    return count, 1


def _seen_width(settings: SegmentSettings, width: int) -> int:
    return (width + 1) // 2 if settings.mirror else width


def _pixels(settings: SegmentSettings, width: int, cells: Index) -> Index:
    """Which of the sender's pixels each cell shows."""
    y, x = cells // width, cells % width
    if settings.mirror:
        x = np.minimum(x, width - 1 - x)
    return y * _seen_width(settings, width) + x
