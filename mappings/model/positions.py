"""Where a segment stands in the room, as a mapping says it."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from hardware.values.settings import quantity

Point = tuple[float, float, float]
"""x, y and z, in metres."""
Paths = tuple[tuple[Point, ...], ...]

METRES_IN = {"": 1, "m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
FARTHEST_M = 100_000
_EXAMPLE = "[[0, 0], [3, 0]]"
_parse_metres = quantity("1.5 or 150cm", METRES_IN)


def _position(value: Any) -> Path | Paths:
    text = str(value).strip() if isinstance(value, str | Path) else ""
    if text.isprintable() and re.search(r"[^\W\d]", text):
        return Path(text)
    if not _is_list(value) or not value:
        raise ValueError(f"is no position. List points in metres, like {_EXAMPLE}, or name a file.")
    if not any(map(_is_list, value)):
        if len(value) > 3:
            raise ValueError(f"is one list of numbers. Give each point brackets, like {_EXAMPLE}.")
        value = [value]
    if all(_is_list(each) and each and all(map(_is_list, each)) for each in value):
        return tuple(_path(each, f" of path {at}") for at, each in enumerate(value, 1))
    return (_path(value, ""),)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _path(points: Any, of_path: str) -> tuple[Point, ...]:
    return tuple(_point(each, f"point {at}{of_path}") for at, each in enumerate(points, 1))


def _point(numbers: Any, name: str) -> Point:
    if not _is_list(numbers) or len(numbers) not in (2, 3):
        cure = "Write [x, y] or [x, y, z], with a dot for decimals, like [1.5, 0]."
        raise ValueError(f"{name} is not two or three numbers. {cure}")
    try:
        x, y, z, *_ = (*map(_parse_metres, numbers), 0.0)
    except ValueError as error:
        raise ValueError(f"in {name}, {error}") from None
    if max(abs(x), abs(y), abs(z)) > FARTHEST_M:
        raise ValueError(f"{name} is over {FARTHEST_M} m away. Measure from a corner of the site.")
    return x, y, z


Position = Annotated[
    Path | Paths,
    PlainValidator(_position),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": ["array", "number", "string"]}}),
]
