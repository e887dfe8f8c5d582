"""Looks at what other programs take of the cores, and gets out of their way.

Linux would wake the gateway on an idle core, were it not kept to one. Nor does it move a program
that runs only briefly, such as a sender on this machine, whose frames would then lie unread until
it had finished.
"""

import math
import os
import time
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import psutil

from gateway.runtime.one_core import move_to
from gateway.runtime.precedence import Precedence, may_go_first

_GLANCE_S, _LOOK_S = 0.1, 1.0
"""A glance at the event loop's own wait is cheap. A look at all the cores is not."""
_WAITING_SHARE, _LEAST_WAIT_S = 0.3, 0.0007
"""The event loop is held up if it waits for its core this long beside its work, and in all."""
_IDLE = 0.8


class Usage(NamedTuple):
    """Running totals."""

    at: float
    ours_s: float
    unused_s: list[float]
    """For each core. Linux measures idle time, where busy time is only sampled."""


class LoopTimes(NamedTuple):
    """How long the event loop has run, and has waited for its core."""

    ran_s: float
    waited_s: float


class Neighbours:
    """For the event loop's thread, once it has settled on one of these cores."""

    def __init__(self, cores: set[int]) -> None:
        self._cores = cores
        self._precedence = Precedence() if may_go_first() else None
        self._usage: Usage | None = None
        self._idle_cores: list[int] = []
        """As of the last look, the idlest first. Each is good for one move, so moves stay rare."""
        self._times = LoopTimes(0, 0)

    def mind(self, now: float) -> float:
        """Returns when to do so again."""
        if len(self._cores) == 1 and not self._precedence:
            return math.inf
        with suppress(OSError, IndexError):  # such as too many open files
            if not self._usage or now - self._usage.at >= _LOOK_S:
                self._look(now)
            if self._is_held_up():
                self._move()
        return now + _GLANCE_S

    def _look(self, now: float) -> None:
        before, self._usage = self._usage, (usage := _usage(now))
        if not before:
            return
        elapsed_s = now - before.at
        pairs = zip(usage.unused_s, before.unused_s, strict=False)
        unused = [(later - earlier) / elapsed_s for later, earlier in pairs]
        idle = (core for core in self._cores if unused[core] > _IDLE)
        self._idle_cores = sorted(idle, key=unused.__getitem__, reverse=True)
        if self._precedence:
            ours = (usage.ours_s - before.ours_s) / elapsed_s
            self._precedence.follow(1 - unused[_present_core()] - ours, now)

    def _is_held_up(self) -> bool:
        """It goes by the wait, since idle time is too coarse to show a brief neighbour."""
        before, self._times = self._times, (times := _loop_times())
        ran_s, waited_s = times.ran_s - before.ran_s, times.waited_s - before.waited_s
        return waited_s > max(_WAITING_SHARE * ran_s, _LEAST_WAIT_S)

    def _move(self) -> None:
        present = _present_core()
        if others := [core for core in self._idle_cores if core != present]:
            self._idle_cores.remove(others[0])
            move_to(others[0])


def _present_core() -> int:
    return min(os.sched_getaffinity(0))


def _loop_times() -> LoopTimes:
    """Raises OSError on a kernel that is built without these counts."""
    ran_ns, waited_ns, _ = os.pread(_schedstat(), 64, 0).split()
    return LoopTimes(int(ran_ns) / 1e9, int(waited_ns) / 1e9)


@cache
def _schedstat() -> int:
    return os.open("/proc/thread-self/schedstat", os.O_RDONLY)


def _usage(now: float) -> Usage:
    unused_s = [
        core.idle + core.iowait + core.irq + core.softirq + core.steal
        for core in psutil.cpu_times(percpu=True)
    ]
    return Usage(now, time.process_time(), unused_s)
