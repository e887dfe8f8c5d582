"""What is known of the clips' files, so that the event loop never has to ask the disk."""

import os
import stat
from collections.abc import Container
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from gateway.protocols.fseq import FseqError, Header, Reader

_CHECKED_BYTES = 4 << 20
"""How much of a file is unpacked to judge it. Damage further in shows when it is played."""

Stamp = tuple[int, int, int]
"""A file's inode, size and time, which change when the file does."""


@dataclass(frozen=True)
class ClipInfo:
    """A clip file's length and channels, or why it cannot be played."""

    seconds: float = 0
    ranges: tuple[range, ...] = ()
    """The channels that it holds, from 0."""
    fault: str | None = None
    """Why it cannot be played, in words that follow its name."""
    cure: str = ""
    stamp: Stamp | None = field(default=None, compare=False)
    """None if the file could not be read, which may pass without any change to it."""

    @classmethod
    def of(cls, header: Header, stamp: Stamp | None) -> "ClipInfo":
        return cls(header.seconds, header.ranges, stamp=stamp)

    @classmethod
    def of_failure(cls, error: FseqError | OSError, stamp: Stamp | None) -> "ClipInfo":
        if isinstance(error, FseqError):
            return cls(fault=str(error), cure="Export or copy it again.", stamp=stamp)
        return cls(fault=f"cannot be read: {error.strerror}", cure="Check the path and its rights.")

    def refusal(self, clip: str, path: Path) -> str:
        return f'clip "{clip}" cannot be played, because {path.name} {self.fault}'


def open_clip(path: Path) -> tuple[BinaryIO, Stamp]:
    """Opens a clip's file. Raises `OSError` or `FseqError`.

    A pipe is refused, since reading it could wait for ever.
    """
    file = open(path, "rb", 0, opener=lambda at, flags: os.open(at, flags | os.O_NONBLOCK))  # noqa: SIM115
    status = os.fstat(file.fileno())
    if not stat.S_ISREG(status.st_mode):
        file.close()
        raise FseqError("is not an FSEQ file")
    return file, (status.st_ino, status.st_size, status.st_mtime_ns)


def examine(
    path: Path, known: ClipInfo | None = None, most_bytes: int = _CHECKED_BYTES
) -> ClipInfo:
    """Reads and checks a file, or returns what is `known` if it has not changed. It blocks."""
    stamp = None
    try:
        file, stamp = open_clip(path)
        with file:
            if known and known.stamp == stamp:
                return known
            reader = Reader(file, range(0))
            reader.verify(most_bytes)
            return ClipInfo.of(reader.header, stamp)
    except (FseqError, OSError) as error:
        return ClipInfo.of_failure(error, stamp)


class ClipInfoCache(dict[Path, ClipInfo]):
    """The `ClipInfo` of each file that has been examined. Any thread may add to it."""

    has_news = False
    """Whether a file has been examined since the players last cleared this."""

    def __setitem__(self, path: Path, info: ClipInfo) -> None:
        super().__setitem__(path, info)
        self.has_news = True

    def look_at(self, paths: list[Path]) -> None:
        """Examines the files, and keeps the results. It blocks."""
        for path in paths:
            self[path] = examine(path, self.get(path))

    def keep_only(self, paths: Container[Path]) -> None:
        for path in list(self):
            if path not in paths:
                del self[path]

    def is_faulty(self, path: Path) -> bool:
        return (info := self.get(path)) is not None and info.fault is not None
