"""512 universes at 44 fps, on the one core that the gateway keeps to."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import contenders
from benchmarks.harness import Job, measure, rss_mib
from benchmarks.report import Figure

JOB = Job(universes=512, seconds=10)
SOAK_MINUTES = 10
_STRETCH_S = 5


def run() -> Iterator[Figure]:
    result = measure(contenders.gateway, JOB)
    yield Figure("whole frames, %", result.whole_percent, at_least=99)
    yield Figure("median latency, ms", result.p50_ms)
    yield Figure("CPU, %", result.cpu_percent)
    yield Figure("memory, MiB", result.rss_mib, at_most=120)


def soak() -> Iterator[Figure]:
    frames, memory_mib = int(_STRETCH_S * JOB.fps), []
    with tempfile.TemporaryDirectory() as folder, contenders.gateway(JOB, Path(folder)) as running:
        for stretch in range(SOAK_MINUTES * 60 // _STRETCH_S + 1):
            JOB.sender(JOB, range(stretch * frames, (stretch + 1) * frames))
            memory_mib.append(rss_mib(running.pid))
            for device in running.devices:
                assert device.path.stat().st_size, "a strip has stopped"
                os.truncate(device.path, 0)
    yield Figure("memory after the first seconds, MiB", memory_mib[0])
    yield Figure(f"memory after {SOAK_MINUTES} more minutes, MiB", memory_mib[-1], at_most=120)
    yield Figure("the highest over the first", max(memory_mib) / memory_mib[0], at_most=1.02)
