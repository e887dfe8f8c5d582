"""Carries a recording's frames from the event loop to the disk, in a thread of its own."""

from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from gateway.protocols.fseq import Writer
from gateway.show.stored.folder import MAX_CLIP_BYTES, Folder
from gateway.show.stored.notes import ClipNote

_BACKLOG_BYTES = 32 << 20
_LOOK_AT_DISK_BYTES = 1 << 20


class RecordingWriter:
    """Queues a recording's frames, and writes them to an FSEQ file.

    Frames are numbered by the clock. For a number that is missing, the frame before repeats.
    """

    def __init__(
        self, folder: Folder, temporary: Path, note: ClipNote, step_ms: int, most_frames: int
    ) -> None:
        """Blocks. Raises `OSError`, or `ValueError` for what FSEQ cannot hold."""
        self._folder, channels = folder, note.recorded_channels
        self._file = temporary.open("wb")
        try:
            self.file_writer = Writer(self._file, channels, step_ms, most_frames)
            folder.stage(temporary, temporary.stem, note)  # now, while the disk has room
        except BaseException:
            folder.discard(temporary)
            with suppress(OSError):
                self._file.close()
            raise
        self._queue: SimpleQueue[tuple[int, bytes | None]] = SimpleQueue()
        self._most_waiting = max(_BACKLOG_BYTES // channels, 2)
        self._checked_at_size = 0

    def add(self, number: int, frame: bytes) -> None:
        """Queues a frame without waiting. While the disk is far behind, frames are left out."""
        if self._queue.qsize() < self._most_waiting:
            self._queue.put((number, frame))

    def end_at(self, frames: int) -> None:
        self._queue.put((frames, None))

    def run(self) -> str | None:
        """Writes until `end_at`, and blocks. If it has to end sooner, says why."""
        try:
            with self._file:
                why = self._write()
                self.file_writer.finish()
                return why
        except OSError as error:
            return f"the disk failed: {error.strerror}"

    def _write(self) -> str | None:
        last: bytes | None = None
        while True:
            number, frame = self._queue.get()
            fill = [last] * (number - self.file_writer.frames) if last else []
            for each in [*fill, frame] if frame else fill:
                self.file_writer.write(each)
                if why := self._limit():
                    return why
            if not (last := frame):
                return None

    def _limit(self) -> str | None:
        if (size := self.file_writer.size) < self._checked_at_size + _LOOK_AT_DISK_BYTES:
            return None
        self._checked_at_size = size
        if size >= MAX_CLIP_BYTES - (16 << 20):  # so that it can still be uploaded elsewhere
            return f"a clip may take {MAX_CLIP_BYTES >> 30} GiB"
        return "the disk is nearly full" if self._folder.room() <= 0 else None
