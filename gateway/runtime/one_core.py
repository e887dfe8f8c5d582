"""Keeps the event loop and the crew on one core.

The GIL lets only one of them run at a time. Spread over cores, they wake each other only to wait
for it, and pass every frame from cache to cache. On one core they simply take turns.
"""

import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil


def settle_on_this_core() -> set[int]:
    """For the event loop's thread. Gives the cores that it had, which its worker threads keep."""
    if sys.platform == "linux":
        with suppress(OSError):
            cores = os.sched_getaffinity(0)
            workers = ThreadPoolExecutor(initializer=_use, initargs=(cores,))
            asyncio.get_running_loop().set_default_executor(workers)
            _use({psutil.Process().cpu_num()})
            return cores
    return set()


def thread_ids() -> list[int]:
    """psutil opens a file for each, and during a reload waits for the GIL at every one."""
    return [int(each.name) for each in Path("/proc/self/task").iterdir()]


def move_to(core: int) -> None:
    """Takes along every thread that keeps to one core."""
    for thread in thread_ids():
        with suppress(ProcessLookupError):
            if len(os.sched_getaffinity(thread)) == 1:
                os.sched_setaffinity(thread, {core})


def follow_the_event_loop() -> None:
    """For the crew and a reload. As batch threads, they let the loop that woke them finish."""
    if sys.platform == "linux":
        with suppress(OSError):
            _use(cores := os.sched_getaffinity(os.getpid()))
            if len(cores) == 1 and os.sched_getscheduler(0) == os.SCHED_OTHER:
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def _use(cores: set[int]) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(0, cores)
