"""Tells systemd how the service is doing, as sd_notify(3) describes. Elsewhere it does nothing."""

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
    def __init__(self) -> None:
        timeout_us = os.environ.get("WATCHDOG_USEC", "")
        self.interval_s = int(timeout_us) / 4e6 if timeout_us.isdecimal() else math.inf
        self._fed_at = float("-inf")

    def feed(self, now: float) -> None:
        if self.interval_s < math.inf and now - self._fed_at >= self.interval_s:
            self._fed_at = now
            notify("WATCHDOG=1")
