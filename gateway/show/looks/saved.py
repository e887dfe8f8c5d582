"""The state file in which the looks, the master and the blackout survive a restart."""

from pathlib import Path
from typing import Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from gateway.show.looks.look import Look
from gateway.state.file import StateFile, read_file
from gateway.state.model import StateModel
from hardware.values.settings import Fraction, Settings
from mappings.plan import Plan


class SavedFade(Settings):
    """A fade that was under way. Its target is the value that is saved beside it."""

    value: Fraction
    """Where it was as it was saved."""
    left_s: float = Field(ge=0.001)
    """How long it had to go from there."""
    ends_at: float
    """In seconds since 1970."""


class SavedLookFades(Settings):
    """The fades of one segment."""

    parts: dict[str, SavedFade]
    """By the names in `LookAnimator.fades`."""
    outgoing: Look | None = None
    """The look that a crossfade is leaving."""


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

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        if self.fades is None:
            fields.pop("fades", None)
        return fields


def state_path(plan: Plan) -> Path:
    return SavedState.path(plan.state_dir, plan.node)


def read_looks(path: Path) -> StateFile[SavedState]:
    return read_file(path, SavedState)


def read_state(path: Path) -> SavedState:
    return read_looks(path).state
