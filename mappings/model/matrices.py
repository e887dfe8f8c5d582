"""How a grid of LEDs is wired: in one piece, as panels, or as a map says."""

import re
from enum import IntEnum
from itertools import takewhile
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from hardware.values.settings import Settings, bare
from mappings.maxima import MAX_PANELS, MAX_PIXELS
from mappings.model.inputs import as_list
from mappings.model.pixel_runs import Count, Offset

Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
Rows = tuple[tuple[int, ...], ...]
"""A map's rows, from the top left. Each cell holds an LED's number, from 1, or `HOLE`."""
HOLE = 0


class Stray(IntEnum):
    """A hole like any other, in a row or a column that may be there by accident."""

    CELL = HOLE


_EDGES = {"top": "top", "upper": "top", "bottom": "bottom", "lower": "bottom"}
WIRING_SPELLINGS = {
    spelling: f"{edge}-{side}"
    for word, edge in _EDGES.items()
    for side in ("left", "right")
    for spelling in (word + side, side + word)
}
WIRING_SPELLINGS |= dict.fromkeys(("rows", "row", "horizontal"), "rows")
WIRING_SPELLINGS |= dict.fromkeys(("columns", "column", "cols", "vertical"), "columns")

_BLANKS = ("", "-", ".", "_")
_WHOLE_NUMBER = re.compile(r"([0-9]{1,7})(?:[.,]0+)?")
_ANGLE = re.compile(r"([-+]?[0-9]{1,3}) ?(?:°|deg|degrees)?")


def read_rows(rows: list[Any]) -> Rows:
    """Reads a map's rows, and fills short ones up with holes. Raises `ValueError`."""
    cells = [_cells(row) for row in rows]
    width = max(map(len, cells), default=0)
    if width * len(cells) > MAX_PIXELS:
        raise ValueError(
            f"has {width} x {len(cells)} cells, and the limit is {MAX_PIXELS}. Make it smaller."
        )
    filled = [[*row, *[""] * (width - len(row))] for row in cells]
    # A spreadsheet writes a row of holes with its separators, so an empty line is stray anywhere.
    stray_rows = _empty_edges(filled) | {y for y, row in enumerate(cells, 1) if not row}
    stray_columns = _empty_edges(list(zip(*filled, strict=True)))
    return tuple(
        tuple(
            Stray.CELL if y in stray_rows or x in stray_columns else _led(cell, y, x)
            for x, cell in enumerate(row, 1)
        )
        for y, row in enumerate(filled, 1)
    )


def _empty_edges(lines: list[Any]) -> set[int]:
    """The rows or columns at both ends in which nothing is written, counted from 1."""

    def is_empty(number: int) -> bool:
        return not any(str(cell).strip() for cell in lines[number - 1])

    numbers = range(1, len(lines) + 1)
    return {*takewhile(is_empty, numbers), *takewhile(is_empty, reversed(numbers))}


def _cells(row: Any) -> Any:
    """Splits a row into cells. It may be a list, or text such as "1, 2, 3" or "1 2 3"."""
    if not isinstance(row, str):
        return as_list(row)
    return re.split("[,;]", row) if re.search("[,;]", row) else row.split()


def _led(cell: Any, row: int, column: int) -> int:
    text = "" if cell in (None, {}) else str(cell).strip()
    if text in _BLANKS:
        return HOLE
    if match := _WHOLE_NUMBER.fullmatch(text):
        return int(match[1])
    # The cell is not quoted, since a wrong path may lead to a file of secrets.
    place = f"row {row}, column {column}"
    if text == "-1":
        raise ValueError(f"{place} is -1. Count the LEDs from 1, and write 0 for a hole.")
    cure = "Remove any heading, and write" if row == 1 else "Write"
    raise ValueError(f"{place} is no LED's number. {cure} a whole number, or 0 for a hole.")


def _map(value: Any) -> Path | Rows:
    if isinstance(value, str) and "\n" in value.strip():
        return read_rows(value.splitlines())
    if isinstance(value, str | Path) and str(value).strip() and str(value).isprintable():
        return Path(value)
    if not isinstance(value, list | tuple):
        raise ValueError("is no map. Name a file, or list the rows, like [[1, 2], [4, 3]].")
    has_rows = any(isinstance(each, list | tuple) or len(_cells(each)) > 1 for each in value)
    return read_rows(list(value) if has_rows else [value])


def wiring_word(value: Any) -> Any:
    """Our word for a corner or a direction. Anything else is left as it is."""
    return WIRING_SPELLINGS.get(bare(value), value) if isinstance(value, str) else value


def _angle(value: Any) -> int:
    match = _ANGLE.fullmatch(str(value).strip().lower())
    if not match or int(match[1]) % 90:
        raise ValueError(f'"{value}" is no quarter turn. Write 0, 90, 180 or 270.')
    return int(match[1]) % 360


_CELL = {"type": ["integer", "string", "null"], "minimum": 0}
Map = Annotated[
    Path | Rows,
    PlainValidator(_map),
    WithJsonSchema(
        {
            "type": ["string", "array"],
            "items": {"anyOf": [{"type": "array", "items": _CELL}, _CELL]},
        }
    ),
]
Angle = Annotated[int, BeforeValidator(_angle), WithJsonSchema({"enum": [0, 90, 180, 270, -90]})]


class Wiring(Settings):
    """The path that the data takes through a grid of LEDs."""

    serpentine: bool = False
    """Every second row or column runs backwards."""
    start: Annotated[Corner, BeforeValidator(wiring_word)] = "top-left"
    """The corner of the first LED: `top-left`, `top-right`, `bottom-left` or `bottom-right`."""
    direction: Annotated[Literal["rows", "columns"], BeforeValidator(wiring_word)] = "rows"
    """Whether the wire runs along `rows` or `columns`."""


class Panel(Wiring):
    """One panel of a matrix. Give its size and wiring as they are before it is turned."""

    x: Offset = 0
    """The column of its left edge as it hangs, from 0."""
    y: Offset = 0
    """The row of its top edge as it hangs, from 0."""
    width: Count
    """Its width in pixels, before it is turned."""
    height: Count
    """Its height in pixels, before it is turned."""
    rotate: Angle = 0
    """How far it is turned clockwise: 0, 90, 180 or 270 degrees."""

    @property
    def columns(self) -> range:
        """The columns of the matrix that the panel covers."""
        return range(self.x, self.x + (self.height if self.rotate % 180 else self.width))

    @property
    def rows(self) -> range:
        return range(self.y, self.y + (self.width if self.rotate % 180 else self.height))


class Matrix(Wiring):
    """How a grid is wired. Senders address it row by row, from the top left."""

    width: Count | None = None
    """The width in pixels. Panels or a map need none."""
    height: Count | None = None
    """The height in pixels. Panels or a map need none."""
    panels: Annotated[
        tuple[Panel, ...], Field(max_length=MAX_PANELS), BeforeValidator(as_list)
    ] = ()
    """The panels that make up the matrix, in the order in which the data passes through them."""
    map: Map | None = None
    """Where each LED is: rows of LED numbers from 1, with 0 for a hole. Or a file that holds them,
    as CSV or WLED's `ledmap.json`."""

    @property
    def shape(self) -> tuple[int, int]:
        """The width and the height. In a plan, both are filled in."""
        return self.width or 0, self.height or 0
