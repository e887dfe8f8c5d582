"""A Raspberry Pi's model and boot settings, as its firmware sees them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from hardware.machine import Machine

# The first match counts: a model's name, its generation, and the config.txt filters that it obeys.
_MODELS = (
    ("Zero 2", 3, "pi0 pi0w pi02"),
    ("Zero W", 0, "pi0 pi0w"),
    ("Zero", 0, "pi0"),
    ("Compute Module 0", 3, "pi0 pi02 cm0"),
    ("Compute Module 5", 5, "pi5 cm5"),
    ("Compute Module 4S", 4, "pi4 cm4s"),
    ("Compute Module 4", 4, "pi4 cm4"),
    ("Compute Module 3 Plus", 3, "pi3 pi3+ cm3+"),
    ("Compute Module 3", 3, "pi3 cm3"),
    ("Compute Module", 1, "pi1 cm1"),
    ("500", 5, "pi5 pi500"),
    ("5", 5, "pi5"),
    ("400", 4, "pi4 pi400"),
    ("4", 4, "pi4"),
    ("3 Model . Plus", 3, "pi3 pi3+"),
    ("3", 3, "pi3"),
    ("2", 2, "pi2"),
    ("Model", 1, "pi1"),
)


@dataclass(frozen=True)
class Pi:
    generation: int
    """0 for the Zero and the Zero W. The Zero 2 W has the Pi 3's chip."""
    boot: PurePosixPath
    settings: tuple[tuple[str, str], ...]
    """The lines of config.txt that apply to this board, in order."""

    @property
    def config_path(self) -> PurePosixPath:
        return self.boot / "config.txt"

    @property
    def cmdline_path(self) -> PurePosixPath:
        name = (self.setting("os_prefix") or "") + (self.setting("cmdline") or "cmdline.txt")
        return self.boot / name.lstrip("/")

    def setting(self, name: str) -> str | None:
        return dict(self.settings).get(name)

    def number(self, name: str, default: int) -> int:
        value = self.setting(name) or ""
        return int(value) if value.isdecimal() else default

    def is_on(self, dtparam: str) -> bool:
        lines = (value for name, value in self.settings if name == "dtparam")
        params = (param.strip().partition("=") for line in lines for param in line.split(","))
        values = {name: value or "on" for name, _, value in params}
        return values.get(dtparam) in ("on", "true", "yes", "y", "1")

    def has_overlay(self, overlay: str) -> bool:
        return any(n == "dtoverlay" and v.split(",")[0] == overlay for n, v in self.settings)

    def command_to_add(self, *lines: str) -> str:
        """The file may end inside another board's section, which [all] closes."""
        text = "".join(f"{line}\\n" for line in ("", "[all]", *lines))
        return f"printf '{text}' | sudo tee -a {self.config_path}"


def model_of(machine: Machine) -> str | None:
    return (machine.read("/proc/device-tree/model") or "").strip("\0\n") or None


def find_pi(machine: Machine) -> Pi | None:
    model = model_of(machine) or ""
    for name, generation, filters in _MODELS:
        if re.match(f"Raspberry Pi {name}", model):
            # Where the firmware is in /boot/firmware, /boot/config.txt is only a note.
            moved = machine.stat("/boot/firmware/config.txt")
            boot = PurePosixPath("/boot/firmware" if moved else "/boot")
            config = _Config(machine, boot, _filters(machine, filters))
            return Pi(generation, boot, tuple(config.settings("config.txt")))
    return None


def _filters(machine: Machine, of_model: str) -> set[str]:
    filters, cpuinfo = set(of_model.split()), machine.read("/proc/cpuinfo") or ""
    if serial := re.search(r"^Serial\s*: \w*(\w{8})$", cpuinfo, re.MULTILINE):
        filters.add(f"0x{serial[1]}")
    if revision := re.search(r"^Revision\s*: ([0-9a-f]+)$", cpuinfo, re.MULTILINE):
        board_type = int(revision[1], 16) >> 4 & 0xFF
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
