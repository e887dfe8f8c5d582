"""Locks that keep a second gateway off what this one uses.

The kernel frees them however the process ends. A name is locked with an abstract socket, which all
users and all containers on the host's network see, though each container has device files of its
own. A file is locked with flock, which reaches into other networks. A lock that cannot be made at
all is skipped.
"""

import errno
import fcntl
import hashlib
import os
import socket
import struct
import sys
import threading
from collections.abc import Hashable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from gateway.runtime.errors import StartError

_CREDENTIALS = struct.Struct("3i")


class Lock(NamedTuple):
    """Something to lock, with the words for the error if another process has it."""

    on: str | Path
    """A name, or a file that exists."""
    what: str
    cure: str


class Locks:
    """The locks that this process holds."""

    def __init__(self) -> None:
        self._held: dict[Hashable, ExitStack] = {}
        self._taking = threading.Lock()

    @property
    def held(self) -> set[Hashable]:
        return set(self._held)

    def take(self, locks: Iterable[Lock]) -> set[Hashable]:
        """Takes any of the locks not yet held, and returns all their keys.

        It blocks, and raises `StartError`.
        """
        keys: set[Hashable] = set()
        for lock in locks:
            with self._taking, suppress(OSError), ExitStack() as stack:
                key = lock.on if isinstance(lock.on, str) else identity(lock.on)
                if key not in self._held:
                    if isinstance(lock.on, str):
                        _take_name(lock, stack)
                    else:
                        _take_file(lock, stack)
                    self._held[key] = stack.pop_all()
                keys.add(key)
        return keys

    def keep_only(self, keys: Iterable[Hashable]) -> None:
        for key in self.held.difference(keys):
            self._held.pop(key).close()


def identity(path: Path) -> tuple[int, int]:
    """A file's device and inode, which are the same through every link and mount."""
    status = path.stat()
    return status.st_dev, status.st_ino


def _take_name(lock: Lock, stack: ExitStack) -> None:
    if sys.platform != "linux":
        return
    address = "\0pixelgate/" + hashlib.sha256(os.fsencode(lock.on)).hexdigest()
    holder = stack.enter_context(socket.socket(socket.AF_UNIX))
    try:
        holder.bind(address)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
        pid = 0
        with suppress(OSError):
            holder.setblocking(False)
            holder.connect(address)
            peer = holder.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size)
            pid, _, _ = _CREDENTIALS.unpack(peer)
        raise _refusal(lock, pid) from None
    holder.listen(socket.SOMAXCONN)  # only so that another gateway can ask the kernel who we are


def _take_file(lock: Lock, stack: ExitStack) -> None:
    descriptor = os.open(lock.on, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
    stack.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise _refusal(lock, _holder_of(os.fstat(descriptor))) from None


def _holder_of(file: os.stat_result) -> int:
    place = f"{os.major(file.st_dev):02x}:{os.minor(file.st_dev):02x}:{file.st_ino}"
    with suppress(OSError, ValueError):
        for line in Path("/proc/locks").read_text().splitlines():
            if place in (fields := line.split()):
                return int(fields[fields.index(place) - 1])
    return 0


def _refusal(lock: Lock, pid: int) -> StartError:
    holder = f"process {pid}" if pid > 0 else "a process that is hidden from here, as by Docker"
    return StartError(f"{lock.what} is in use by {holder}. Stop that first, or {lock.cure}.")
