"""A Raspberry Pi's model and boot settings, as its firmware sees them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from hardware.boards import Board, Model, cpu_fact, identify
from hardware.machine import Machine

ON = "on", "true", "yes", "y", "1"


@dataclass(frozen=True)
class Overlay:
    """A device tree overlay that config.txt loads."""

    name: str
    params: dict[str, str]
    line: str


@dataclass(frozen=True)
class Pi:
    """A Raspberry Pi's board, model and config.txt."""

    board: Board
    model: Model
    boot: PurePosixPath
    settings: tuple[tuple[str, str], ...]
    """The lines of config.txt that apply to this board, in order."""
    can_see_config: bool
    """Whether config.txt can be read. In a container it cannot, and `settings` is empty."""

    @property
    def config_path(self) -> PurePosixPath:
        return self.boot / "config.txt"

    @property
    def cmdline_path(self) -> PurePosixPath:
        name = (self.setting("os_prefix") or "") + (self.setting("cmdline") or "cmdline.txt")
        return self.boot / name.lstrip("/")

    @property
    def has_mini_uart_as_primary(self) -> bool:
        swaps = "disable-bt", "miniuart-bt", "pi3-disable-bt", "pi3-miniuart-bt"
        return self.model.mini_uart and not any(map(self.has_overlay, swaps))

    def setting(self, name: str) -> str | None:
        return dict(self.settings).get(name)

    def number(self, name: str, default: int) -> int:
        value = self.setting(name) or ""
        return int(value) if value.isdecimal() else default

    @property
    def overlays(self) -> list[Overlay]:
        """The overlays in order. A dtparam line after one may set its parameters too."""
        found: list[Overlay] = []
        for key, value in self.settings:
            if key == "dtoverlay":
                name, *params = re.split("[,:]", value, maxsplit=1)
                found.append(Overlay(name.strip(), _params(params), f"{key}={value}"))
            elif key == "dtparam" and found:
                found[-1].params.update(_params([value]))
        return [each for each in found if each.name]

    def is_on(self, dtparam: str) -> bool:
        return self.turned_on_as(dtparam) is not None

    def turned_on_as(self, *spellings: str) -> str | None:
        """The spelling that turns a dtparam on, if any. The last one in the file counts."""
        params = _params(value for name, value in self.settings if name == "dtparam")
        last = next((name for name in reversed(params) if name in spellings), None)
        return last if last and params[last] in ON else None

    def has_overlay(self, overlay: str) -> bool:
        return any(each.name == overlay for each in self.overlays)

    def command_to_add(self, *lines: str) -> str:
        """A shell command that appends lines to config.txt.

        It begins with [all], since the file may end inside another board's section.
        """
        text = "".join(f"{line}\\n" for line in ("", "[all]", *lines))
        return f"printf '{text}' | sudo tee -a {self.config_path}"


def find_pi(machine: Machine) -> Pi | None:
    if not (found := identify(machine)):
        return None
    board, model = found
    # Where the firmware is in /boot/firmware, /boot/config.txt is only a note.
    old = machine.stat("/boot/config.txt") and not machine.stat("/boot/firmware/config.txt")
    boot = PurePosixPath("/boot" if old else "/boot/firmware")
    settings = _Config(machine, boot, _filters(machine, model)).settings("config.txt")
    return Pi(board, model, boot, tuple(settings), machine.read(boot / "config.txt") is not None)


def revision_of(machine: Machine) -> int | None:
    """The board's revision code, with the bits that record its history, such as overvolting."""
    digits = cpu_fact(machine, "Revision") or ""
    return int(digits, 16) if re.fullmatch("[0-9a-f]+", digits) else None


def _params(lines: Iterable[str]) -> dict[str, str]:
    """Each parameter's last value, in the order of those."""
    found: dict[str, str] = {}
    for param in (each for line in lines for each in line.split(",")):
        name, _, value = param.strip().partition("=")
        found.pop(name, None)
        found[name] = value or "on"
    return found


def _filters(machine: Machine, model: Model) -> set[str]:
    filters = set(model.filters)
    if serial := cpu_fact(machine, "Serial"):
        filters.add(f"0x{serial[-8:]}")
    if revision := revision_of(machine):
        board_type = revision >> 4 & 0xFF
        filters |= {f"board-type={board_type}", f"board-type={board_type:#x}"}
    return filters


class _Config:
    """Reads config.txt. A filter replaces the last of its kind, and all kinds have to hold.

    One that cannot be judged from here, such as [gpio4=1], counts as false.
    """

    def __init__(self, machine: Machine, boot: PurePosixPath, filters: set[str]) -> None:
        self._machine = machine
        self._boot = boot
        self._filters = filters
        self._holds: dict[str, bool] = {}

    def settings(self, file: str, inside: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
        if file in inside:
            return
        for whole_line in (self._machine.read(self._boot / file.lstrip("/")) or "").splitlines():
            line = whole_line.partition("#")[0].strip()
            name, equals, value = line.partition("=")
            if line.startswith("["):
                self._enter(line.strip("[]").lower())
            elif not all(self._holds.values()):
                continue
            elif line.startswith("include "):
                yield from self.settings(line.split(maxsplit=1)[1], (*inside, file))
            elif equals:
                yield name.strip(), value.strip()

    def _enter(self, section: str) -> None:
        if section == "all":
            self._holds.clear()
        elif re.match(r"(pi|cm)\d|board-type", section):
            self._holds["model"] = section in self._filters
        else:
            kind = "serial" if section.startswith("0x") else re.split("[=:]", section)[0]
            self._holds[kind] = section in self._filters
