"""Has the gateway go before other programs while they crowd its core.

With no idle core to move to, a frame would wait for the end of their time slice.
Going first has a price too: a sender on the same machine is interrupted at every packet. So the
gateway does it only while it must.
"""

import asyncio
import math
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil

_FIRST = -20
"""The best nice level. It takes root, systemd's `LimitNICE`, or `ulimit -e`."""
_CROWDED = 0.08
"""The share of the core that others may take."""
_LOOK_S, _HOLD_S = 1.0, 30.0


class Crowding:
    """The rule. Its readings are the seconds that other programs have had of each core."""

    def __init__(self, others_s: Sequence[float], now: float) -> None:
        self._reading, self._crowded_at = (others_s, now), -math.inf

    def is_crowded(self, core: int, others_s: Sequence[float], now: float) -> bool:
        (before_s, then), self._reading = self._reading, (others_s, now)
        if others_s[core] - before_s[core] > _CROWDED * (now - then):
            self._crowded_at = now
        return now - self._crowded_at < _HOLD_S


def may_go_first() -> bool:
    """Not on a single core, which must be shared, nor if we were started with `nice` to yield."""
    if sys.platform == "linux" and (os.cpu_count() or 1) > 1 and (usual := os.nice(0)) <= 0:
        with suppress(OSError, IndexError):
            _others_s()[_core()]
            os.setpriority(os.PRIO_PROCESS, 0, _FIRST)
            os.setpriority(os.PRIO_PROCESS, 0, usual)
            return True
    return False


async def go_first_when_crowded() -> None:
    usual = present = os.nice(0)
    crowding = Crowding(_others_s(), time.monotonic())
    while True:
        await asyncio.sleep(_LOOK_S)
        with suppress(OSError, IndexError, psutil.Error):  # such as too many open files
            is_crowded = crowding.is_crowded(_core(), _others_s(), time.monotonic())
            wanted = _FIRST if is_crowded else usual
            if wanted != present:
                _renice(wanted)
                present = wanted


def _core() -> int:
    return min(os.sched_getaffinity(0))


def _others_s() -> list[float]:
    """For each core, were it ours. From idle time, which Linux measures: busy time is sampled."""
    not_ours_s = time.monotonic() - time.process_time()
    return [
        not_ours_s - (core.idle + core.iowait + core.irq + core.softirq + core.steal)
        for core in psutil.cpu_times(percpu=True)
    ]


def _renice(level: int) -> None:
    """Each thread has a level of its own. They share the GIL, so none may be left behind."""
    for thread in psutil.Process().threads():
        with suppress(ProcessLookupError):
            os.setpriority(os.PRIO_PROCESS, thread.id, level)
