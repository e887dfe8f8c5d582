"""The gateway beside OLA on the same job. It needs root, and Debian's `ola`."""

from collections.abc import Iterator

from benchmarks import contenders
from benchmarks.harness import Job, take_turns
from benchmarks.report import Figure

HIGHEST_RATIO = {8: None, 32: 1.5, 128: 1.25}


def run() -> Iterator[Figure]:
    for universes, limit in HIGHEST_RATIO.items():
        job = Job(universes=universes)
        ola, ours = take_turns((contenders.ola, job), (contenders.gateway, job), rounds=5)
        for name, result in (("OLA", ola), ("pixelgate", ours)):
            yield from result.figures(f"{universes} universes, {name}")
        yield Figure(f"{universes} universes, latency over OLA's", ours.p50_ms / ola.p50_ms, limit)
        cpu = ours.cpu_percent / ola.cpu_percent
        yield Figure(f"{universes} universes, CPU over OLA's", cpu, limit)
