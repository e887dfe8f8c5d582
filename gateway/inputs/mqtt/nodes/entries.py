"""The format of a node's `ledger` topic, which lists its latest command of each kind."""

from collections.abc import Iterable

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from gateway.protocols import MalformedError
from mappings.model.commands import Play, RecallScene, ShowWide, Stop

SCHEDULE = ""
"""Stands for the node of an entry that came from the schedule."""


class Entry(BaseModel):
    """A command that concerns every node, with the time and the node at which it was given."""

    command: ShowWide
    at_ms: int = Field(ge=0, lt=2**62)
    """By the wall clock, but after every entry that its node knew of, whatever the clocks say."""
    node: str
    from_broker: bool
    """If so, every node that was connected has heard the command itself."""
    done_at: float
    """When the ledger's own node carried it out, by that node's wall clock."""

    @property
    def stamp(self) -> tuple[int, str]:
        return self.at_ms, self.node

    @property
    def key(self) -> str:
        """A ledger has one entry for each."""
        if isinstance(self.command, RecallScene):
            return f"scene {self.command.scene}"
        return "playing" if isinstance(self.command, Play | Stop) else type(self.command).__name__

    @property
    def overlaps(self) -> bool:
        """Whether its order among the scenes and the clip makes a difference."""
        return isinstance(self.command, RecallScene | Play)

    def merge(self, ours: "Entry") -> None:
        """For a command that both nodes heard, and that each stamped by its own clock.

        We may have heard the next by now. That counts as later, in case they are cut off from it.
        """
        theirs, own = (each.command.model_dump(exclude={"began_at"}) for each in (self, ours))
        if theirs != own:
            self.at_ms += 1
        self.command = ours.command


_ENTRIES = TypeAdapter(list[Entry])


def write_entries(entries: Iterable[Entry]) -> str:
    return _ENTRIES.dump_json(list(entries)).decode()


def read_entries(payload: bytes) -> list[Entry]:
    """Raises `MalformedError`."""
    try:
        return _ENTRIES.validate_json(payload or b"[]")
    except ValidationError:
        raise MalformedError("it is no node's ledger. Leave this topic to the nodes") from None
