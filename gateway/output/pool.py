"""The thread pool that writes to the buses.

There are as many threads as jobs, so a slow or hung bus holds up nothing else. But no thread
belongs to a job: one that has written to a quick bus goes on to the next job in the queue.
"""

import math
import threading
import time
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue

from gateway.output.alarms import Alarms

Turn = Callable[[float], float | None]
"""Does what is due at this time. Returns when more will be, or None if the job is over."""

_LONGEST_WAIT_S = 0.02
"""For `wait_for_writers`. It is about what a frame for 256 buses takes."""


class WriterPool:
    """A thread pool that runs the jobs in its queue, with one thread for each job that exists."""

    def __init__(self) -> None:
        self.queue: SimpleQueue[Job] = SimpleQueue()
        self.alarms = Alarms()

    def add_thread(self) -> None:
        """Adds a thread, which exits once it has run some job's last turn."""
        threading.Thread(target=self._work, name="writer", daemon=True).start()

    def _work(self) -> None:
        while self.queue.get().take_turn():
            pass


_pool = WriterPool()


class Job:
    """A function that the pool calls when it is woken or due, in one thread at a time."""

    def __init__(self) -> None:
        self._turn: Turn | None = None
        self._lock = threading.Lock()
        self._is_idle = False  # started, and neither queued nor running
        self._is_woken = False
        self._alarm_at = math.inf

    def start(self, turn: Turn) -> None:
        self._turn = turn
        _pool.add_thread()
        _pool.queue.put(self)

    def wake(self) -> None:
        """Asks for a turn that begins after this call. Any thread may, and it never blocks."""
        with self._lock:
            self._is_woken = True
            if self._is_idle:
                self._is_idle = False
                _pool.queue.put(self)

    def take_turn(self) -> bool:
        """Calls the function, in one of the pool's threads. Says whether the job goes on."""
        assert self._turn
        self._is_woken = False
        if (due_at := self._turn(now := time.monotonic())) is None:
            self._turn = None  # it leads back to this job's owner, and a frozen cycle stays
            return False
        # Each frame puts the next resend off. The alarm stays, and is moved only once it goes off.
        if now < due_at < self._alarm_at:
            self._set_alarm(due_at)
        with self._lock:
            if self._is_woken or due_at <= now:
                _pool.queue.put(self)
            else:
                self._is_idle = True
        return True

    def _set_alarm(self, at: float) -> None:
        self._alarm_at = at
        _pool.alarms.set(at, self._on_alarm)

    def _on_alarm(self, at: float) -> None:
        if at == self._alarm_at:  # or else an earlier one has replaced it
            self._alarm_at = math.inf
            self.wake()


class _Barrier:
    """A job that joins the end of the queue, and signals when its turn comes.

    Like any job it adds a thread, so no hung bus can keep it waiting.
    """

    def __init__(self) -> None:
        self._reached = threading.Event()
        self._job = Job()
        self._job.start(self._turn)

    def wait(self) -> None:
        self._reached.clear()
        self._job.wake()
        self._reached.wait(_LONGEST_WAIT_S)

    def _turn(self, _now: float) -> float:
        self._reached.set()
        return math.inf


_barrier = cache(_Barrier)


def wait_for_writers() -> None:
    """Blocks until every queued job has started, which never takes a bus's wire time.

    An event loop with more packets than time would otherwise keep the GIL from the writers, and
    render frames that they never get to send. That doubles the lag in the `overload` benchmark.
    """
    if not _pool.queue.empty():
        _barrier().wait()
