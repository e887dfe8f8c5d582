"""Works out where in the room each LED and each pixel stands."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from hardware.problems import Problem
from mappings.compiling.geometry import Run, lay_out, runs_of
from mappings.errors import UnusableError
from mappings.model.mapping import Mapping
from mappings.model.positions import Paths, Point
from mappings.model.segments import SegmentSettings
from mappings.plan import Copy, Index, Segment, Zones
from mappings.plan.locations import Location, Points

PositionReader = Callable[[Path], Points]
"""Reads a point for each LED from a file. Raises `ValueError`, with cause and cure."""

_CORNERS = "top left, top right and bottom left"
_NAMES_LISTED = 3


def locations_of(
    written: Mapping,
    mapping: Mapping,
    segments: dict[str, Segment],
    read: PositionReader,
    problems: list[Problem],
) -> dict[str, Location]:
    """The location of each segment that has a `position`."""
    result = {}
    for name, settings in written.segments.items():
        if settings.position is None:
            continue
        names = [Copy(name, n + 1).name for n in range(settings.repeat or 0)] or [name]
        if not all(each in segments for each in names):
            continue  # its mistake has been reported
        runs = [runs_of(each, mapping) for each in names]
        has_corners = bool(settings.matrix) and not isinstance(settings.position, Path)
        try:
            shares = _shares(name, settings, settings.position, runs, read)
            for each, own_runs, points in zip(names, runs, shares, strict=True):
                result[each] = _location(segments[each], own_runs, points, has_corners)
        except UnusableError as error:
            problems.append(error.problem)
    return result


def zone_warnings(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    """Warns of each zone in which only some members have a position."""
    for zone, members in zones.items():
        lacking = [name for name in members if mapping.segments[name].position is None]
        if 0 < len(lacking) < len(members):
            listed = ", ".join(f'"{name}"' for name in lacking[:_NAMES_LISTED])
            if len(lacking) > _NAMES_LISTED:
                listed += f" and {len(lacking) - _NAMES_LISTED} more"
            cause = (
                f'only some segments of zone "{zone}" have a position, '
                "so its effects run along the segments in their order, and not through the room"
            )
            yield Problem(cause, f"Give a position to {listed}.", ("zones", zone), fatal=False)


def _mistake(name: str, cause: str, cure: str, file: Path | None = None) -> UnusableError:
    subject = f'the file "{file.name}"' if file else "the position"
    joint = ": " if cause.startswith("line") else " "
    cause = f'{subject} of segment "{name}"{joint}{cause}'
    return UnusableError(Problem(cause, cure, ("segments", name, "position")))


def _shares(
    name: str,
    settings: SegmentSettings,
    position: Path | Paths,
    runs: list[list[Run]],
    read: PositionReader,
) -> list[Points]:
    """For each copy, a point for each of its LEDs, or a matrix's three corners."""
    copies, count = len(runs), sum(len(run.leds) for run in runs[0])
    if isinstance(position, Path):
        return np.split(_from_file(name, position, copies, count, read), copies)
    if settings.matrix:
        if len(position) == 1 < copies:
            cure = "List the corners of the first copy and of the last, each in brackets."
            raise _mistake(name, f"has corners for one matrix, and there are {copies}", cure)
        return _for_each_copy(name, [_corners(name, each) for each in position], copies)
    if len(position) == 1:
        return np.split(_along(name, position[0], copies * count, settings.group), copies)
    if settings.repeat or not settings.spans:
        paths = [_along(name, each, count, settings.group) for each in position]
        return _for_each_copy(name, paths, copies)
    if len(position) != len(runs[0]):
        cause = f"has {len(position)} paths for {len(runs[0])} spans"
        raise _mistake(name, cause, "Give one path for them all, or one for each.")
    spans = zip(position, runs[0], strict=True)
    return [np.concatenate([_along(name, path, len(r.leds), settings.group) for path, r in spans])]


def _from_file(name: str, file: Path, copies: int, count: int, read: PositionReader) -> Points:
    try:
        points = read(file)
    except ValueError as error:
        cause, _, cure = str(error).rpartition(". ")
        raise _mistake(name, cause, cure, file) from None
    if len(points) != copies * count:
        owner = f"its {copies} copies have" if copies > 1 else "the segment has"
        cause = f"has positions for {len(points)} LEDs, but {owner} {copies * count}"
        cure = "Give every LED a row, even a dark or a grouped one, or correct the segment's count."
        raise _mistake(name, cause, cure, file)
    return points


def _for_each_copy(name: str, given: list[Points], copies: int) -> list[Points]:
    """Two stand for the first copy and the last, with the others evenly between them."""
    if len(given) == copies:
        return given
    if len(given) == 2 < copies:
        return list(np.linspace(given[0], given[1], copies))
    if copies == 1:
        raise _mistake(name, f"has {len(given)} lists of points", "Join them into one.")
    cure = "Give one for each copy, or only the first copy's and the last's."
    raise _mistake(name, f"has {len(given)} lists of points for {copies} copies", cure)


def _along(name: str, path: tuple[Point, ...], count: int, group: int) -> Points:
    """Points at even distances, from the path's start to its end. A lone one is halfway."""
    bends = np.array(path)
    reached = np.append(0, np.linalg.norm(np.diff(bends, axis=0), axis=1).cumsum())
    if not reached[-1] and count > group:
        cure = "Give the first LED's point and the last's, like [[0, 0], [3, 0]]."
        raise _mistake(name, f"is one point for {count} LEDs", cure)
    distances = np.linspace(0, reached[-1], count) if count > 1 else reached[-1:] / 2
    return np.stack([np.interp(distances, reached, axis) for axis in bends.T], axis=1)


def _corners(name: str, given: tuple[Point, ...]) -> Points:
    """The top left, top right and bottom left. A square bottom right may stand for the last."""
    if len(given) != 3:
        cause = f"has {len(given)} point{'s' * (len(given) > 1)}, and a matrix takes three"
        raise _mistake(name, cause, f"Give its {_CORNERS} corners, or a CSV file.")
    first, second, third = np.array(given)
    top = second - first
    if abs(top @ (third - second)) < abs(top @ (third - first)):
        third = third - top
    return np.stack([first, second, third])


def _location(segment: Segment, runs: list[Run], points: Points, has_corners: bool) -> Location:
    settings = segment.settings
    unmirrored = settings.model_copy(update={"mirror": False})
    width, height, placements = lay_out(segment.name, unmirrored, runs)
    cells = np.concatenate([each.pixels for each in placements])
    if has_corners:
        leds = _between_corners(segment, points, width, height, cells)
    else:
        leds = points[np.concatenate([_numbers(runs, e.strip, e.leds) for e in placements])]

    sums = [np.bincount(cells, axis, width * height) for axis in leds.T]
    counts = np.bincount(cells, minlength=width * height)
    middles = np.stack(sums, axis=1) / np.where(counts, counts, np.nan)[:, None]
    pixels = middles.reshape(height, width, 3)
    if settings.mirror:
        first, second = pixels[:, : segment.width], pixels[:, ::-1][:, : segment.width]
        if settings.reverse and not settings.matrix:
            first, second = second, first
        pixels = np.where(np.isnan(first), second, first)
    bounds = np.cumsum([len(each.leds) for each in placements])[:-1]
    by_strip = zip((each.strip for each in placements), np.split(leds, bounds), strict=True)
    return Location(pixels.reshape(-1, 3), dict(by_strip))


def _between_corners(
    segment: Segment, corners: Points, width: int, height: int, cells: Index
) -> Points:
    sides = corners[1:] - corners[0]
    needed = sides[[width > 1, height > 1]]
    if len(needed) and np.linalg.matrix_rank(needed, tol=1e-6) < len(needed):
        name = segment.copy.of if segment.copy else segment.name
        raise _mistake(name, "has its three corners in one line", f"Give the {_CORNERS} ones.")
    row, column = np.divmod(cells, width)
    shares = np.stack([column / max(width - 1, 1), row / max(height - 1, 1)], axis=1)
    return np.asarray(corners[0] + shares @ sides)


def _numbers(runs: list[Run], strip: str, leds: Index) -> Index:
    """The numbers that some of a strip's LEDs have along the joined runs."""
    numbers, passed = np.zeros(len(leds), np.intp), 0
    for run in runs:
        if run.strip == strip:
            inside = (leds >= run.leds.start) & (leds < run.leds.stop)
            own = leds[inside] - run.leds.start
            numbers[inside] = passed + (len(run.leds) - 1 - own if run.reverse else own)
        passed += len(run.leds)
    return numbers
