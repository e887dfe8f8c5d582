"""Read-only access to a machine's files and devices, so that a folder can stand in for one."""

import fcntl
import getpass
import importlib.util
import os
import shutil
from pathlib import Path, PurePath


class Machine:
    """A view of a machine's file system and user, under a root folder.

    Paths are the machine's own, such as /boot/config.txt. What cannot be read counts as absent.
    """

    def __init__(self, root: Path = Path("/")) -> None:
        self._root = root

    def read(self, path: str | PurePath) -> str | None:
        try:
            return self._at(path).read_text("utf-8", errors="replace")
        except (OSError, ValueError):
            return None

    def number(self, path: str) -> int | None:
        text = (self.read(path) or "").strip()
        return int(text) if text.isdecimal() else None

    def stat(self, path: str | PurePath) -> os.stat_result | None:
        try:
            return self._at(path).stat()
        except (OSError, ValueError):
            return None

    def names(self, folder: str) -> list[str]:
        try:
            return sorted(entry.name for entry in self._at(folder).iterdir())
        except OSError:
            return []

    def link(self, path: str) -> str | None:
        try:
            return str(self._at(path).readlink())
        except OSError:
            return None

    def real_path(self, path: str) -> str:
        try:
            real = Path(os.path.realpath(self._at(path)))
            return str("/" / real.relative_to(self._root.resolve()))
        except (OSError, ValueError):
            return path

    def is_container(self) -> bool:
        return any(map(self.stat, ("/.dockerenv", "/run/.containerenv")))

    # What follows is not in any file, so a stand-in overrides it.

    def may_use(self, path: str | PurePath) -> bool:
        """Whether this user can read and write it."""
        return os.access(self._at(path), os.R_OK | os.W_OK)

    def may_read(self, path: str | PurePath) -> bool:
        return os.access(self._at(path), os.R_OK)

    def free_bytes(self, folder: str | PurePath) -> int:
        return shutil.disk_usage(self._at(folder)).free

    def user(self) -> str:
        try:
            return "root" if os.geteuid() == 0 else getpass.getuser()
        except (KeyError, OSError):  # a container's user may have no name
            return str(os.geteuid())

    def has_package(self, module: str) -> bool:
        return importlib.util.find_spec(module) is not None

    def ask(self, device: str, request: int, arguments: bytearray) -> int | None:
        """The answer to an ioctl that changes nothing."""
        try:
            with self._at(device).open("rb", buffering=0) as file:
                return int(fcntl.ioctl(file, request, arguments))
        except OSError:
            return None

    def library(self, module: str) -> bytes | None:
        """The file of an installed extension module."""
        spec = importlib.util.find_spec(module)
        try:
            return Path(spec.origin).read_bytes() if spec and spec.origin else None
        except OSError:
            return None

    def gpio_label(self, path: str) -> str | None:
        try:
            with importlib.import_module("gpiod").Chip(str(self._at(path))) as chip:
                return str(chip.get_info().label)
        except (ImportError, OSError, ValueError):
            return None

    def _at(self, path: str | PurePath) -> Path:
        return self._root / str(Path(path).absolute()).lstrip("/")
