"""A versioned JSON file in the state folder. Whatever has not been read is never replaced."""

import logging
import os
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import BaseModel, ValidationError

log = logging.getLogger(__name__)

State = TypeVar("State", bound=BaseModel)


class StateFile(Generic[State]):
    """Its methods block. `model` has a default for each field, and a literal `version`."""

    def __init__(self, path: Path, model: type[State]) -> None:
        self.path = path
        self.state = model()
        """As last read or written."""
        self.is_damaged = False
        self._model = model
        self._known: bytes | None = None

    def read(self) -> State:
        """Changes no file, and never fails: the show starts plain rather than not at all."""
        try:
            if (content := self._content()) is not None:
                self.state, self._known = self._model.model_validate_json(content), content
        except OSError as error:
            log.warning("Cannot read %s: %s. It is left as it is", self.path, error.strerror)
        except ValidationError:
            self.is_damaged = True
        return self.state

    def set_aside_if_damaged(self) -> None:
        try:
            if self.is_damaged:
                self._keep_unread()
        except OSError as error:
            log.warning("%s is damaged, and cannot be set aside: %s", self.path, error.strerror)

    def write(self, state: State, merge: Callable[[State], State] | None = None) -> None:
        """Raises `OSError`, also if a file is there that cannot be read.

        A file that has appeared or changed since the last read is first kept under another name.
        `merge` is then given its state, and returns what to write instead.
        """
        if (found := self._keep_unread()) is not None and merge:
            state = merge(found)
        content = state.model_dump_json(indent=1).encode()
        write_atomically(self.path, content)
        self.state, self._known = state, content

    def _content(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _keep_unread(self) -> State | None:
        content, self.is_damaged = self._content(), False
        if content is None or content == self._known:
            return None
        try:
            found = self._model.model_validate_json(content)
        except ValidationError:
            self.path.rename(aside := self._free_name("damaged"))
            log.warning(
                "%s is damaged or from a newer release, and is kept as %s", self.path, aside.name
            )
            return None
        write_atomically(aside := self._free_name("found"), content)
        self._known = content
        log.warning("%s was not written by this run, and is kept as %s", self.path, aside.name)
        return found

    def _free_name(self, why: str) -> Path:
        names = (self.path.with_name(f"{self.path.name}.{why}-{number}") for number in count(1))
        return next(name for name in names if not name.exists())


def write_atomically(path: Path, content: bytes) -> None:
    """A power cut at any moment leaves the old file or the new one, whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_suffix(".new")
    with temporary.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    temporary.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
