"""The threads that write to the buses.

There are as many threads as jobs, so a slow or hung bus holds up nothing else. But no thread
belongs to a job: the one that is awake goes on to the next, and another takes over only if it
blocks. A frame for many quick buses thus costs one thread switch, and not one for each.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import cache

from gateway.output.alarms import Alarms

Turn = Callable[[float], float | None]
"""Does what is due at this time. Returns when more will be, or None if the job is over."""

_NAP_S = 0.0002
_TIME_SLICE_S = 0.004
"""For the event loop and the pool alike, when both have more work than time."""


class WriterPool:
    __slots__ = ("_waiting", "_wakeup", "_yielded_at", "alarms")

    def __init__(self) -> None:
        self._waiting: deque[Job] = deque()
        self._wakeup = threading.Lock()  # unlocked means rung: the cheapest signal that Python has
        self._yielded_at = 0.0
        self.alarms = Alarms()

    def add_thread(self) -> None:
        """Adds a thread, which leaves again when a job ends in its hands."""
        threading.Thread(target=self._work, name="writer", daemon=True).start()

    def queue(self, job: "Job") -> None:
        self._waiting.append(job)
        if self._wakeup.locked():
            self._wake_a_thread()

    def yield_to_writers(self) -> None:
        """For an event loop that never sleeps, and so takes the GIL back before the pool can.

        It naps now and then even if no job waits, since one may be in the middle of its turn.
        """
        if self._waiting:
            _barrier().wait()
        elif time.monotonic() - self._yielded_at > _TIME_SLICE_S:
            time.sleep(_NAP_S)
        else:
            return
        self._yielded_at = time.monotonic()

    def _wake_a_thread(self) -> None:
        try:  # noqa: SIM105 (this runs for every frame, and suppress() costs ten times more)
            self._wakeup.release()
        except RuntimeError:  # another thread rang at the same moment
            pass

    def _work(self) -> None:
        waiting, wakeup, is_needed = self._waiting, self._wakeup, True
        while is_needed:
            if not waiting:
                wakeup.acquire()
                continue
            try:
                job = waiting.popleft()
            except IndexError:  # another thread was quicker
                continue
            if waiting and wakeup.locked():
                self._wake_a_thread()
            is_needed = job.take_turn()


_pool = WriterPool()
yield_to_writers = _pool.yield_to_writers


class Job:
    """Work that is done in turns, by one thread at a time."""

    __slots__ = ("_alarm_at", "_engaged", "_is_woken", "_turn")

    def __init__(self) -> None:
        self._turn: Turn | None = None
        self._engaged = threading.Lock()  # held unless the job waits to be rung
        self._engaged.acquire()
        self._is_woken = False
        self._alarm_at = math.inf

    def start(self, turn: Turn) -> None:
        self._turn = turn
        _pool.add_thread()
        _pool.queue(self)

    def wake(self) -> None:
        """Asks for a turn that begins after this call. Any thread may, and it never blocks."""
        self._is_woken = True
        if self._engaged.acquire(False):
            _pool.queue(self)

    def take_turn(self) -> bool:
        """For the pool. Says whether the job goes on."""
        assert self._turn
        self._is_woken = False
        if (due_at := self._turn(now := time.monotonic())) is None:
            self._turn = None  # it leads back to this job's owner, and a frozen cycle stays
            return False
        # Each frame puts the next resend off. The alarm stays, and is moved only once it goes off.
        if now < due_at < self._alarm_at:
            self._set_alarm(due_at)
        self._engaged.release()
        if self._is_woken or due_at <= now:
            self.wake()
        return True

    def _set_alarm(self, at: float) -> None:
        self._alarm_at = at
        _pool.alarms.set(at, self._on_alarm)

    def _on_alarm(self, at: float) -> None:
        if at == self._alarm_at:  # or else an earlier one has replaced it
            self._alarm_at = math.inf
            self.wake()


class _Barrier:
    """The event loop's own. As a job it brings a thread, so no bus can keep the loop waiting."""

    __slots__ = ("_job", "_reached")

    def __init__(self) -> None:
        self._reached = threading.Lock()  # unlocked means reached
        self._job = Job()
        self._job.start(self._turn)

    def wait(self) -> None:
        """Until every job that is queued has begun its turn, or for a shift at most."""
        self._reached.acquire(False)
        self._job.wake()
        self._reached.acquire(True, _TIME_SLICE_S)

    def _turn(self, _now: float) -> float:
        if self._reached.locked():
            self._reached.release()
        return math.inf


_barrier = cache(_Barrier)
