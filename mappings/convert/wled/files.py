"""Reads WLED's files, and tells them apart by what they hold."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

from hardware.problems import Problem
from mappings.errors import MappingError, UnusableError
from mappings.maxima import MAX_FILE_BYTES
from mappings.reading.encoding import decode
from mappings.reading.lenient_json import parse_json

_MAX_BYTES = 4 * MAX_FILE_BYTES
_NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]+)?")
_PALETTE_FILE = re.compile(r"palette[ _-]?([0-9]{1,3})", re.I)
_BACK_UP = "Download it again from WLED, under Config, Security & Updates."
_TITLES = {
    "config": "cfg.json",
    "presets": "presets.json",
    "ledmap": "ledmap.json",
    "gaps": "2d-gaps.json",
}


@dataclass(frozen=True)
class Fields:
    """A value in a JSON file, with its path.

    What is absent reads as the default, and no error quotes a value.
    """

    value: Any = None
    file: str = ""
    place: str = ""

    def __bool__(self) -> bool:
        return bool(self.value)

    def __getitem__(self, key: str) -> "Fields":
        inner = self.value.get(key) if isinstance(self.value, dict) else None
        return Fields(inner, self.file, f"{self.place}.{key}".lstrip("."))

    @property
    def given(self) -> bool:
        return self.value is not None

    def items(self) -> list["Fields"]:
        values = self.value if isinstance(self.value, list) else []
        return [Fields(each, self.file, f"{self.place}[{i}]") for i, each in enumerate(values)]

    def names(self) -> list[str]:
        """The keys of an object."""
        return list(self.value) if isinstance(self.value, dict) else []

    def values(self) -> list["Fields"]:
        """The values of an object, without their keys."""
        inner = list(self.value.values()) if isinstance(self.value, dict) else []
        return Fields(inner, self.file, self.place).items()

    def number(self) -> float | None:
        """The value as a number, or None, as for a preset's "~" (the next) and "r" (at random)."""
        text = str(self.value).strip()
        return float(text) if _NUMBER.fullmatch(text) else None

    def whole(self, default: int, within: range | None = None) -> int:
        if not self.given:
            return default
        number = int(self.value) if isinstance(self.value, bool) else self.number()
        if number is None or number % 1:
            self.refuse("is no whole number")
        if within and int(number) not in within:
            self.refuse(f"is not from {within[0]} to {within[-1]}")
        return int(number)

    def byte(self, default: int = 0) -> int:
        """The value, kept from 0 to 255."""
        number = self.number()
        return default if number is None else int(min(max(number, 0), 255))

    def flag(self, *, default: bool = False) -> bool:
        return str(self.value).strip().lower() in ("true", "1") if self.given else default

    def text(self) -> str:
        return self.value if isinstance(self.value, str) else ""

    def refuse(self, cause: str, cure: str = "Correct it, or make a new backup.") -> NoReturn:
        raise MappingError(self.file, [Problem(f"{self.place} {cause}".strip(), cure)])


@dataclass(frozen=True)
class Files:
    """The content of each of WLED's files. One that was not given is empty."""

    config: Fields = Fields()
    presets: Fields = Fields()
    ledmap: Fields = Fields()
    gaps: Fields = Fields()
    palettes: dict[int, Fields] = field(default_factory=dict)
    """The custom palettes, by the number in each file's name."""


def read_files(paths: Sequence[Path]) -> Files:
    found: dict[str, Fields] = {}
    palettes: dict[int, Fields] = {}
    for path in paths:
        content = Fields(_parsed(path), str(path))
        if content["palette"].items():
            number = _palette_number(path, content)
            if palettes.setdefault(number, content).value != content.value:
                content.refuse(f"this is a second palette{number}.json", "Leave one out.")
            continue
        kind = _kind(content)
        if (first := found.setdefault(kind, content)).value != content.value:
            cure = "Import one controller at a time, with one file of each kind."
            content.refuse(f"this is a second {_TITLES[kind]}, after {first.file}", cure)
    return Files(**found, palettes=palettes)


def _palette_number(path: Path, content: Fields) -> int:
    if not (match := _PALETTE_FILE.search(path.name)):
        cure = "Name it as WLED did, such as palette0.json."
        content.refuse("the name does not say which custom palette this is", cure)
    return int(match[1])


def _parsed(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
        if len(raw) <= _MAX_BYTES:
            return parse_json(decode(raw)[0])
        problem = Problem(f"the file is larger than {_MAX_BYTES >> 20} MiB", _BACK_UP)
    except OSError as error:
        problem = Problem(f"cannot read the file: {error.strerror}", "Check the path.")
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON, at column {error.colno}"
        cause = cause if error.doc.strip() else "the file is empty"
        problem = Problem(cause, _BACK_UP, line=error.lineno)
    except (UnusableError, RecursionError, ValueError):
        problem = Problem("this is no JSON file", _BACK_UP)
    raise MappingError(str(path), [problem])


def _kind(content: Fields) -> str:
    value = content.value
    if content["hw"]["led"]:
        return "config"
    if isinstance(content["map"].value, list):
        return "ledmap"
    if isinstance(value, dict) and any(key.isdecimal() for key in value):
        return "presets"
    if not (isinstance(value, list) and value and all(each in (-1, 0, 1) for each in value)):
        content.refuse(f"this is none of WLED's {', '.join(_TITLES.values())}", "Leave it out.")
    return "gaps"
