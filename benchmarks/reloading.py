"""A show whose mapping is read again every second."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import contenders
from benchmarks.harness import Job, Running, measure
from benchmarks.report import Figure
from tests.support.console import repeating

JOB = Job(universes=32, seconds=20)


@contextmanager
def reloaded(job: Job, folder: Path) -> Iterator[Running]:
    with (
        contenders.gateway(job, folder) as running,
        repeating(lambda _: os.kill(running.pid, signal.SIGHUP), fps=1, seconds=60),
    ):
        yield running
    assert "Reloaded" in (folder / "log").read_text()


def run() -> Iterator[Figure]:
    result = measure(reloaded, JOB)
    yield Figure("whole frames, %", result.whole_percent, at_least=100)
    yield Figure("torn frames", result.torn_frames, at_most=0)
    yield Figure("99th percentile, ms", result.p99_ms)
