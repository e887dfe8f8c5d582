"""The saved scenes, as their file and the memory hold them.

A saved scene has a look for every segment, so a large rig has some hundred thousand. Each stays a
line of JSON until it is needed. That takes far less memory than a model, and is ready to write.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainSerializer, ValidationError
from pydantic_core import to_json

from gateway.show.looks.painted import PaintedChange
from gateway.state.model import StateModel
from mappings.model.looks import Scene
from mappings.model.names import Name
from mappings.model.properties import FROM_THE_CATALOGUE

_SHORT_LINE_BYTES = 1024

_unpack = PaintedChange.model_validate_json
_unpack_short = lru_cache(maxsize=2048)(_unpack)


class PackedLooks(Mapping[str, PaintedChange]):
    """A scene's looks by segment or zone, each of which is unpacked when it is asked for."""

    def __init__(self, lines: dict[str, bytes], chosen: frozenset[tuple[str, str]]) -> None:
        self.lines = lines
        self.chosen = chosen
        """The effects and palettes that they name, each after its property."""
        self.size_bytes = sum(map(len, lines.values()))

    @classmethod
    def of(cls, looks: Mapping[str, PaintedChange]) -> "PackedLooks":
        return cls(
            {n: each.model_dump_json(exclude_none=True).encode() for n, each in looks.items()},
            frozenset(
                (key, name)
                for each in looks.values()
                for key in FROM_THE_CATALOGUE
                if (name := getattr(each, key))
            ),
        )

    def only(self, names: Iterable[str]) -> "PackedLooks":
        return PackedLooks({name: self.lines[name] for name in names}, self.chosen)

    def __getitem__(self, name: str) -> PaintedChange:
        line = self.lines[name]
        return _unpack_short(line) if len(line) <= _SHORT_LINE_BYTES else _unpack(line)

    def __contains__(self, name: object) -> bool:
        return name in self.lines

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedLooks) and self.lines == other.lines

    __hash__ = None  # type: ignore[assignment]


class SavedScene(Scene):
    """A scene of the state folder."""

    segments: Annotated[  # type: ignore[assignment]
        dict[Name, PaintedChange],
        Field(min_length=1),
        AfterValidator(PackedLooks.of),
        PlainSerializer(lambda looks: dict(looks), dict[str, PaintedChange]),
    ]

    @property
    def looks(self) -> PackedLooks:
        """`segments`, under the type that validation gives it."""
        looks: object = self.segments
        assert isinstance(looks, PackedLooks)
        return looks


class SavedScenes(StateModel):
    """The content of `scenes.json`."""

    stem = "scenes"
    holds = "the saved scenes"

    scenes: dict[Name, SavedScene] = {}

    @classmethod
    def from_json(cls, content: bytes) -> Self:
        """Packs each scene as soon as it is parsed, so that the file is never unpacked whole."""
        return cls.model_validate(json.loads(content, object_hook=_packed_if_a_scene))

    def json_pieces(self) -> Iterator[bytes]:
        """A scene at a time, with a line for each look, none of which has to be unpacked."""
        yield b'{"version": %d, "scenes": {' % self.version
        for index, (name, scene) in enumerate(self.scenes.items()):
            others = scene.model_dump_json(exclude={"segments"}).encode().removesuffix(b"}")
            lines = (b"\n  %b: %b" % (to_json(n), line) for n, line in scene.looks.lines.items())
            yield b",\n " if index else b"\n "
            yield b'%b: %b,"segments": {%b\n }}' % (to_json(name), others, b",".join(lines))
        yield b"\n}}\n"


def _packed_if_a_scene(fields: dict[str, Any]) -> object:
    if "segments" in fields:
        with suppress(ValidationError):  # it may be the name of a scene, or of a segment
            return SavedScene.model_validate(fields)
    return fields
