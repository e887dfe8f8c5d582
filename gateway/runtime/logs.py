"""Log lines that cannot flood a disk or steer a terminal."""

import json
import logging
import os
import queue
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from mappings.errors import printable

_LINES_PER_WINDOW = 10
_WINDOW_S = 60.0
_MAX_WAITING_LINES = 500
_LAST_WRITE_S = 1.0


@dataclass
class _Window:
    opened_at: float
    lines: int = 0


class RateLimit(logging.Filter):
    """Lets each place in the code log a few lines a minute, and then says how many it left out."""

    def __init__(self) -> None:
        super().__init__()
        self._windows: dict[tuple[str, int], _Window] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        return self.admits(record, time.monotonic())

    def admits(self, record: logging.LogRecord, now: float) -> bool:
        window = self._windows.setdefault((record.pathname, record.lineno), _Window(now))
        if now - window.opened_at >= _WINDOW_S:
            if (left_out := window.lines - _LINES_PER_WINDOW) > 0:
                record.msg, record.args = f"{record.getMessage()} ({left_out} more left out)", ()
            window.opened_at, window.lines = now, 0
        window.lines += 1
        return window.lines <= _LINES_PER_WINDOW


class TextFormat(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)-7s %(message)s", "%H:%M:%S")

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        return printable(super().formatMessage(record))


class JsonFormat(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line)


class _Stderr(logging.Handler):
    """Writes from a thread, so that a paused terminal or a full pipe cannot hold up the show."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: queue.Queue[bytes | threading.Event] = queue.Queue(_MAX_WAITING_LINES)
        threading.Thread(target=self._run, name="log", daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        line = f"{self.format(record)}\n"
        if sys.stderr is not sys.__stderr__:  # the terminal view, which has a thread of its own
            sys.stderr.write(line)
            return
        with suppress(queue.Full):
            self._waiting.put_nowait(line.encode(errors="backslashreplace"))

    def flush(self) -> None:
        with suppress(queue.Full):
            self._waiting.put_nowait(written := threading.Event())
            written.wait(_LAST_WRITE_S)

    def _run(self) -> None:
        while True:
            item = self._waiting.get()
            if isinstance(item, threading.Event):
                item.set()
                continue
            # Not through sys.stderr: Python cannot exit while a blocked thread holds its lock.
            with suppress(OSError):
                while item:
                    item = item[os.write(2, item) :]


def set_up(*, as_json: bool, verbose: bool) -> None:
    handler = _Stderr()
    handler.setFormatter(JsonFormat() if as_json else TextFormat())
    handler.addFilter(RateLimit())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for package in ("gateway", "hardware"):
        logging.getLogger(package).setLevel(logging.DEBUG if verbose else logging.INFO)
