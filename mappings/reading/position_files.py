"""Reads where each LED stands from a spreadsheet's CSV.

No message quotes a cell, since a wrong path may lead to a file of secrets.
"""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mappings.model.positions import FARTHEST_M, METRES_IN
from mappings.plan.locations import Points
from mappings.reading.map_files import text_of

_SEPARATORS = "\t;,| "
_LINES_TO_JUDGE_BY = 60
_AXES = ("x", "y", "z")
_INDEX_WORDS = ("index", "idx", "led", "pixel", "number", "no", "nr", "num", "id", "i", "n", "#")
_FILLERS = {"pos", "position", "coord", "coordinate", "axis", "location", "led", "pixel"}
_UNIT_WORDS = {
    prefix + word: METRES_IN[unit]
    for prefix, unit in (("", "m"), ("centi", "cm"), ("milli", "mm"))
    for word in ("metre", "metres", "meter", "meters")
} | {"feet": METRES_IN["ft"], "inch": METRES_IN["in"], "inches": METRES_IN["in"], **METRES_IN}
_NUMBER = re.compile(r"'?([-+]?(?:\d[\d.,]{0,30}|[.,]\d{1,30})(?:e[-+]?\d{1,3})?) ?([a-z]*)", re.A)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_GROUPED_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GAP_IN_DIGITS = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class _Columns(NamedTuple):
    axes: dict[str, tuple[int, float]]
    """For each axis, its column and the metres in its unit."""
    led: int | None
    """The column that numbers the LEDs."""


def read_positions(path: Path) -> Points:
    """A point for each LED, in their order. Raises `ValueError`, with cause and cure."""
    text = unicodedata.normalize("NFKC", text_of(path, "a list of positions"))
    columns, rows = _table(text.lower().replace("\N{MINUS SIGN}", "-").split("\n"))
    # Notes and repeated headings have no number under any axis.
    rows = [r for r in rows if any(_is_number(r.cell(at)) for at, _ in columns.axes.values())]
    if not rows:
        raise ValueError("has no positions. Give each LED a row, under the headings x, y and z.")
    cells = (row.cell(at) for row in rows for at, _ in columns.axes.values())
    marks = set(filter(None, map(_decimal_mark, cells)))
    points = np.zeros((len(rows), 3))
    for axis, (column, unit) in columns.axes.items():
        if axis != "z" or any(row.cell(column) for row in rows):
            points[:, _AXES.index(axis)] = [_metres(r, axis, column, unit, marks) for r in rows]
    return points if columns.led is None else points[_order(rows, columns.led)]


def _table(lines: list[str]) -> tuple[_Columns, list[_Row]]:
    """What the columns mean, and the rows below the headings, if there are any."""
    top = [line for line in lines if line.strip(_SEPARATORS)][:_LINES_TO_JUDGE_BY]
    for separator in _SEPARATORS:
        if any(_headings(row) for row in _rows(top, separator)):
            rows = _rows(lines, separator)
            if columns := next(filter(None, map(_headings, rows)), None):
                return columns, list(rows)

    def fit(separator: str) -> tuple[int, int]:
        rows = [row for row in _rows(top, separator) if _has_numbers(row)]
        return sum(all(map(_is_number, filter(None, row.cells))) for row in rows), len(rows)

    numbered = list(filter(_has_numbers, _rows(lines, max(_SEPARATORS, key=fit))))
    return _unnamed_columns(numbered), numbered


def _rows(lines: list[str], separator: str) -> Iterator[_Row]:
    if separator == " ":
        lines = [line.strip() for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield _Row(reader.line_num, [each.strip() for each in cells])
    except csv.Error:
        raise ValueError("is not CSV. Save it again from the spreadsheet.") from None


def _headings(row: _Row) -> _Columns | None:
    """The columns, if this row names at least two axes."""
    axes: dict[str, tuple[int, float]] = {}
    numbering: list[tuple[int, int]] = []
    is_doubled = False
    for column, cell in enumerate(row.cells):
        words = re.findall(r"[^\W_]+|#", cell)
        match [word for word in words if word not in _FILLERS and word != "#"]:
            case [axis, *units] if axis in _AXES and all(each in _UNIT_WORDS for each in units):
                is_doubled |= axis in axes
                axes[axis] = column, _UNIT_WORDS[units[-1] if units else ""]
            case _ if words and all(word in _INDEX_WORDS for word in words):
                numbering.append((_INDEX_WORDS.index(words[-1]), column))
    if len(axes) < 2:
        return None
    if is_doubled:
        raise ValueError(f"line {row.line} names an axis twice. Keep one column for each.")
    return _Columns(axes, min(numbering)[1] if numbering else None)


def _unnamed_columns(rows: list[_Row]) -> _Columns:
    width = max((len(row.cells) for row in rows), default=0)
    used = [at for at in range(width) if 2 * sum(_is_number(r.cell(at)) for r in rows) > len(rows)]
    cure = "Put headings above the columns, like x, y, z or led, x, y."
    if len(used) not in (2, 3, 4):
        raise ValueError(f"has no columns named x and y. {cure}")
    firsts = sorted(number for row in rows if (number := _whole(row.cell(used[0]))) is not None)
    counts = firsts in (list(range(len(rows))), list(range(1, len(rows) + 1)))
    rest_varies = len({tuple(map(row.cell, used[1:])) for row in rows}) > 1
    if (len(used) == 4 and not counts) or (len(used) == 3 and counts and rest_varies):
        raise ValueError(f"has a first column that may be x or the LED's number. {cure}")
    led = used.pop(0) if len(used) == 4 else None
    return _Columns({axis: (at, 1) for axis, at in zip(_AXES, used, strict=False)}, led)


def _has_numbers(row: _Row) -> bool:
    return sum(map(_is_number, row.cells)) >= 2


def _number(cell: str) -> tuple[str, str] | None:
    """A cell's digits and its unit."""
    match = _NUMBER.fullmatch(_GAP_IN_DIGITS.sub("", cell))
    return (match[1], match[2]) if match and match[2] in _UNIT_WORDS else None


def _is_number(cell: str) -> bool:
    return _number(cell) is not None


def _decimal_mark(cell: str) -> str | None:
    """The mark that this cell shows to be the file's decimal one."""
    if not (number := _number(cell)) or _GROUPED_OR_DECIMAL.fullmatch(number[0]):
        return None
    marks: list[str] = re.findall("[.,]", number[0])
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def _metres(row: _Row, axis: str, column: int, unit: float, decimal_marks: set[str]) -> float:
    place = f"line {row.line} has"
    unreadable = ValueError(f"{place} no number for {axis}. Write metres there, like 1.25.")
    if not (number := _number(row.cell(column))):
        raise unreadable
    digits, unit = number[0], _UNIT_WORDS[number[1]] if number[1] else unit
    if doubtful := _GROUPED_OR_DECIMAL.fullmatch(digits):
        # Metres to three places are usual, and so are thousands of millimetres.
        if doubtful[1] not in decimal_marks and (decimal_marks or unit < METRES_IN["cm"]):
            cure = "Save it with one kind of decimal mark, and no thousands separators."
            raise ValueError(f"{place} a mark in {axis} that may be for thousands. {cure}")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    try:
        metres = float(digits.replace(",", ".")) * unit
    except ValueError:
        raise unreadable from None
    if abs(metres) > FARTHEST_M:
        raise ValueError(f"{place} over {FARTHEST_M} m for {axis}. Measure from a nearer point.")
    return metres


def _whole(cell: str) -> int | None:
    """An LED's number, as in 7, 7.0, 1,024 or "LED 7"."""
    match = re.fullmatch(r"[^\d-]*(\d{1,7}|[1-9]\d{0,2}[., ](?!000)\d{3})(?:[.,]0+)?", cell, re.A)
    return int(re.sub(r"\D", "", match[1])) if match else None


def _order(rows: list[_Row], column: int) -> list[int]:
    """The rows by their LEDs' numbers, which may begin anywhere. Mere labels change nothing."""
    numbers = [_whole(row.cell(column)) for row in rows]
    if all(number is None for number in numbers):
        return list(range(len(rows)))
    row_of: dict[int, int] = {}
    for at, (row, number) in enumerate(zip(rows, numbers, strict=True)):
        if number is None:
            raise ValueError(f"line {row.line} has no LED's number. Write one, or remove the row.")
        if (first := row_of.setdefault(number, at)) != at:
            cause = f"line {row.line} is for the same LED as line {rows[first].line}"
            raise ValueError(f"{cause}. Give each LED one row.")
    wanted = range(min(row_of), min(row_of) + len(rows))
    if missing := next((number for number in wanted if number not in row_of), None):
        raise ValueError(f"has no row for LED {missing}. Add one, even if that LED is dark.")
    return [row_of[number] for number in wanted]
