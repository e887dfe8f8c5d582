"""The harness's job at 512 and at 1024 universes, and a soak of ten minutes at 512."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import Job, measure, rss_mib, send_frames
from benchmarks.report import Figure

JOB = Job(universes=512, seconds=10)
MOST_MIB = {512: 120, 1024: 160}
_STRETCH_S = 5


def run() -> Iterator[Figure]:
    for universes, most_mib in MOST_MIB.items():
        result = measure(contenders.gateway, replace(JOB, universes=universes))
        title = f"{universes} universes"
        yield Figure(f"{title}: whole frames, %", result.whole_percent, at_least=99)
        yield Figure(f"{title}: median latency, ms", result.p50_ms)
        yield Figure(f"{title}: 99th percentile, frames", result.p99_ms * JOB.fps / 1e3, at_most=2)
        yield Figure(f"{title}: CPU, %", result.cpu_percent)
        yield Figure(f"{title}: memory, MiB", result.rss_mib, at_most=most_mib)


def soak() -> Iterator[Figure]:
    minutes = effort.choose(10, quick=1)
    frames, memory_mib = int(_STRETCH_S * JOB.fps), []
    with tempfile.TemporaryDirectory() as folder, contenders.gateway(JOB, Path(folder)) as running:
        for stretch in range(minutes * 60 // _STRETCH_S + 1):
            send_frames(JOB, range(stretch * frames, (stretch + 1) * frames))
            memory_mib.append(rss_mib(running.pid))
            for device in running.devices:
                assert device.path.stat().st_size, "a strip has stopped"
                os.truncate(device.path, 0)
    yield Figure("memory after the first seconds, MiB", memory_mib[0])
    yield Figure(f"memory after {minutes} more minutes, MiB", memory_mib[-1], at_most=120)
    yield Figure("the highest over the first", max(memory_mib) / memory_mib[0], at_most=1.02)
