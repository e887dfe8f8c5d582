"""Decides which of the gateways on one state folder may write a node's files there."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gateway.runtime.errors import StartError
from gateway.runtime.locks import Lock, Locks, identity


class StateLock:
    """The lock on a node's state files.

    A guest, which is a simulation, never blocks a real run, and stops writing once there is one.
    """

    def __init__(self, locks: Locks, *, guest: bool) -> None:
        self._locks = locks
        self._guest = guest
        self._left_alone: set[Path] = set()

    def locks_for(self, path: Path) -> Iterator[Lock]:
        return _locks(path, "simulation" if self._guest else "lock")

    def may_write(self, path: Path) -> bool:
        """Takes the lock, which blocks. Raises `StartError`: a late mount may be another's."""
        self._locks.take(self.locks_for(path))
        if self._guest and path not in self._left_alone:
            probe = Locks()
            try:
                probe.take(_locks(path, "lock"))
            except StartError:
                self._left_alone.add(path)
            finally:
                probe.keep_only(())
        return path not in self._left_alone


def _locks(path: Path, kind: str) -> Iterator[Lock]:
    what, cure = f"The state in {path}", "give this gateway a state_dir of its own"
    file = path.with_name(f".{path.stem}.{kind}")
    with suppress(OSError):  # a folder that cannot be written is reported by the first save
        path.parent.mkdir(parents=True, exist_ok=True)
        yield Lock(f"{identity(path.parent)} {file.name}", what, cure)
        file.touch(exist_ok=False)
    yield Lock(file, what, cure)
