"""Reads and replaces a mapping's file. Everything here waits for the disk."""

import ctypes
import os
import re
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path

from gateway.editing.errors import EditError, cannot_write, changed_meanwhile
from gateway.editing.version import Version
from gateway.state.file import sync_folder
from mappings.errors import UnusableError
from mappings.loader import read_bytes

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_ANYONE_MAY_WRITE = 0o222


def read_version(path: Path) -> Version:
    """What the file holds now. Raises `EditError`."""
    try:
        return Version(read_bytes(path))
    except UnusableError as error:
        raise EditError(HTTPStatus.CONFLICT, error.problem.describe(str(path))) from None


def why_read_only(path: Path) -> str | None:
    """The cause and the cure, if the file could not be replaced."""
    real = Path(os.path.realpath(path))
    try:
        status, disk = real.stat(), os.statvfs(real)
    except OSError as error:
        return f"{path} cannot be reached: {error.strerror}. Put it back."
    if disk.f_flag & os.ST_RDONLY:
        return (
            f"{real} is mounted read-only. For the service, run `sudo deploy/install "
            "--allow-editing`. In a container, mount its folder without :ro."
        )
    if _is_mounted_alone(real):
        return f"{real} is mounted by itself, and so is read-only. Mount its folder instead."
    if not (status.st_mode & _ANYONE_MAY_WRITE and os.access(real, os.W_OK)):
        return f"{real} is read-only for the gateway's user. Change its owner or its mode."
    if not (real.parent.stat().st_mode & _ANYONE_MAY_WRITE and os.access(real.parent, os.W_OK)):
        return f"{real.parent} is read-only for the gateway's user. Change its owner or its mode."
    if status.st_nlink > 1:
        return f"{real} has hard links, which would keep the old text. Use symbolic links."
    return None


def _is_mounted_alone(real: Path) -> bool:
    with suppress(OSError):
        mounts = Path("/proc/self/mountinfo").read_bytes().splitlines()
        escaped = re.sub(rb"[ \t\n\\]", lambda each: b"\\%03o" % ord(each[0]), bytes(real))
        return any(line.split()[4] == escaped for line in mounts)
    return False


class Replacement:
    """A new version of the file, written beside it. Its methods raise `EditError`.

    A power cut at any moment leaves the old file or the new one, whole.
    """

    def __init__(self, path: Path, old: Version, new: Version) -> None:
        self._path, self._old, self._new = path, old, new
        self._real = Path(os.path.realpath(path))
        self._draft = self._real.with_name(f".{self._real.name}.new")
        self._swapping = threading.Lock()

    def write(self) -> None:
        """Writes the draft, with the file's mode and, as far as we may give it, its owner."""
        try:
            self._draft.unlink(missing_ok=True)
            self._draft.touch(0o600, exist_ok=False)
            with self._draft.open("wb") as file:
                status = self._real.stat()
                for owner in (-1, status.st_gid), (status.st_uid, -1):
                    with suppress(OSError):
                        os.fchown(file.fileno(), *owner)
                with suppress(PermissionError):  # a memory stick has no modes
                    shutil.copystat(self._real, self._draft)
                file.write(self._new.raw)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise cannot_write(self._real, error) from None

    def commit(self) -> None:
        """Puts the draft in the file's place, unless somebody else has changed the file."""
        with self._swapping:
            self._swap()

    def clean_up(self) -> None:
        """Removes the draft. It waits for a `commit` that a stop has cut loose."""
        with self._swapping, suppress(OSError):
            self._draft.unlink()

    def _swap(self) -> None:
        if not (self._is_old(self._real) and os.path.realpath(self._path) == str(self._real)):
            raise changed_meanwhile()
        if self._new == self._old:
            return
        try:
            if not _exchange(self._draft, self._real):
                self._draft.replace(self._real)
            elif not self._is_old(self._draft):  # it was saved in the very last moment
                self._draft.replace(self._real)
                raise changed_meanwhile()
        except OSError as error:
            raise cannot_write(self._real, error) from None
        sync_folder(self._real.parent)

    def _is_old(self, path: Path) -> bool:
        try:
            return read_version(path) == self._old
        except EditError:
            return False


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two files in one step, if the system can. Unlike a rename, that destroys nothing."""
    swap: Callable[..., int] | None = getattr(ctypes.CDLL(None), "renameat2", None)
    paths = _AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other)
    return swap is not None and swap(*paths, _RENAME_EXCHANGE) == 0
