"""Reads a matrix's map from a spreadsheet's CSV, or from WLED's ledmap.json."""

import csv
import json
import re
import stat
from pathlib import Path
from typing import Any

from mappings.errors import UnusableError
from mappings.maxima import MAX_FILE_BYTES, MAX_PIXELS
from mappings.model.matrices import HOLE, Matrix, Rows, read_rows
from mappings.reading.encoding import decode
from mappings.reading.lenient_json import parse_json

_SEPARATORS = "\t;,"
"""CSV's separators. The comma is last, since beside one of the others it is a decimal mark."""
_INTEGER = re.compile(r"(-?[0-9]{1,7})(?:\.0+)?")


def read_map(path: Path, matrix: Matrix) -> Rows:
    """Reads a map file. Raises `ValueError`, with cause and cure.

    The matrix gives the size of a WLED map that states none.
    """
    text = text_of(path, "a map, or use panels")
    if text.lstrip().startswith(("{", "[", "//")):
        return _from_json(text, matrix.width, matrix.height)
    return _from_csv(text)


def text_of(path: Path, expected: str) -> str:
    """A table's text. Raises `ValueError`, whose cure may say what was `expected`."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # a pipe would never end
            raise ValueError("is no ordinary file. Name a CSV file or a ledmap.json.")
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ValueError(
            f"cannot be read: {error.strerror}. "
            "Check the path, which counts from the mapping's folder."
        ) from None
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a spreadsheet's own file, or an archive. Save the sheet as CSV.")
    if len(raw) > MAX_FILE_BYTES:
        raise ValueError(f"is larger than {MAX_FILE_BYTES >> 20} MiB. Check that it is {expected}.")
    try:
        return decode(raw)[0]
    except UnusableError:
        raise ValueError("is not text. Save it as CSV, in UTF-8.") from None


def _from_csv(text: str) -> Rows:
    lines = [line.strip(" ") for line in text.split("\n")]
    if lines[0].lower().startswith("sep="):  # Excel's hint
        del lines[0]
    body = "\n".join(lines).strip("\n")
    # A tab at a line's end alone is stray space.
    inner = "\n".join(line.strip() for line in lines)
    separator = next((each for each in _SEPARATORS if each in inner), "\t" if "\t" in body else " ")
    reader = csv.reader(body.split("\n"), delimiter=separator, skipinitialspace=True)
    try:
        return read_rows(list(reader))
    except csv.Error:
        raise ValueError("is not CSV. Save it again from the spreadsheet.") from None


def _from_json(text: str, width: int | None, height: int | None) -> Rows:
    try:
        data = parse_json(text)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"is not valid JSON at line {error.lineno}, column {error.colno}. "
            "Check the commas and brackets there."
        ) from None
    except (RecursionError, ValueError):
        data = None
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        return read_rows(data)
    if not isinstance(data, dict) or not isinstance(data.get("map"), list):
        raise ValueError('has no list named "map". Use WLED\'s ledmap.json, or a CSV file.')
    leds = [_wled_led(each, number) for number, each in enumerate(data["map"], 1)]
    return _in_rows(leds, _wled_side(data, "width") or width, _wled_side(data, "height") or height)


def _wled_led(entry: Any, number: int) -> int:
    """Our number for a ledmap entry.

    WLED counts from 0, and takes any negative number as a hole.
    """
    led = -1 if entry is None else _integer(entry)
    if led is None:
        raise ValueError(
            f"has no LED's number as entry {number}. Write a whole number, or -1 for a hole."
        )
    return HOLE if led < 0 else led + 1


def _wled_side(data: dict[str, Any], name: str) -> int:
    side = _integer(data.get(name) or 0)
    if side is None or side < 0:
        raise ValueError(f'has a "{name}" that is no count. Write a whole number.')
    return side


def _integer(value: Any) -> int | None:
    match = _INTEGER.fullmatch(str(value).strip())
    return int(match[1]) if match else None


def _in_rows(leds: list[int], width: int | None, height: int | None) -> Rows:
    width = width or max(-(-len(leds) // (height or 1)), 1)
    height = height or -(-len(leds) // width)
    if not len(leds) <= width * height <= MAX_PIXELS:
        raise ValueError(
            f"has {len(leds)} entries for {width} x {height} cells. Correct the width and height."
        )
    cells = leds + [HOLE] * (width * height - len(leds))
    return tuple(tuple(cells[start : start + width]) for start in range(0, len(cells), width))
