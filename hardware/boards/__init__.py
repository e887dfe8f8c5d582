"""The Raspberry Pis that pixelgate knows: one YAML file for each family, in this folder.

A file that says `like: pi1` takes from pi1.yaml every key that it does not give itself.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from ruamel.yaml import YAML

from hardware.boards.profile import Board, Model
from hardware.machine import Machine

__all__ = [
    "Board",
    "Model",
    "board_in",
    "board_of",
    "boards",
    "cpu_fact",
    "identify",
    "is_one_of",
    "model_of",
    "on_a",
]


def boards() -> tuple[Board, ...]:
    return tuple(map(board_in, _file_names()))


@cache
def board_in(file_name: str) -> Board:
    """The board in one YAML file. It reads no others than it needs, since YAML is slow to parse."""
    return Board.model_validate(_read_yaml(file_name))


@cache
def _file_names() -> list[str]:
    names = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml"))


@cache
def _read_yaml(file_name: str) -> dict[str, Any]:
    text = files(__name__).joinpath(f"{file_name}.yaml").read_text("utf-8")
    own: dict[str, Any] = YAML(typ="safe").load(text)
    return _read_yaml(own.pop("like")) | own if "like" in own else own


def cpu_fact(machine: Machine, name: str) -> str | None:
    line = re.search(rf"^{name}\s*: (.+)$", machine.read("/proc/cpuinfo") or "", re.MULTILINE)
    return line[1].strip() if line else None


def model_of(machine: Machine) -> str | None:
    """The machine's model name. Docker hides the device tree, so cpuinfo is the fallback."""
    in_tree = (machine.read("/proc/device-tree/model") or "").strip("\0\n")
    return in_tree or cpu_fact(machine, "Model")


def identify(machine: Machine) -> tuple[Board, Model] | None:
    """The machine's board and model, or None if it is no known Pi.

    The longest name that fits counts, so that a Zero 2 is not taken for a Zero.
    """
    if not (model := model_of(machine)):
        return None
    fitting = {
        name: (board, each)
        for board in boards()
        for name, each in board.models.items()
        if re.match(rf"Raspberry Pi {re.escape(name)}(?!\d| \d)", model)
    }
    return fitting[max(fitting, key=len)] if fitting else None


def board_of(machine: Machine) -> Board | None:
    found = identify(machine)
    return found[0] if found else None


def is_one_of(some: Iterable[Board]) -> Callable[[Machine], bool]:
    names = {board.name for board in some}
    return lambda machine: (board := board_of(machine)) is not None and board.name in names


def on_a(some: Iterable[Board]) -> str:
    """Names the boards for a message, as in "on a Pi 3, 4 or Zero"."""
    *others, last = (board.name.removeprefix("Pi ") for board in some)
    return f"on a Pi {', '.join(others)} or {last}" if others else f"on a Pi {last}"
