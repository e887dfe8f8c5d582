"""The thread pool that writes to the buses.

There are as many threads as jobs, so a slow or hung bus holds up nothing else. But no thread
belongs to a job: one that has written to a quick bus goes on to the next job in the queue.
"""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from gateway.output.alarms import Alarms

Turn = Callable[[float], float | None]
"""Does what is due at this time. Returns when more will be, or None if the job is over."""

_BACKLOG_S, _LONGEST_WAIT_S = 0.001, 0.02
"""For `wait_for_writers`. The longer is about what a frame for 256 buses takes."""


class WriterPool:
    """A thread pool that runs the jobs in its queue, with one thread for each job that exists.

    A switch of threads costs more than most turns. So only one thread is being woken at a time,
    which is the one that rested last, and it wakes the next only if it leaves jobs in the queue.
    """

    def __init__(self) -> None:
        self.alarms = Alarms()
        self._lock = threading.Lock()
        self._queue: deque[Job] = deque()
        self._resting: list[threading.Lock] = []
        """For each thread that has no job, the lock that it waits for."""
        self._is_waking = False
        self._filled_at = -math.inf
        """When the queue last ceased to be empty."""
        self._emptied: threading.Lock | None = None
        """A lock that somebody waits for, to be released with the last job in the queue."""

    def add_thread(self) -> None:
        """Adds a thread, which exits once it has run some job's last turn."""
        threading.Thread(target=self._work, name="writer", daemon=True).start()

    def put(self, job: Job) -> None:
        with self._lock:
            if not self._queue:
                self._filled_at = time.monotonic()
            self._queue.append(job)
            self._wake_a_thread()

    def wait_if_behind(self) -> None:
        """Blocks until the queue is empty, if jobs have been waiting in it for a while."""
        with self._lock:
            if not self._queue or time.monotonic() - self._filled_at < _BACKLOG_S:
                return
            self._emptied = emptied = _held_lock()
        emptied.acquire(timeout=_LONGEST_WAIT_S)

    def _wake_a_thread(self) -> None:
        if self._resting and not self._is_waking:
            self._is_waking = True
            self._resting.pop().release()

    def _work(self) -> None:
        wakeup = _held_lock()
        while self._next_job(wakeup).take_turn():
            pass

    def _next_job(self, wakeup: threading.Lock) -> Job:
        with self._lock:
            while not self._queue:
                self._resting.append(wakeup)
                self._lock.release()
                wakeup.acquire()
                self._lock.acquire()
                self._is_waking = False
            job = self._queue.popleft()
            if self._queue:
                self._wake_a_thread()
            elif self._emptied:
                self._emptied.release()
                self._emptied = None
            return job


def _held_lock() -> threading.Lock:
    lock = threading.Lock()
    lock.acquire()
    return lock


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
        _pool.put(self)

    def wake(self) -> None:
        """Asks for a turn that begins after this call. Any thread may, and it never blocks."""
        with self._lock:
            self._is_woken = True
            if self._is_idle:
                self._is_idle = False
                _pool.put(self)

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
                _pool.put(self)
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


def wait_for_writers() -> None:
    """Blocks until a backlog of jobs has started, which never takes a bus's wire time.

    An event loop with more packets than time would otherwise keep the GIL from the writers, and
    render frames that they never get to send. That doubles the lag in the `overload` benchmark.
    """
    _pool.wait_if_behind()
