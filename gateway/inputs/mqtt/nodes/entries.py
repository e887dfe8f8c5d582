"""The format of a node's `ledger` topic, which lists its latest command of each kind.

A released gateway tells commands apart by their fields alone, and refuses a whole ledger for one
field that it does not know. So a newer command goes under `newer`, with its kind. In its place
stands as much of it as every release reads, or else the recall of a scene that no mapping can have,
which they pass over.
"""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from pydantic_core import from_json, to_json

from gateway.protocols import MalformedError
from gateway.show.clips.commands import SetClock
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import Play, RecallScene, SetBlackout, SetMaster, ShowWide, Stop

SCHEDULE = ""
"""Stands for the node of an entry that came from the schedule."""

_RELEASED: dict[type[ShowWide], set[str]] = {
    RecallScene: {"scene", "fade"},
    Play: {"name", "fade", "began_at"},
    Stop: {"fade"},
    SetMaster: {"level", "fade"},
    SetBlackout: {"on", "fade"},
}
"""The commands and fields that every release reads. Their plays and stops are the main player's."""
_NEWER: dict[str, type[ShowWide]] = {
    "scene": RecallScene,
    "play": Play,
    "stop": Stop,
    "clock": SetClock,
}
_PASSED_OVER = {"scene": ""}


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
    player: str = MAIN_PLAYER
    """The one that it starts, stops or sets."""

    @property
    def stamp(self) -> tuple[int, str]:
        return self.at_ms, self.node

    @property
    def key(self) -> str:
        """A ledger has one entry for each."""
        match self.command:
            case RecallScene(scene=scene):
                return f"scene {scene}"
            case Play() | Stop():
                return f"playing {self.player}"
            case SetClock():
                return f"clock {self.player}"
        return type(self.command).__name__

    @property
    def overlaps(self) -> bool:
        """Whether its order among the scenes and the clips makes a difference."""
        return isinstance(self.command, RecallScene | Play)

    def merge(self, ours: "Entry") -> bool:
        """For a command that both nodes heard, and that each stamped by its own clock.

        We may have heard the next by now. That counts as later, in case they are cut off from it.
        Returns whether ours is another.
        """
        theirs, own = (each.command.model_dump(exclude={"began_at"}) for each in (self, ours))
        is_another = theirs != own and not isinstance(self.command, SetClock)
        self.at_ms += is_another
        self.command = ours.command
        return is_another


_OBJECTS = TypeAdapter(list[dict[str, Any]])


def write_entries(entries: Iterable[Entry]) -> str:
    return to_json(list(map(_written, entries))).decode()


def read_entries(payload: bytes) -> list[Entry]:
    """Raises `MalformedError`."""
    try:
        return list(map(_read, _OBJECTS.validate_python(from_json(payload or b"[]"))))
    except (ValidationError, ValueError):
        raise MalformedError("it is no node's ledger. Leave this topic to the nodes") from None


def _written(entry: Entry) -> dict[str, Any]:
    command, fields = entry.command, entry.model_dump(mode="json", exclude={"command", "player"})
    whole = command.model_dump(
        mode="json", exclude={"player"} if isinstance(command, Stop) else None
    )
    known = _RELEASED.get(type(command)) if entry.player == MAIN_PLAYER else None
    released = {key: whole[key] for key in whole if key in known} if known else _PASSED_OVER
    if released != whole:
        kind = next(kind for kind, model in _NEWER.items() if isinstance(command, model))
        fields |= {"newer": {kind: whole}, "player": entry.player}
    return {"command": released} | fields


def _read(fields: dict[str, Any]) -> Entry:
    """A kind that only a later release knows is passed over in its turn."""
    entry, newer = Entry.model_validate(fields), fields.get("newer")
    for kind, model in _NEWER.items():
        if isinstance(newer, dict) and kind in newer:
            entry.command = model.model_validate(newer[kind])
    if type(entry.command) not in (*_RELEASED, SetClock):
        raise ValueError("no node writes this command")
    return entry
