import os
import sys
from contextlib import suppress

import psutil
import pytest

from tests.support.waiting import eventually

SHOW = {"strips": {"s": {"part": "WS2812B", "pixels": 1, "output": {"type": "simulator"}}}}

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux, with two cores",
)


def threads(running):
    """The cores and the policy of each. Some end while they are asked."""
    found = []
    for thread in psutil.Process(running.pid).threads():
        with suppress(ProcessLookupError):
            found.append((os.sched_getaffinity(thread.id), os.sched_getscheduler(thread.id)))
    return found


def test_a_strip_shares_the_event_loops_core_and_workers_keep_the_rest(gateway):
    running = gateway(SHOW)
    assert len(os.sched_getaffinity(running.pid)) == 1
    eventually(lambda: (os.sched_getaffinity(running.pid), os.SCHED_BATCH) in threads(running))
    assert (os.sched_getaffinity(0), os.SCHED_OTHER) in threads(running)


def test_any_core_leaves_the_scheduling_alone(gateway):
    usual = os.sched_getaffinity(0), os.SCHED_OTHER
    assert all(each == usual for each in threads(gateway(SHOW, "--any-core")))
