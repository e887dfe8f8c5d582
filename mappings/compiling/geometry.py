"""Works out which LED shows which of a segment's pixels."""

from dataclasses import dataclass

import numpy as np

from mappings.errors import Key, Problem, Unusable, unknown_name
from mappings.model.mapping import Mapping
from mappings.model.segments import Matrix, SegmentSettings, Span
from mappings.plan import Index, Placement


@dataclass(frozen=True)
class Run:
    """A span with its count filled in."""

    segment: str
    key: Key
    strip: str
    leds: range
    reverse: bool


def runs_of(name: str, mapping: Mapping) -> list[Run]:
    """The pieces of strip that a segment takes. Raises `Unusable` if they do not exist."""
    settings, key = mapping.segments[name], ("segments", name)
    if settings.spans:
        if clash := sorted(settings.model_fields_set & {"strip", "offset", "count"}):
            cause = f'segment "{name}" has both spans and {clash[0]}'
            raise Unusable(Problem(cause, f"Move {clash[0]} into a span.", (*key, clash[0])))
        spans = enumerate(settings.spans)
        return [_run(name, (*key, "spans", i), span, mapping) for i, span in spans]
    if settings.strip is None:
        raise Unusable(Problem(f'segment "{name}" is on no strip', "Add strip, or spans.", key))
    span = Span(strip=settings.strip, offset=settings.offset, count=settings.count)
    return [_run(name, key, span, mapping)]


def _run(name: str, key: Key, span: Span, mapping: Mapping) -> Run:
    if span.strip not in mapping.strips:
        raise Unusable(unknown_name("strips", span.strip, mapping.strips, (*key, "strip")))
    length = mapping.strips[span.strip].pixels
    end = span.offset + span.count if span.count else length
    but = f'but strip "{span.strip}" has {length}'
    if span.offset >= length:
        cause = f'segment "{name}" begins at pixel {span.offset + 1}, {but}'
        raise Unusable(Problem(cause, f"Make offset less than {length}.", (*key, "offset")))
    if end > length:
        cause = f'segment "{name}" ends at pixel {end}, {but}'
        raise Unusable(Problem(cause, f"Lower count to {length - span.offset}.", (*key, "count")))
    return Run(name, key, span.strip, range(span.offset, end), span.reverse)


def overlaps(runs: list[Run]) -> list[tuple[Run, Problem]]:
    """The runs that begin inside another."""
    found = []
    furthest: dict[str, Run] = {}
    for run in sorted(runs, key=lambda run: run.leds.start):
        other = furthest.setdefault(run.strip, run)
        if other is not run and run.leds.start < other.leds.stop:
            last = min(run.leds.stop, other.leds.stop)
            cause = (
                f'segment "{run.segment}" overlaps segment "{other.segment}" '
                f'on pixels {run.leds.start + 1} to {last} of strip "{run.strip}"'
            )
            cure = "Give each its own offset and count."
            if room := run.leds.start - other.leds.start:
                cure = f'Give "{other.segment}" a count of {room}, or move "{run.segment}".'
            found.append((run, Problem(cause, cure, (*run.key, "offset"))))
        if run.leds.stop > other.leds.stop:
            furthest[run.strip] = run
    return found


def lay_out(
    name: str, settings: SegmentSettings, runs: list[Run]
) -> tuple[int, int, tuple[Placement, ...]]:
    """The segment's width, height and placements."""
    strips = list(dict.fromkeys(run.strip for run in runs))
    leds = np.concatenate([np.arange(r.leds.start, r.leds.stop)[:: _step(r.reverse)] for r in runs])
    strip_of = np.repeat([strips.index(run.strip) for run in runs], [len(r.leds) for r in runs])
    chain = np.flatnonzero(_lit(name, settings, len(leds)))[:: _step(settings.reverse)]
    leds, strip_of = leds[chain], strip_of[chain]

    cells = np.arange(len(leds)) // settings.group
    count = int(cells[-1]) + 1
    if matrix := settings.matrix:
        _check_matrix(name, matrix, count)
        width, height, (x, y) = matrix.width, matrix.height, _grid(matrix, cells)
    else:
        width, height, x, y = count, 1, cells, np.zeros_like(cells)
    if settings.mirror:
        width, x = (width + 1) // 2, np.minimum(x, width - 1 - x)

    pixels = y * width + x
    placements = (
        Placement(strip, leds[strip_of == i], pixels[strip_of == i])
        for i, strip in enumerate(strips)
    )
    return width, height, tuple(each for each in placements if len(each.leds))


def _step(reverse: bool) -> int:
    return -1 if reverse else 1


def _lit(name: str, settings: SegmentSettings, count: int) -> np.typing.NDArray[np.bool_]:
    lit, key = np.ones(count, bool), ("segments", name, "dark")
    for first, last in settings.dark:
        if last > count:
            cause = f'segment "{name}" has {count} pixels, so pixel {last} cannot be dark'
            raise Unusable(Problem(cause, "Count from the segment's first pixel.", key))
        lit[first - 1 : last] = False
    if not lit.any():
        raise Unusable(Problem(f'all of segment "{name}" is dark', "Remove the segment.", key))
    return lit


def _check_matrix(name: str, matrix: Matrix, count: int) -> None:
    if (needed := matrix.width * matrix.height) != count:
        cause = (
            f"a {matrix.width} x {matrix.height} matrix has {needed} pixels, "
            f'but segment "{name}" has {count}'
        )
        cure = "Correct the matrix's size or the segment's count."
        raise Unusable(Problem(cause, cure, ("segments", name, "matrix")))


def _grid(matrix: Matrix, cells: Index) -> tuple[Index, Index]:
    """The column and the row of each cell along the wire."""
    by_rows = matrix.direction == "rows"
    length = matrix.width if by_rows else matrix.height
    line, along = np.divmod(cells, length)
    if matrix.serpentine:
        along = np.where(line % 2, length - 1 - along, along)
    x, y = (along, line) if by_rows else (line, along)
    if matrix.start.endswith("right"):
        x = matrix.width - 1 - x
    if matrix.start.startswith("bottom"):
        y = matrix.height - 1 - y
    return x, y
