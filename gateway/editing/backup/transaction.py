"""Replaces several files together with the mapping: all of them, or none. It blocks.

A journal beside the mapping lists the files. Each is first written as a hidden draft, and the one
that it replaces is kept under a hidden name. The restore counts from the moment at which the
mapping is replaced or, if its text stays the same, at which the journal is renamed. After a power
cut, the next start reads the journal, and goes forward or back.
"""

import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from gateway.editing.errors import EditError
from gateway.editing.file import read_version
from gateway.state.file import sync_folder, write_atomically

log = logging.getLogger(__name__)


class Journal(BaseModel):
    """What a restore is about to do."""

    digest: str | None
    """That of the new mapping, unless it equals the old one."""
    existed: dict[Path, bool]
    """The files that are swapped before the new mapping is tried, and whether each was there."""
    live: list[Path]
    """The files that the running gateway will write itself. Only a start swaps their drafts in."""


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.restoring")


def _replaced(path: Path) -> Path:
    return path.with_name(f".{path.name}.replaced")


class Transaction:
    """One restore's changes to the disk. Its methods raise `OSError`."""

    def __init__(self, mapping: Path, journal: Journal) -> None:
        self._mapping, self._journal = mapping, journal
        self._open, self._committed = _journal_paths(mapping)

    def begin(self) -> None:
        self._committed.unlink(missing_ok=True)  # an earlier restore's, which would vouch for this
        write_atomically(self._open, self._journal.model_dump_json().encode())

    def swap_in(self) -> None:
        """Call it once every draft is written and synced."""
        _sync_folders(self._journal.live)
        for path, existed in self._journal.existed.items():
            if existed:
                path.replace(_replaced(path))
                sync_folder(path.parent)
            draft_of(path).replace(path)
        _sync_folders(self._journal.existed)

    def commit(self) -> None:
        self._open.replace(self._committed)
        sync_folder(self._open.parent)

    def resolve(self) -> bool:
        """Goes forward if the restore has come to count, and back if not. Returns which."""
        if counts := self._committed.exists() or self._has_new_mapping():
            self._swap_in_live()
        else:
            self._roll_back()
        self.clean_up()
        return counts

    def _has_new_mapping(self) -> bool:
        try:
            return read_version(self._mapping).digest == self._journal.digest
        except EditError:
            return False

    def _swap_in_live(self) -> None:
        for path in self._journal.live:
            with suppress(FileNotFoundError):
                draft_of(path).replace(path)
        _sync_folders(self._journal.live)

    def _roll_back(self) -> None:
        for path, existed in self._journal.existed.items():
            with suppress(FileNotFoundError, NotADirectoryError):
                if existed:
                    _replaced(path).replace(path)
                else:
                    path.unlink()
        _sync_folders(self._journal.existed)

    def clean_up(self) -> None:
        paths = [*self._journal.existed, *self._journal.live]
        for leftover in (*map(draft_of, paths), *map(_replaced, paths)):
            if os.path.lexists(leftover):
                leftover.unlink()
        _sync_folders(paths)
        for journal in self._open, self._committed:
            journal.unlink(missing_ok=True)
        sync_folder(self._open.parent)


def finish_restore(mapping: Path) -> None:
    """Completes or undoes a restore that was cut short. Call it before the mapping is read."""
    for path in filter(os.path.lexists, _journal_paths(mapping)):
        try:
            counts = Transaction(mapping, Journal.model_validate_json(path.read_bytes())).resolve()
            log.warning(
                "A restore was cut short, and is now %s", "complete" if counts else "undone"
            )
        except (OSError, ValueError) as error:
            log.error("A restore was cut short, and %s cannot be followed: %s", path, error)


def _journal_paths(mapping: Path) -> tuple[Path, Path]:
    real = Path(os.path.realpath(mapping))
    return real.with_name(f".{real.name}.restore"), real.with_name(f".{real.name}.restored")


def _sync_folders(paths: Iterable[Path]) -> None:
    for folder in {each.parent for each in paths}:
        if folder.is_dir():
            sync_folder(folder)
