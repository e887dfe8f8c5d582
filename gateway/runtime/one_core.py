"""Keeps the event loop and the crew's threads on one core.

The GIL lets only one of them run at a time. Spread over cores, they wake each other only to wait
for it, and pass every frame from cache to cache. On one core they simply take turns.

There they cannot dodge another program, so they ask to go before it. The other cores stay free.
"""

import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

_FIRST = -20
"""The best nice level. It takes root, systemd's `LimitNICE`, or `ulimit -e`."""


def settle_on_this_core() -> None:
    """For the event loop's thread. Its worker threads, which load and save, keep all the cores."""
    if sys.platform == "linux":
        with suppress(OSError):
            cores, nice = os.sched_getaffinity(0), os.nice(0)
            workers = ThreadPoolExecutor(initializer=_step_aside, initargs=(cores, nice))
            asyncio.get_running_loop().set_default_executor(workers)
            _use({psutil.Process().cpu_num()})
            # Whoever started us above 0 wants us to yield, and a single core must be shared.
            if nice <= 0 and (os.cpu_count() or 1) > 1:
                os.setpriority(os.PRIO_PROCESS, 0, _FIRST)


def follow_the_event_loop(*, in_spare_time: bool = False) -> None:
    """For the crew, and `in_spare_time` for a reload, which must not go before the show.

    As batch threads, they do not interrupt the loop that woke them. A thread starts with the nice
    level of whichever made it, so that is set too.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            _use(cores := os.sched_getaffinity(os.getpid()))
            if len(cores) == 1 and os.sched_getscheduler(0) == os.SCHED_OTHER:
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
            nice = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, 0, max(nice, 0) if in_spare_time else nice)


def _step_aside(cores: set[int], nice: int) -> None:
    _use(cores)
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, 0, nice)


def _use(cores: set[int]) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(0, cores)
