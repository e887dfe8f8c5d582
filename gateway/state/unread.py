"""The entries of a state file that this release cannot read, and how they are reported."""

import logging
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hardware.problems import Key, printable

log = logging.getLogger(__name__)

_MOST_IN_A_FAULT = 10


@dataclass(frozen=True)
class Unread:
    """A value in a state file that does not fit the model, and so has no effect."""

    key: Key
    """Where it was when the file was read, such as ("looks", "cove", "effect")."""
    cause: str
    value: Any = field(compare=False)

    def is_within(self, key: Key) -> bool:
        return tuple(map(as_name, self.key[: len(key)])) == key

    def describe(self, file: Path) -> str:
        entry = ".".join(map(str, self.key))
        return printable(f"{file}: {entry} is kept, but has no effect: {self.cause}")


def as_name(key: str | int) -> str | int:
    """A key of the file as a model has it, which trims and normalises names."""
    return unicodedata.normalize("NFC", key.strip()) if isinstance(key, str) else key


class UnreadReport:
    """Logs each description of an unread entry once, and sums them up for the status."""

    def __init__(self) -> None:
        self._lines: Sequence[str] = ()

    def update(self, lines: Sequence[str]) -> None:
        known, self._lines = set(self._lines), lines
        for line in lines:
            if line not in known:
                log.warning("%s", line)

    def fault(self) -> str:
        more = len(self._lines) - _MOST_IN_A_FAULT
        return "; ".join([*self._lines[:_MOST_IN_A_FAULT], *[f"and {more} more"] * (more > 0)])
