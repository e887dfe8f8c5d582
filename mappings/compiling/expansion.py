"""Writes out what a mapping says in short: copies, and each matrix's size and map."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from hardware.problems import Key, Problem
from mappings.compiling.geometry import Run, counted_from_one, runs_of
from mappings.compiling.grids import MapReader, completed, stray_cell_warnings
from mappings.errors import UnusableError
from mappings.maxima import MAX_NAME_LENGTH, MAX_PIXELS, MAX_SEGMENTS
from mappings.model.mapping import Mapping
from mappings.model.segments import SegmentSettings, Span
from mappings.plan import Copy


@dataclass
class Expansion:
    """A mapping's segments, with their copies and matrices written out."""

    segments: dict[str, SegmentSettings] = field(default_factory=dict)
    copies: dict[str, Copy] = field(default_factory=dict)
    broken: set[str] = field(default_factory=set)
    """Segments whose mistake has been reported. They keep their names, so references to them
    pass."""

    def as_written(self, problems: Iterable[Problem]) -> Iterator[Problem]:
        """Moves a copy's problems to the entry that made it, and keeps those of only one copy."""
        reported_copy: dict[Key, str | int] = {}
        for problem in problems:
            match problem.key:
                case ("segments", str(name), *rest) if name in self.copies:
                    key = ("segments", self.copies[name].of, *rest)
                    if reported_copy.setdefault(key, name) == name:
                        yield replace(problem, key=key)
                case _:
                    yield problem


def expand(mapping: Mapping, read_map: MapReader, problems: list[Problem]) -> Expansion:
    """Writes out every segment. Raises `UnusableError` if the result would be past a limit."""
    _check_number(mapping)
    result, cells = Expansion(), 0
    for name, settings in mapping.segments.items():
        copies = {(each := Copy(name, n + 1)).name: each for n in range(settings.repeat or 0)}
        names = list(copies) or [name]
        try:
            _check_names(name, names, mapping)
            written_out = _written_out(name, mapping, read_map, problems)
        except UnusableError as error:
            problems.append(error.problem)
            names = [n for n in names if n == name or n not in mapping.segments]
            result.broken.update(names)
            written_out = [settings.model_copy(update={"matrix": None})] * len(names)
        result.segments.update(zip(names, written_out, strict=True))
        result.copies.update((n, copies[n]) for n in names if copies)
        if written_out and (matrix := written_out[0].matrix) and (matrix.panels or matrix.map):
            cells += matrix.shape[0] * matrix.shape[1] * len(names)
        if cells > MAX_PIXELS:
            cause = f"with their holes, the matrices have over {MAX_PIXELS} cells"
            cure = "Leave fewer holes, or split the mapping."
            raise UnusableError(Problem(cause, cure, ("segments", name, "matrix")))
    return result


def _check_number(mapping: Mapping) -> None:
    numbers = {name: each.repeat or 1 for name, each in mapping.segments.items()}
    if (total := sum(numbers.values())) > MAX_SEGMENTS:
        cause = f"with their copies there are {total} segments, and the limit is {MAX_SEGMENTS}"
        key = ("segments", max(numbers, key=numbers.__getitem__), "repeat")
        raise UnusableError(Problem(cause, "Lower repeat, or split the mapping.", key))


def _check_names(name: str, names: list[str], mapping: Mapping) -> None:
    key = ("segments", name, "repeat")
    if (excess := len(names[-1]) - MAX_NAME_LENGTH) > 0:
        cause = f'the copy "{names[-1]}" has a name of over {MAX_NAME_LENGTH} characters'
        raise UnusableError(Problem(cause, f"Shorten the segment's name by {excess}.", key))
    for each in names:
        if each != name and each in mapping.segments:
            cause = f'segment "{name}" makes a copy named "{each}", like another segment'
            raise UnusableError(Problem(cause, "Rename one.", key))


def _written_out(
    name: str, mapping: Mapping, read_map: MapReader, problems: list[Problem]
) -> list[SegmentSettings]:
    settings = mapping.segments[name]
    if settings.matrix:
        matrix = completed(name, settings.matrix, read_map)
        problems += stray_cell_warnings(name, settings.matrix, matrix)
        settings = settings.model_copy(update={"matrix": matrix})
    if not settings.repeat:
        return [settings]
    places = _places(name, settings, settings.repeat, mapping)
    return [settings.model_copy(update=place | {"repeat": None}) for place in places]


def _places(
    name: str, settings: SegmentSettings, repeat: int, mapping: Mapping
) -> list[dict[str, Any]]:
    """Where each copy is. With no count, they share the rest of the strip, or the spans."""
    key = ("segments", name, "repeat")
    _check_room(name, settings, repeat, mapping)
    runs = runs_of(name, mapping)
    if not (count := settings.count):
        total = sum(len(run.leds) for run in runs)
        count, left_over = divmod(total, repeat)
        if left_over:
            cause = f'the {total} pixels of segment "{name}" do not make {repeat} equal copies'
            cure = "Correct repeat or the spans." if settings.spans else "Add each copy's count."
            raise UnusableError(Problem(cause, cure if count else "Lower repeat.", key))
    if settings.spans:
        return [{"spans": spans} for spans in _cut(runs, count)]
    return [{"offset": settings.offset + n * count, "count": count} for n in range(repeat)]


def _check_room(name: str, settings: SegmentSettings, repeat: int, mapping: Mapping) -> None:
    """Checks that copies with a count fit on their strip. Raises `UnusableError`."""
    if not (settings.count and settings.strip and settings.strip in mapping.strips):
        return
    length = mapping.strips[settings.strip].pixels
    room, end = length - settings.offset, settings.offset + settings.count * repeat
    if end <= length or room <= 0:
        return
    cause = (
        f'{repeat} copies of segment "{name}" end at pixel {end}, '
        f'but strip "{settings.strip}" has {length}'
    )
    cure = f"Lower repeat to {room // settings.count}, or give the strip {end} pixels."
    if settings.count >= room >= repeat and not _fills_matrix(settings):
        cure = f"Each copy has count pixels, so write count: {room // repeat}."
    elif settings.count > room:
        cure = f"Give the strip {end} pixels."
    if end == length + 1:
        first = Span(strip=settings.strip, offset=settings.offset)
        cure = counted_from_one(first, mapping) or cure
    raise UnusableError(Problem(cause, cure, ("segments", name, "repeat")))


def _fills_matrix(settings: SegmentSettings) -> bool:
    """Whether count is one matrix's, and so cannot have been meant for all the copies."""
    return bool(settings.matrix and math.prod(settings.matrix.shape) >= (settings.count or 0))


def _cut(runs: list[Run], count: int) -> Iterator[tuple[Span, ...]]:
    """The joined runs, in pieces of `count` pixels."""
    spans: list[Span] = []
    wanted = count
    for run in runs:
        rest = run.leds[::-1] if run.reverse else run.leds
        while rest:
            taken, rest = rest[:wanted], rest[wanted:]
            offset = min(taken[0], taken[-1])
            spans.append(
                Span(strip=run.strip, offset=offset, count=len(taken), reverse=run.reverse)
            )
            wanted -= len(taken)
            if not wanted:
                yield tuple(spans)
                spans, wanted = [], count
