"""Draws on the terminal from a thread, so that a slow, paused or closed one holds up nothing."""

import io
import os
import select
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

_MAX_WAITING_WRITES = 500
_LAST_WRITE_S = 0.5

_ERASE_BELOW, _ERASE_LINE = "\x1b[J", "\x1b[2K"
_BEGIN, _END = "\x1b[?25l\x1b[?7l", "\x1b[?7h\x1b[?25h"  # the cursor and line wrap, off and on


class Screen(io.TextIOBase):
    """A picture that is redrawn in place, and a text file whose lines scroll by above it.

    Between two writes the cursor rests above the picture and every mode is as it was. So a resize,
    Ctrl-Z or `kill -9` leaves nothing to mend.
    """

    def __init__(self, descriptor: int, encoding: str) -> None:
        self._descriptor = descriptor
        self._encoding = encoding
        self._lines: deque[str] = deque(maxlen=_MAX_WAITING_WRITES)
        self._unfinished = ""
        self._picture: Sequence[str] = ()
        self._changed = threading.Event()
        self._finishing = False
        self._thread = threading.Thread(target=self._run, name="screen", daemon=True)
        self._thread.start()

    @property
    def is_ready(self) -> bool:
        """Whether a new picture would be seen."""
        return self._thread.is_alive() and not self._changed.is_set()

    def draw(self, picture: Sequence[str]) -> None:
        if picture != self._picture:
            self._picture = picture
            self._changed.set()

    def write(self, text: str) -> int:
        lines, newline, self._unfinished = (self._unfinished + text).rpartition("\n")
        if newline:
            self._lines.append(lines)
            self._changed.set()
        return len(text)

    def finish(self) -> bool:
        """Erases the picture, and returns whether the terminal still takes writes."""
        self._picture, self._finishing = (), True
        self._changed.set()
        self._thread.join(_LAST_WRITE_S)
        return not self._thread.is_alive()

    def _run(self) -> None:
        is_last, has_picture = False, False
        with suppress(OSError):  # the terminal has gone
            while not is_last:
                self._changed.wait()
                self._changed.clear()
                is_last, picture = self._finishing, self._picture
                text = "".join(f"{self._lines.popleft()}\n" for _ in range(len(self._lines)))
                if has_picture and (text or not picture):
                    text = f"\r{_ERASE_BELOW}{text}"
                self._send(text + _in_place(picture))
                has_picture = bool(picture)

    def _send(self, text: str) -> None:
        # Not through sys.stdout: Python cannot exit while a blocked thread holds that file's lock.
        data = text.encode(self._encoding, "replace")
        while data:
            try:
                data = data[os.write(self._descriptor, data) :]
            except BlockingIOError:  # another program has left the terminal non-blocking
                select.select([], [self._descriptor], [])


def _in_place(picture: Sequence[str]) -> str:
    if not picture:
        return ""
    body = "".join(f"\r\n{_ERASE_LINE}{line}" for line in picture)
    return f"{_BEGIN}\r{_ERASE_LINE}{body}\r\n{_ERASE_BELOW}\x1b[{len(picture) + 1}A{_END}"


@contextmanager
def screen_on_stdout() -> Iterator[Screen]:
    """Opens a `Screen`. If the log goes to the same terminal, it passes through the screen."""
    screen, stderr = Screen(sys.stdout.fileno(), sys.stdout.encoding), sys.stderr
    if stderr and stderr.isatty() and os.path.sameopenfile(sys.stdout.fileno(), stderr.fileno()):
        sys.stderr = screen
    try:
        yield screen
    finally:
        if screen.finish():
            sys.stderr = stderr
