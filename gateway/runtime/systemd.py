"""The service's side of systemd: notifications, the watchdog, and priorities in the journal.

sd_notify(3) and sd-daemon(3) describe them. Outside systemd, all of it does nothing.
"""

import logging
import math
import os
import socket

log = logging.getLogger(__name__)


def notify(state: str) -> None:
    if not (address := os.environ.get("NOTIFY_SOCKET")):
        return
    if address.startswith("@"):  # an abstract socket
        address = "\0" + address[1:]
    try:
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), address)
    except OSError as error:
        log.warning("Cannot notify systemd: %s", error.strerror)


class Watchdog:
    """Tells systemd that the process is alive, four times within each of its time-outs."""

    def __init__(self) -> None:
        timeout_us = os.environ.get("WATCHDOG_USEC", "")
        self.interval_s = int(timeout_us) / 4e6 if timeout_us.isdecimal() else math.inf
        self._fed_at = float("-inf")

    def feed(self, now: float) -> None:
        if self.interval_s < math.inf and now - self._fed_at >= self.interval_s:
            self._fed_at = now
            notify("WATCHDOG=1")


_PRIORITIES = {logging.CRITICAL: 2, logging.ERROR: 3, logging.WARNING: 4, logging.INFO: 6}
_DEBUG = 7


def is_journal_stderr() -> bool:
    """Whether stderr goes to the journal.

    JOURNAL_STREAM alone proves nothing: a process whose output is redirected inherits it too.
    """
    try:
        stderr = os.fstat(2)
    except OSError:
        return False
    return os.environ.get("JOURNAL_STREAM") == f"{stderr.st_dev}:{stderr.st_ino}"


def prioritised(text: str, level: int) -> str:
    """Puts the journal's priority before each line, since each becomes an entry of its own."""
    priority = next((each for least, each in _PRIORITIES.items() if level >= least), _DEBUG)
    return "\n".join(f"<{priority}>{line}" for line in text.split("\n"))
