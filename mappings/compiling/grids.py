"""Works out where in a matrix each LED along the wire is."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from hardware.problems import Key, Problem
from mappings.errors import UnusableError
from mappings.maxima import MAX_PIXELS
from mappings.model.matrices import HOLE, Matrix, Panel, Rows, Stray, Wiring
from mappings.plan import Index

MapReader = Callable[[Path, Matrix], Rows]
"""Reads a matrix's map from a file. Raises `ValueError`, with cause and cure."""
UNMAPPED = -1
"""The position of an LED that its map leaves out."""


def completed(name: str, matrix: Matrix, read_map: MapReader) -> Matrix:
    """The matrix with its size filled in, and its map read. Raises `UnusableError`."""
    key: Key = ("segments", name, "matrix")
    if matrix.map is None and not matrix.panels:
        for side in "width", "height":
            if getattr(matrix, side) is None:
                cause = f"segments.{name}.matrix.{side} is missing"
                raise UnusableError(Problem(cause, "Add it.", (*key, side), missing=(*key, side)))
        return matrix
    way = "panels" if matrix.map is None else "map"
    for other in "panels", *Wiring.model_fields:
        if other != way and getattr(matrix, other) != Matrix.model_fields[other].default:
            cause = f'the matrix of segment "{name}" has both {way} and {other}'
            cure = "Move it into each panel." if way == "panels" else f"Remove {other}."
            raise UnusableError(Problem(cause, cure, (*key, other)))
    if matrix.map is None:
        return _with_panels(name, matrix, key)
    try:
        rows = matrix.map
        if isinstance(rows, Path):
            rows = read_map(rows, matrix)
        return _with_map(matrix, rows)
    except ValueError as error:
        cause, _, cure = str(error).rpartition(". ")
        file = f' "{matrix.map.name}"' if isinstance(matrix.map, Path) else ""
        joint = ": " if cause.startswith("row") else " "
        cause = f'the map{file} of segment "{name}"{joint}{cause}'
        raise UnusableError(Problem(cause, cure, (*key, "map"))) from None


def _with_map(matrix: Matrix, rows: Rows) -> Matrix:
    places: dict[int, tuple[int, int]] = {}
    for y, row in enumerate(rows, 1):
        for x, led in enumerate(row, 1):
            if led != HOLE and (first := places.setdefault(led, (y, x))) != (y, x):
                raise ValueError(
                    f"has one LED at both row {first[0]}, column {first[1]} and "
                    f"row {y}, column {x}. Give each LED one cell."
                )
    if not places:
        raise ValueError("names no LED. Write each LED's number in its cell.")
    size = {"width": len(rows[0]), "height": len(rows)}
    for side, length in size.items():
        if (stated := getattr(matrix, side)) not in (None, length):
            raise ValueError(f"has a {side} of {length}, not {stated}. Remove the matrix's {side}.")
    return matrix.model_copy(update=size | {"map": rows})


def stray_cell_warnings(name: str, written: Matrix, matrix: Matrix) -> Iterator[Problem]:
    """Warns of empty rows and columns that enlarge a completed map, unless its size was written."""
    if not isinstance(rows := matrix.map, tuple):
        return
    file = f' "{written.map.name}"' if isinstance(written.map, Path) else ""
    width, height = matrix.shape
    for line, side, lines, slip in (
        ("column", "width", zip(*rows, strict=True), "any separator that begins or ends a line"),
        ("row", "height", rows, "its line"),
    ):
        stray = [n for n, cells in enumerate(lines, 1) if all(c is Stray.CELL for c in cells)]
        if stray and getattr(written, side) is None:
            more = f" and {len(stray) - 1} more" if len(stray) > 1 else ""
            cause = (
                f'the map{file} of segment "{name}" has nothing in {line} {stray[0]}{more}, '
                f"so it is {width} x {height}, and the holes shift the addresses behind them"
            )
            cure = (
                f"Remove the empty {line}, with {slip}. If it is meant, write 0 in it, "
                f"or give the matrix {side}: {getattr(matrix, side)}."
            )
            yield Problem(cause, cure, ("segments", name, "matrix", "map"), fatal=False)


def _with_panels(name: str, matrix: Matrix, key: Key) -> Matrix:
    right = max(panel.columns.stop for panel in matrix.panels)
    bottom = max(panel.rows.stop for panel in matrix.panels)
    width, height = matrix.width or right, matrix.height or bottom
    if width * height > MAX_PIXELS:
        cause = f'segment "{name}" has {width} x {height} cells, and the limit is {MAX_PIXELS}'
        raise UnusableError(Problem(cause, "Count x, y, width and height in pixels.", key))
    covered_by = np.zeros((height, width), np.uint16)
    for number, panel in enumerate(matrix.panels, 1):
        columns, rows = panel.columns, panel.rows
        which = f'panel {number} of segment "{name}"'
        if panel.rotate % 180 and panel.width != panel.height:
            which += f", which is {len(columns)} x {len(rows)} once turned,"
        if columns.stop > width or rows.stop > height:
            cause = f"{which} reaches outside the {width} x {height} matrix"
            cure = (
                "Count x and y from 0, "
                f"or make the matrix {max(right, width)} x {max(bottom, height)}."
            )
            raise UnusableError(Problem(cause, cure, (*key, "panels", number - 1)))
        area = covered_by[rows.start : rows.stop, columns.start : columns.stop]
        if other := int(area.max()):
            beside = matrix.panels[other - 1]
            cure = (
                f"Move it: x: {beside.columns.stop} is to the right of that panel, "
                f"and y: {beside.rows.stop} below it."
            )
            cause = f"{which} overlaps panel {other}"
            raise UnusableError(Problem(cause, cure, (*key, "panels", number - 1)))
        area[:] = number
    return matrix.model_copy(update={"width": width, "height": height})


def check_count(name: str, matrix: Matrix, count: int) -> None:
    """Checks that a completed matrix suits a segment of `count` pixels. Raises `UnusableError`."""
    key, (width, height) = ("segments", name, "matrix"), matrix.shape
    but = f'but segment "{name}" has {count}'
    if isinstance(matrix.map, tuple):
        if (highest := max(map(max, matrix.map))) > count:
            cure = f"Give the segment {highest} pixels, or correct the map."
            raise UnusableError(
                Problem(f"the map needs {highest} pixels, {but}", cure, (*key, "map"))
            )
    elif matrix.panels:
        if (needed := sum(panel.width * panel.height for panel in matrix.panels)) != count:
            cure = "Correct the panels or the segment's count."
            cause = f"the panels have {needed} pixels, {but}"
            raise UnusableError(Problem(cause, cure, (*key, "panels")))
    elif width * height != count:
        cause = f"a {width} x {height} matrix has {width * height} pixels, {but}"
        raise UnusableError(
            Problem(cause, "Correct the matrix's size or the segment's count.", key)
        )


def positions(matrix: Matrix, count: int) -> Index:
    """The cell of each of `count` pixels along the wire. Cells count row by row."""
    width, height = matrix.shape
    if isinstance(matrix.map, tuple):
        by_number = np.full(count + 1, UNMAPPED, np.intp)
        by_number[np.ravel(matrix.map)] = np.arange(width * height)
        return by_number[1:]
    pieces = [_placed(panel) for panel in matrix.panels] or [_wired(matrix, width, height)]
    return np.concatenate([y * width + x for x, y in pieces])


def _placed(panel: Panel) -> tuple[Index, Index]:
    """The column and the row of each of a panel's pixels, once it is turned and placed."""
    width, height = panel.width, panel.height
    x, y = _wired(panel, width, height)
    for _ in range(panel.rotate // 90):
        x, y, width, height = height - 1 - y, x, height, width
    return panel.x + x, panel.y + y


def _wired(wiring: Wiring, width: int, height: int) -> tuple[Index, Index]:
    """The column and the row of each pixel along the wire."""
    by_rows = wiring.direction == "rows"
    length = width if by_rows else height
    line, along = np.divmod(np.arange(width * height), length)
    if wiring.serpentine:
        along = np.where(line % 2, length - 1 - along, along)
    x, y = (along, line) if by_rows else (line, along)
    if wiring.start.endswith("right"):
        x = width - 1 - x
    if wiring.start.startswith("bottom"):
        y = height - 1 - y
    return x, y
