"""The state file in which the looks, the master and the blackout survive a restart."""

from pathlib import Path

from gateway.show.looks.look import Look
from gateway.state.file import StateFile, read_file
from gateway.state.model import StateModel
from hardware.values.settings import Fraction
from mappings.plan import Plan


class SavedState(StateModel):
    """The content of `looks.json`."""

    stem = "looks"
    holds = "looks"

    master: Fraction = 1.0
    blackout: bool = False
    looks: dict[str, Look] = {}


def state_path(plan: Plan) -> Path:
    return SavedState.path(plan.state_dir, plan.node)


def read_looks(path: Path) -> StateFile[SavedState]:
    return read_file(path, SavedState)


def read_state(path: Path) -> SavedState:
    return read_looks(path).state
