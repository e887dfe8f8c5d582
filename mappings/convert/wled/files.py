"""Reads WLED's files, and tells them apart by what they hold."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePath, PureWindowsPath
from typing import Any, NamedTuple, NoReturn

from hardware.problems import Problem
from mappings.errors import MappingError, UnusableError
from mappings.maxima import MAX_FILE_BYTES
from mappings.reading.encoding import decode
from mappings.reading.lenient_json import parse_json

_MAX_BYTES = 4 * MAX_FILE_BYTES
_MAX_ZIPPED_FILES = 256
_NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]+)?")
_PALETTE_FILE = re.compile(r"palette[ _-]?([0-9]{1,3})", re.I)
_FURTHER_LEDMAP = re.compile(r"ledmap[1-9][0-9]?\.json", re.I)
_NO_SETTINGS = re.compile(r"\.|bkp\.|rst\.|wsec", re.I)
"""How the names begin of a Mac's hidden files, of WLED's spare copies and of its passwords."""
_BACK_UP = "Download it again from WLED, under Config, Security & Updates."
_TITLES = {
    "config": "cfg.json",
    "presets": "presets.json",
    "ledmap": "ledmap.json",
    "gaps": "2d-gaps.json",
}


class File(NamedTuple):
    """One of WLED's files, or a ZIP file of them."""

    name: str
    raw: bytes

    @classmethod
    def read(cls, path: Path) -> "File":
        try:
            with path.open("rb") as file:
                return cls(str(path), file.read(_MAX_BYTES + 1))
        except OSError as error:
            problem = Problem(f"cannot read the file: {error.strerror}", "Check the path.")
            raise MappingError(str(path), [problem]) from None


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
    has_more_ledmaps: bool = False


def read_files(given: Iterable[File]) -> Files:
    """What a ZIP file holds besides WLED's settings is passed over."""
    found: dict[str, Fields] = {}
    palettes: dict[int, Fields] = {}
    has_more_ledmaps, name = False, ""
    for file, is_zipped in _unpacked(given):
        name = file.name
        if is_zipped and _FURTHER_LEDMAP.fullmatch(PurePath(file.name).name):
            has_more_ledmaps = True
            continue
        content = Fields(_parsed(file), file.name)
        if content["palette"].items():
            number = _palette_number(content)
            if palettes.setdefault(number, content).value != content.value:
                content.refuse(f"this is a second palette{number}.json", "Leave one out.")
        elif kind := _kind(content):
            if (first := found.setdefault(kind, content)).value != content.value:
                cure = "Import one controller at a time, with one file of each kind."
                content.refuse(f"this is a second {_TITLES[kind]}, after {first.file}", cure)
        elif not is_zipped:
            content.refuse(f"this is none of WLED's {', '.join(_TITLES.values())}", "Leave it out.")
    if not (found or palettes):
        raise MappingError(name, [Problem("this is none of WLED's settings", _BACK_UP)])
    return Files(**found, palettes=palettes, has_more_ledmaps=has_more_ledmaps)


def _unpacked(given: Iterable[File]) -> Iterator[tuple[File, bool]]:
    """Each file, and whether it was in a ZIP file."""
    for file in given:
        if len(file.raw) > _MAX_BYTES:
            _refuse(file, f"the file is larger than {_MAX_BYTES >> 20} MiB")
        if file.raw.startswith(b"PK"):
            yield from ((each, True) for each in _members(file))
        else:
            yield file, False


def _members(file: File) -> list[File]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.raw)) as archive:
            wanted = [each for each in archive.infolist() if _may_be_settings(each.filename)]
            size = sum(each.file_size for each in wanted)
            if not wanted:
                _refuse(file, "this ZIP file holds none of WLED's files")
            if size > _MAX_BYTES or len(wanted) > _MAX_ZIPPED_FILES:
                _refuse(file, "this ZIP file holds too much", "Unpack it, and give WLED's files.")
            if any(each.compress_type > zipfile.ZIP_DEFLATED for each in wanted):
                raise NotImplementedError  # the others unpack without a limit
            return [
                File(f"{file.name}/{each.filename}", archive.open(each).read(each.file_size))
                for each in wanted
            ]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        _refuse(file, "this ZIP file cannot be opened", "Unpack it, and give the files in it.")


def _may_be_settings(member: str) -> bool:
    name = PureWindowsPath(member).name
    return name.lower().endswith(".json") and not _NO_SETTINGS.match(name)


def _palette_number(content: Fields) -> int:
    if not (match := _PALETTE_FILE.search(PurePath(content.file).name)):
        cure = "Name it as WLED did, such as palette0.json."
        content.refuse("the name does not say which custom palette this is", cure)
    return int(match[1])


def _parsed(file: File) -> Any:
    try:
        return parse_json(decode(file.raw)[0])
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON, at column {error.colno}"
        _refuse(file, cause if error.doc.strip() else "the file is empty", line=error.lineno)
    except (UnusableError, RecursionError, ValueError):
        _refuse(file, "this is no JSON file")


def _refuse(file: File, cause: str, cure: str = _BACK_UP, line: int | None = None) -> NoReturn:
    raise MappingError(file.name, [Problem(cause, cure, line=line)]) from None


def _kind(content: Fields) -> str | None:
    value = content.value
    if content["hw"]["led"]:
        return "config"
    if isinstance(content["map"].value, list):
        return "ledmap"
    if isinstance(value, dict) and any(key.isdecimal() for key in value):
        return "presets"
    if isinstance(value, list) and value and all(each in (-1, 0, 1) for each in value):
        return "gaps"
    return None
