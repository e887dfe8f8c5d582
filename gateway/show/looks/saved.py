"""The state file in which the looks, the master and the blackout survive a restart."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, SerializerFunctionWrapHandler, field_serializer, model_serializer

from gateway.show.looks.look import Look
from gateway.state.document import AllOrNothing
from gateway.state.file import StateFile, read_file
from gateway.state.model import StateModel
from hardware.values.settings import Fraction, Seconds, Settings
from mappings.model.commands import SetLook, SetMaster
from mappings.model.timing import Style
from mappings.plan import Plan


class SavedFade(Settings):
    """A fade that was under way. Its target is the value that is saved beside it."""

    value: Fraction
    """Where it was as it was saved."""
    left_s: float = Field(ge=0.001)
    """How long it had to go from there."""
    ends_at: float
    """In seconds since 1970."""


class SavedWipe(Settings):
    """A wipe that was under way. How far it had got is among its segment's fades."""

    ahead: Look
    """The look that it is leaving."""
    style: Style
    zone: str | None = None


class SavedReturn(Settings):
    """The look that comes back when a command's `for` has run out."""

    look: Look
    style: Style
    fade_s: Seconds
    zone: str | None = None
    left_s: float = Field(ge=0)
    """How long it had to wait as it was saved."""
    ends_at: float
    """In seconds since 1970."""


class SavedStep(Settings):
    """A scene's line that was waiting for its `delay`, or the master's way back after `for`."""

    command: Annotated[SetLook | SetMaster, AllOrNothing]
    segment: str = ""
    left_s: float = Field(ge=0)
    """How long it had to wait as it was saved."""
    ends_at: float
    """In seconds since 1970."""

    @field_serializer("command")
    def _as_given(self, command: SetLook | SetMaster) -> Any:
        return command.model_dump(mode="json", exclude_none=True)


class SavedLookFades(Settings):
    """The fades of one segment."""

    parts: dict[str, SavedFade]
    """By the names in `LookAnimator.fades`."""
    outgoing: Look | None = None
    """The look that a crossfade is leaving."""
    wipes: tuple[SavedWipe, ...] = ()

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        if not self.wipes:
            fields.pop("wipes", None)
        return fields


class SavedFades(Settings):
    """All of the long fades that were under way."""

    show: dict[str, SavedFade] = {}
    """Those of the `master` and the `blackout`."""
    looks: dict[str, SavedLookFades] = {}


class SavedState(StateModel):
    """The content of `looks.json`."""

    stem = "looks"
    holds = "looks"

    master: Fraction = 1.0
    blackout: bool = False
    looks: dict[str, Look] = {}
    fades: SavedFades | None = None
    returns: dict[str, SavedReturn] = {}
    waiting: tuple[SavedStep, ...] = ()

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        for name in ("fades", "returns", "waiting"):
            if not getattr(self, name):
                fields.pop(name, None)
        return fields


def state_path(plan: Plan) -> Path:
    return SavedState.path(plan.state_dir, plan.node)


def read_looks(path: Path) -> StateFile[SavedState]:
    return read_file(path, SavedState)


def read_state(path: Path) -> SavedState:
    return read_looks(path).state
