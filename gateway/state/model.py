"""The base of every state file's model."""

from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar, Literal, Self, TypeVar

from hardware.values.settings import Settings
from mappings.model.names import slug


class StateModel(Settings):
    """The content of one JSON file in the state folder. Each field needs a default.

    A list of entries is a `tuple[Entry, ...]`, and a table of them is a `dict`.
    """

    stem: ClassVar[str]
    """The file's name, without the node and `.json`."""
    holds: ClassVar[str]
    """Completes "cannot save …" for the operator."""
    fault_name: ClassVar[str] = "state"
    """Under which name the status lists the file's faults."""

    version: Literal[1] = 1

    @classmethod
    def path(cls, folder: Path, node: str | None) -> Path:
        return folder / f"{name_for_node(cls.stem, node)}.json"

    @classmethod
    def from_json(cls, content: bytes) -> Self:
        """Raises `ValueError` unless all of it is valid."""
        return cls.model_validate_json(content)

    def json_pieces(self) -> Iterator[bytes]:
        """The file's content. A large model gives it in pieces, so that it is never held whole."""
        yield self.model_dump_json(indent=1).encode()

    def as_json(self) -> bytes:
        return b"".join(self.json_pieces())


State = TypeVar("State", bound=StateModel)


def name_for_node(stem: str, node: str | None) -> str:
    """Each node has files of its own, so that several can share a folder."""
    return f"{stem}-{slug(node)}" if node else stem
