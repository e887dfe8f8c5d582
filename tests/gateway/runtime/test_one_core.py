import os
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from gateway.runtime.one_core import follow_the_event_loop
from tests.support.waiting import eventually

SHOW = {"strips": {"s": {"part": "WS2812B", "pixels": 1, "output": {"type": "simulator"}}}}

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux, with two cores",
)


def threads(running, setting=lambda thread: os.sched_getscheduler(thread)):
    """The cores of each, and its policy or another setting. Some end while they are asked."""
    found = []
    for thread in psutil.Process(running.pid).threads():
        with suppress(ProcessLookupError):
            found.append((os.sched_getaffinity(thread.id), setting(thread.id)))
    return found


def nice_of(thread):
    return os.getpriority(os.PRIO_PROCESS, thread)


def test_a_strip_shares_the_event_loops_core_and_workers_keep_the_rest(gateway):
    running = gateway(SHOW)
    core = os.sched_getaffinity(running.pid)
    assert len(core) == 1
    eventually(lambda: (core, os.SCHED_BATCH) in threads(running))
    assert (os.sched_getaffinity(0), os.SCHED_OTHER) in threads(running)


def test_any_core_leaves_the_scheduling_alone(gateway):
    usual = os.sched_getaffinity(0), os.SCHED_OTHER
    assert all(each == usual for each in threads(gateway(SHOW, "--any-core")))


@pytest.mark.parametrize("started_at", [0, 5])
def test_the_show_goes_before_other_programs_unless_it_was_told_to_yield(gateway, started_at):
    prefix = ["nice", f"-n{started_at}"]
    best = subprocess.run(["nice", "-n-40", "nice"], capture_output=True, check=True).stdout
    running = gateway(SHOW, prefix=prefix)
    given = min(os.nice(0) + started_at, 19)
    show = -20 if int(best) == -20 and given <= 0 else given
    assert nice_of(running.pid) == show
    assert (os.sched_getaffinity(0), given) in threads(running, nice_of)


def test_the_crew_goes_first_with_the_event_loop_and_a_reload_does_not(monkeypatch):
    asked = []
    monkeypatch.setattr(os, "sched_setscheduler", lambda *_: None)
    monkeypatch.setattr(os, "getpriority", lambda *_: -20)
    monkeypatch.setattr(os, "setpriority", lambda _, __, nice: asked.append(nice))
    follow_the_event_loop()
    follow_the_event_loop(in_spare_time=True)
    assert asked == [-20, 0]
