"""Has the gateway go before other programs while they crowd its core.

Kept to one core, it cannot dodge them, and a frame would wait for the end of their time slice.
Going first has a price too: a sender on the same machine is interrupted at every packet. So the
gateway does it only while it must.
"""

import asyncio
import math
import os
import sys
import time
from contextlib import suppress

import psutil

_FIRST = -20
"""The best nice level. It takes root, systemd's `LimitNICE`, or `ulimit -e`."""
_CROWDED = 0.08
"""The share of the core that others may take."""
_LOOK_S, _HOLD_S = 1.0, 30.0


class Crowding:
    """The rule. Its readings are the seconds that other programs have had of the core."""

    def __init__(self, others_s: float, now: float) -> None:
        self._reading, self._crowded_at = (others_s, now), -math.inf

    def is_crowded(self, others_s: float, now: float) -> bool:
        (before_s, then), self._reading = self._reading, (others_s, now)
        if others_s - before_s > _CROWDED * (now - then):
            self._crowded_at = now
        return now - self._crowded_at < _HOLD_S


def may_go_first() -> bool:
    """Not on a single core, which must be shared, nor if we were started with `nice` to yield."""
    if sys.platform == "linux" and (os.cpu_count() or 1) > 1 and (usual := os.nice(0)) <= 0:
        with suppress(OSError, IndexError):
            _others_s()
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
            wanted = _FIRST if crowding.is_crowded(_others_s(), time.monotonic()) else usual
            if wanted != present:
                _renice(wanted)
                present = wanted


def _others_s() -> float:
    """From the core's idle time, which Linux measures. Its busy time is only sampled."""
    core = psutil.cpu_times(percpu=True)[min(os.sched_getaffinity(0))]
    unused_s = core.idle + core.iowait + core.irq + core.softirq + core.steal
    return time.monotonic() - unused_s - time.process_time()


def _renice(level: int) -> None:
    """Each thread has a level of its own. They share the GIL, so none may be left behind."""
    for thread in psutil.Process().threads():
        with suppress(ProcessLookupError):
            os.setpriority(os.PRIO_PROCESS, thread.id, level)
