"""A thread that sends one controller's packets slowly, so that no other controller waits."""

import math
import threading
import time
from collections.abc import Callable

from hardware.network.mmsg import Datagram

_IDLE_S = 2.0
"""Longer than a keep-alive's pause, so that the thread ends only after its stream has."""


class SenderThread:
    """Sends datagrams with a gap between them. Every call needs `lock`, and `take` has it too.

    It asks for more only when it has sent all, so frames that come meanwhile replace each other.
    """

    def __init__(
        self,
        lock: threading.Lock,
        take: Callable[[], list[Datagram]],
        send: Callable[[Datagram], None],
    ) -> None:
        self._changed = threading.Condition(lock)
        self._take, self._send = take, send
        self._unsent: list[Datagram] = []
        self._gap_s = 0.0
        self._is_running = False
        self.is_busy = False

    def wake(self, unsent: list[Datagram], gap_s: float) -> None:
        """Has these datagrams sent, and then whatever `take` gives."""
        self._unsent += unsent
        self._gap_s, self.is_busy = gap_s, True
        self._changed.notify_all()
        if not self._is_running:
            threading.Thread(target=self._run, name="sender", daemon=True).start()
            self._is_running = True

    def wait_until_idle(self, timeout_s: float) -> None:
        self._changed.wait_for(lambda: not self.is_busy, timeout_s)

    def _run(self) -> None:
        sent_at = -math.inf
        while datagrams := self._next():
            for datagram in datagrams:
                if (wait_s := sent_at + self._gap_s - time.monotonic()) > 0:
                    time.sleep(wait_s)
                self._send(datagram)
                sent_at = time.monotonic()

    def _next(self) -> list[Datagram]:
        """Waits for datagrams. If none come, the thread counts as ended."""
        with self._changed:
            while not (datagrams := self._unsent or self._take()):
                self.is_busy = False
                self._changed.notify_all()
                if not self._changed.wait_for(lambda: self.is_busy, _IDLE_S):
                    self._is_running = False
                    break
            self._unsent = []
            return datagrams
