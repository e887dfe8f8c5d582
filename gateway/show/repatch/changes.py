"""The changes that a console can make, and the state file in which they survive a restart."""

from typing import Annotated, Generic, Literal, NamedTuple, TypeVar

from pydantic import Field

from gateway.state.file import StateFile, read_file
from gateway.state.model import StateModel
from hardware.values.settings import Settings
from mappings.addresses import LAST_UNIVERSE, SLOTS
from mappings.model.segments import Mode
from mappings.plan import Plan

Kind = Literal["patch", "on_loss", "label", "merge", "short_name", "long_name"]
Value = TypeVar("Value")


class Subject(NamedTuple):
    """The setting that a change is about."""

    kind: Kind
    target: str = ""
    """A segment's name. For `merge`, a universe. Empty for the node's names."""


class Start(Settings):
    """Where a segment's Art-Net patch begins, and in which mode."""

    universe: int = Field(ge=0, le=LAST_UNIVERSE["artnet"])
    address: int = Field(ge=1, le=SLOTS)
    mode: Mode

    def __str__(self) -> str:
        return f"universe {self.universe}, address {self.address}, {self.mode}"


class _Change(Settings, Generic[Value]):
    kind: Kind
    target: str = ""
    was: Value
    """What the mapping said. The change holds for as long as it says so."""
    now: Value
    by: str = ""
    """The console's address."""

    @property
    def subject(self) -> Subject:
        return Subject(self.kind, self.target)

    @property
    def id(self) -> str:
        return f"{self.kind}:{self.target}" if self.target else self.kind


class PatchChange(_Change[Start]):
    """A new Art-Net address or mode for a segment."""

    kind: Literal["patch"]


class LossChange(_Change[Literal["look", "hold", "black"]]):
    """A new `on_loss` for a segment."""

    kind: Literal["on_loss"]


class MergeChange(_Change[Literal["htp", "ltp"]]):
    """A new merge mode for a universe."""

    kind: Literal["merge"]
    target: str = Field(pattern=r"^[0-9]{1,5}$")


class TextChange(_Change[str]):
    """A new label for a segment, or a new name for the node."""

    kind: Literal["label", "short_name", "long_name"]


ConsoleChange = Annotated[
    PatchChange | LossChange | MergeChange | TextChange, Field(discriminator="kind")
]
Changes = tuple[ConsoleChange, ...]


class SavedChanges(StateModel):
    """The content of `rdm.json`."""

    stem = "rdm"
    holds = "the consoles' changes"
    fault_name = "rdm"

    changes: Changes = ()


def read_changes(plan: Plan) -> StateFile[SavedChanges]:
    return read_file(SavedChanges.path(plan.state_dir, plan.node), SavedChanges)
