"""Looks each second at what other programs take of the cores, and gets out of their way.

Linux would wake the gateway on an idle core, were it not kept to one. Nor does it move a program
that runs only briefly, such as a sender on this machine, whose frames would then lie unread until
it had finished.
"""

import asyncio
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from gateway.runtime.one_core import move_to
from gateway.runtime.precedence import Precedence, may_go_first

_LOOK_S = 1.0
_WAITING_SHARE, _LEAST_WAIT_S = 0.3, 0.002
"""The event loop is held up if it waits for its core this long beside its work, and in all."""
_IDLE = 0.8


class Usage(NamedTuple):
    """Running totals, or what was added to them between two looks."""

    elapsed_s: float
    ours_s: float
    loop_ran_s: float
    loop_waited_s: float
    unused_s: list[float]
    """For each core. Linux measures idle time, where busy time is only sampled."""

    def since(self, before: "Usage") -> "Usage":
        return Usage(
            self.elapsed_s - before.elapsed_s,
            self.ours_s - before.ours_s,
            self.loop_ran_s - before.loop_ran_s,
            self.loop_waited_s - before.loop_waited_s,
            [now - then for now, then in zip(self.unused_s, before.unused_s, strict=False)],
        )


def best_core(usage: Usage, present: int, cores: set[int]) -> int:
    """It goes by the wait, since idle time is too coarse to show a brief neighbour."""
    if usage.loop_waited_s <= max(_WAITING_SHARE * usage.loop_ran_s, _LEAST_WAIT_S):
        return present
    idle = [core for core in cores - {present} if usage.unused_s[core] > _IDLE * usage.elapsed_s]
    return max(idle, key=usage.unused_s.__getitem__, default=present)


async def mind_the_neighbours(cores: set[int]) -> None:
    """For the event loop, once it has settled on one of these cores."""
    precedence, total = Precedence() if may_go_first() else None, None
    while True:
        with suppress(OSError, IndexError):  # such as too many open files
            before, total = total, _usage()
            if before:
                usage, core = total.since(before), min(os.sched_getaffinity(0))
                if precedence:
                    others_s = usage.elapsed_s - usage.unused_s[core] - usage.ours_s
                    precedence.follow(others_s / usage.elapsed_s, total.elapsed_s)
                if (best := best_core(usage, core, cores)) != core:
                    move_to(best)
        await asyncio.sleep(_LOOK_S)


def _usage() -> Usage:
    ran_ns = waited_ns = 0
    with suppress(FileNotFoundError):  # a kernel may be built without it
        ran_ns, waited_ns, _ = map(int, Path("/proc/thread-self/schedstat").read_bytes().split())
    unused_s = [
        core.idle + core.iowait + core.irq + core.softirq + core.steal
        for core in psutil.cpu_times(percpu=True)
    ]
    return Usage(time.monotonic(), time.process_time(), ran_ns / 1e9, waited_ns / 1e9, unused_s)
