import os
import sys
from contextlib import suppress

import psutil
import pytest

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


@pytest.mark.parametrize("flags", [(), ("--any-core",)])
def test_every_thread_may_use_every_core(gateway, flags):
    usual = os.sched_getaffinity(0), os.SCHED_OTHER
    assert all(each == usual for each in threads(gateway(SHOW, *flags)))
