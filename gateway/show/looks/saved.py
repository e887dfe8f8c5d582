"""The state file, in which looks survive a restart."""

from pathlib import Path
from typing import Literal

from gateway.show.looks.look import Look
from gateway.state.file import StateFile
from gateway.state.node_saver import node_path
from hardware.values.settings import Fraction, Settings
from mappings.plan import Plan


class SavedState(Settings):
    version: Literal[1] = 1
    master: Fraction = 1.0
    blackout: bool = False
    looks: dict[str, Look] = {}


def state_path(plan: Plan) -> Path:
    return node_path(plan, "looks")


def read_looks(path: Path) -> StateFile[SavedState]:
    file = StateFile(path, SavedState)
    file.read()
    return file


def read_state(path: Path) -> SavedState:
    return read_looks(path).state
