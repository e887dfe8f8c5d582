"""Moves the gateway to an idle core when it has to wait for its own.

Linux would do so at every wake-up, but not for threads that keep to one core. Nor does it move a
program that runs only briefly, such as a sender on this machine, whose frames would then lie
unread until it has finished.
"""

import asyncio
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from gateway.runtime.one_core import move_to

_LOOK_S, _CHOOSE_S = 1.0, 0.2
_WAITING_SHARE, _LEAST_WAIT_S = 0.25, 0.002
_IDLE_SHARE = 0.8


class Usage(NamedTuple):
    """A thread's time on a core, and in the queue for one."""

    ran_s: float
    waited_s: float


def is_held_up(before: Usage, after: Usage) -> bool:
    allowed_s = max(_WAITING_SHARE * (after.ran_s - before.ran_s), _LEAST_WAIT_S)
    return after.waited_s - before.waited_s > allowed_s


def idle_core(idle_shares: Sequence[float], others: set[int]) -> int | None:
    best = max(others, key=idle_shares.__getitem__, default=None)
    return best if best is not None and idle_shares[best] >= _IDLE_SHARE else None


async def dodge_other_programs(cores: set[int]) -> None:
    """For the event loop, once it has settled on one of these cores."""
    while True:
        before = _usage()
        await asyncio.sleep(_LOOK_S)
        if is_held_up(before, _usage()):
            with suppress(OSError, IndexError, psutil.Error):
                shares = await _idle_shares()
                if (core := idle_core(shares, cores - os.sched_getaffinity(0))) is not None:
                    move_to(core)


def _usage() -> Usage:
    with suppress(OSError, ValueError):
        ran_ns, waited_ns, _ = Path("/proc/thread-self/schedstat").read_bytes().split()
        return Usage(int(ran_ns) / 1e9, int(waited_ns) / 1e9)
    return Usage(0, 0)


async def _idle_shares() -> list[float]:
    before, began_at = psutil.cpu_times(percpu=True), time.monotonic()
    await asyncio.sleep(_CHOOSE_S)
    after, took_s = psutil.cpu_times(percpu=True), time.monotonic() - began_at
    return [(end.idle - start.idle) / took_s for start, end in zip(before, after, strict=False)]
