"""A versioned JSON file in the state folder. Whatever has not been read is never replaced."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, Generic

from gateway.state.document import DamagedError, Document, parse
from gateway.state.model import State
from gateway.state.unread import Unread, as_name

log = logging.getLogger(__name__)


class StateFile(Generic[State]):
    """One state file on the disk. Reading and writing block."""

    def __init__(self, path: Path, model: type[State]) -> None:
        self.path = path
        self.state = model()
        """As last read or written."""
        self.unread: tuple[Unread, ...] = ()
        """The entries that do not fit the model. Each write keeps them, until they are replaced."""
        self.is_damaged = False
        self._model = model
        self._digest: bytes | None = None
        """Of the content last read or written, which may be too large to keep a copy of."""
        self._known: bytes | None = None
        """That content itself, only while any of it is unread."""
        self._document = Document(self.state)
        self._discarded: set[Unread] = set()
        self._stamp: object = None
        """What `_stamp_of` gave for the file that `state` came from, or went to."""

    @property
    def problems(self) -> list[str]:
        return [each.describe(self.path) for each in self.unread]

    @property
    def has_discards(self) -> bool:
        """Whether even an unchanged state would now change the file."""
        return any(each in self._discarded for each in self.unread)

    @property
    def is_current(self) -> bool:
        """Whether reading the file afresh would give the same."""
        return not self.has_discards and self._stamp == _stamp_of(self.path)

    def unread_names(self, collection: str) -> list[str]:
        """The names in a collection under which anything is unread."""
        keys = (each.key for each in self.unread if len(each.key) > 1)
        return [str(as_name(key[1])) for key in keys if key[0] == collection]

    def discard(self, *key: str | int) -> None:
        """Has the next write drop what is unread at or under a key that a client has set.

        A value other than the default replaces an unread one in its place without this.
        """
        self._discarded.update(each for each in self.unread if each.is_within(key))

    def moved_to(self, path: Path) -> "StateFile[State]":
        """The same file in another folder, still to be written, with the same unread entries."""
        moved = StateFile(path, self._model)
        moved.unread, moved._document = self.unread, self._document
        moved._discarded = set(self._discarded)
        return moved

    def read(self) -> State:
        """Changes no file, and never fails: the show starts plain rather than not at all."""
        self._stamp = _stamp_of(self.path)
        try:
            if (content := self._content()) is not None:
                self._adopt(parse(content, self._model), content)
                self.state = self._document.state
        except OSError as error:
            self._stamp = None
            log.warning("Cannot read %s: %s. It is left as it is", self.path, error.strerror)
        except DamagedError:
            self.is_damaged = True
        return self.state

    def set_aside_if_damaged(self) -> None:
        try:
            if self.is_damaged:
                self._copy_if_foreign()
        except OSError as error:
            log.warning("%s is damaged, and cannot be set aside: %s", self.path, error.strerror)

    def write(self, state: State, merge: Callable[[State], State] | None = None) -> None:
        """Replaces the file. Raises `OSError`, also if one is there that cannot be opened.

        A file that has appeared or changed since the last read is first kept under another name.
        `merge` is then given its state, and returns what to write instead.
        """
        if (found := self._copy_if_foreign()) is not None and merge:
            state = merge(found)
        keep = [each for each in self.unread if each not in self._discarded]
        content, kept = self._document.dump(state, keep) if keep else (None, ())
        self._copy_if_displaced(state, set(self.unread).difference(kept))
        digest = hashlib.sha256()
        with replacing(self.path) as file:
            for piece in [content] if content else state.json_pieces():
                file.write(piece)
                digest.update(piece)
        self.state, self.unread, self._digest = state, kept, digest.digest()
        self._known = content if kept else None
        self._stamp = _stamp_of(self.path)

    def _content(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _adopt(self, document: Document[State], content: bytes) -> None:
        self._document, self._discarded = document, set()
        self.unread, self._known = document.unread, content if document.unread else None
        self._digest = hashlib.sha256(content).digest()

    def _is_foreign(self) -> bool:
        try:
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").digest() != self._digest
        except (FileNotFoundError, NotADirectoryError):
            return False

    def _copy_if_foreign(self) -> State | None:
        """Keeps a file that this run has neither read nor written, and returns its state."""
        content, self.is_damaged = self._content() if self._is_foreign() else None, False
        if content is None:
            return None
        self._stamp = None
        try:
            found = parse(content, self._model)
        except DamagedError:
            self.path.rename(aside := self._free_name("damaged"))
            log.warning(
                "%s is damaged or from a newer release, and is kept as %s", self.path, aside.name
            )
            return None
        write_atomically(aside := self._free_name("found"), content)
        self._adopt(found, content)
        log.warning("%s was not written by this run, and is kept as %s", self.path, aside.name)
        return found.state

    def _copy_if_displaced(self, state: State, dropped: set[Unread]) -> None:
        """Keeps the file if a whole collection is unread, and must make way for one new entry."""
        fields = dict(state)
        for name in (str(each.key[0]) for each in dropped if len(each.key) == 1):
            if self._known and isinstance(fields.get(name), dict | tuple):
                copies = self.path.parent.glob(f"{self.path.name}.damaged-*")
                if all(each.read_bytes() != self._known for each in copies):  # as after a retry
                    write_atomically(aside := self._free_name("damaged"), self._known)
                    log.warning("%s gets new %s, and is kept as %s", self.path, name, aside.name)

    def _free_name(self, why: str) -> Path:
        names = (self.path.with_name(f"{self.path.name}.{why}-{number}") for number in count(1))
        return next(name for name in names if not name.exists())


def _stamp_of(path: Path) -> tuple[int, ...]:
    """A value that changes when the file does."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Replaces a file with what the block writes. A power cut leaves the old or the new, whole.

    After an `OSError`, the old one is there.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{path.name.removesuffix('.json')}.new")
    try:
        with temporary.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError:
        with suppress(OSError):  # a part of a file would take the last of the disk's room
            temporary.unlink()
        raise
    sync_folder(path.parent)


def sync_folder(path: Path) -> None:
    """Makes a rename in the folder survive a power cut. It never fails, since the rename holds."""
    try:
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        log.warning("A power cut could undo the last change in %s: %s", path, error.strerror)


def read_file(path: Path, model: type[State]) -> StateFile[State]:
    file = StateFile(path, model)
    file.read()
    return file
