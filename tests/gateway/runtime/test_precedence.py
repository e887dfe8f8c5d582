import os
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from gateway.runtime import precedence
from gateway.runtime.precedence import may_go_first
from tests.support.waiting import eventually

SHOW = {"strips": {"s": {"part": "WS2812B", "pixels": 1, "output": {"type": "simulator"}}}}


def test_a_core_is_crowded_by_a_busy_second_and_stays_so_for_a_while(monkeypatch):
    monkeypatch.setattr(precedence, "_renice", lambda level: changes.append((now, level)))
    rule, changes = precedence.Precedence(), []
    for now in range(1, 60):
        rule.follow(0.5 if now == 10 else 0.03, now)
    assert changes == [(10, -20), (40, os.nice(0))]


def test_whoever_starts_it_with_nice_wants_it_to_yield(monkeypatch):
    monkeypatch.setattr(os, "nice", lambda _: 5)
    assert not may_go_first()


def test_every_thread_goes_before_a_busy_program_on_its_core(gateway):
    if os.cpu_count() < 2 or not may_go_first():
        pytest.skip("needs root on Linux, and two cores")
    running = gateway(SHOW)

    def levels():
        os.sched_setaffinity(neighbour.pid, os.sched_getaffinity(running.pid))  # It may dodge.
        with suppress(ProcessLookupError):  # a thread has just ended
            threads = psutil.Process(running.pid).threads()
            return {os.getpriority(os.PRIO_PROCESS, each.id) for each in threads}

    busy = "import time\nend = time.monotonic() + 20\nwhile time.monotonic() < end: pass"
    with subprocess.Popen([sys.executable, "-c", busy]) as neighbour:
        try:
            eventually(lambda: levels() == {-20})
        finally:
            neighbour.kill()
