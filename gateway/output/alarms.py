"""Timers for the writer pool. One thread runs them all, so no frame starts or stops a thread."""

import heapq
import threading
from collections.abc import Callable
from itertools import count
from time import monotonic

Callback = Callable[[float], None]
"""It is given the time that it was set for, and must not block."""


class Alarms:
    """Calls each callback at its time, in a thread that starts with the first alarm."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Callback]] = []
        self._order = count()
        self._changed = threading.Condition()
        self._is_running = False

    def set(self, at: float, callback: Callback) -> None:
        with self._changed:
            heapq.heappush(self._heap, (at, next(self._order), callback))
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._run, name="alarms", daemon=True).start()
            elif self._heap[0][0] == at:
                self._changed.notify()

    def _run(self) -> None:
        with self._changed:
            while True:
                if not self._heap:
                    self._changed.wait()
                elif (wait_s := self._heap[0][0] - monotonic()) > 0:
                    self._changed.wait(min(wait_s, threading.TIMEOUT_MAX))
                else:
                    at, _, callback = heapq.heappop(self._heap)
                    callback(at)
