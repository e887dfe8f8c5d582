"""Log lines that cannot flood a disk or steer a terminal."""

import json
import logging
import os
import queue
import sys
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime

from gateway.runtime import systemd
from gateway.runtime.log_limit import LINES_A_MINUTE, LogLimit, message_key
from hardware.problems import printable

log = logging.getLogger(__name__)

ALREADY_LIMITED = {"already_limited": True}
"""The `extra` of a record whose source keeps a `LogLimit` of its own."""

_ABOUT_THE_MAPPING = ("gateway.reload", "gateway.output.")
"""These loggers have a line for each mistake or strip. No sender can vary their text, so every
different line has a limit of its own."""
_MAX_MAPPING_LINES = 2000
_MAX_WAITING_LINES = 2 * _MAX_MAPPING_LINES
_LAST_WRITE_S = 1.0


class RateLimit(logging.Filter):
    """A log filter that gives each place in the code its own `LogLimit`."""

    def __init__(self) -> None:
        super().__init__()
        self._limits: dict[tuple[str, int], LogLimit] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        return hasattr(record, "already_limited") or self.admits(record, time.monotonic())

    def admits(self, record: logging.LogRecord, now: float) -> bool:
        place, text = (record.pathname, record.lineno), record.getMessage()
        verbatim = record.name.startswith(_ABOUT_THE_MAPPING)
        if place not in self._limits:
            limit = LogLimit(_MAX_MAPPING_LINES, of_each=LINES_A_MINUTE) if verbatim else LogLimit()
            self._limits[place] = limit
        line = self._limits[place].admit(text, hash(text) if verbatim else message_key(text), now)
        if line is not None:
            record.msg, record.args = line, ()
        return line is not None


class TextFormat(logging.Formatter):
    """Formats a record as text, with control characters made harmless."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)-7s %(message)s", "%H:%M:%S")

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        return printable(super().formatMessage(record))


class JsonFormat(logging.Formatter):
    """Formats a record as one line of JSON."""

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
        self._is_journal = systemd.is_journal_stderr()
        self._waiting: queue.Queue[bytes | threading.Event] = queue.Queue(_MAX_WAITING_LINES)
        threading.Thread(target=self._run, name="log", daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        text = self.format(record)
        if sys.stderr is not sys.__stderr__:  # the terminal view, which has a thread of its own
            sys.stderr.write(f"{text}\n")
            return
        if self._is_journal:
            text = systemd.prioritised(text, record.levelno)
        with suppress(queue.Full):
            self._waiting.put_nowait(f"{text}\n".encode(errors="backslashreplace"))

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
    if systemd.is_journal_stderr():  # what Python prints by itself would count as "info"
        logging.captureWarnings(True)
        sys.excepthook = lambda _kind, error, _trace: _log_crash(error)
        threading.excepthook = lambda crash: _log_crash(crash.exc_value)


def _log_crash(error: BaseException | None) -> None:
    log.critical("Crashed: %r", error, exc_info=error)
