"""The gateway beside OLA and floor.c, on each kind of traffic. It needs root, and Debian's `ola`.

The sender has a core of its own, as a console is another machine. The contenders take turns, and
each figure is the median of three rounds. OLA has only four Art-Net ports, so in that race it gets
plain sACN. floor.c knows only plain sACN. It just receives, reorders and writes, so its figures are
the least that any program could reach.
"""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks import contenders, traffic
from benchmarks.harness import Job, take_turns
from benchmarks.report import Figure

HIGHEST_RATIOS = {32: 1.15, 128: 0.8}
"""By the number of universes: the limit for latency and for CPU, as multiples of OLA's."""


def run(kind: traffic.Traffic) -> Iterator[Figure]:
    for universes, highest_ratio in HIGHEST_RATIOS.items():
        title = f"{universes} universes"
        job = Job(universes=universes, seconds=3, apart=True, traffic=kind)
        for_ola = replace(job, traffic=traffic.plain) if kind is traffic.artnet else job
        entries = {"OLA": (contenders.ola, for_ola), "pixelgate": (contenders.gateway, job)}
        if kind is traffic.plain:
            entries["the floor"] = contenders.floor, job
        results = dict(zip(entries, take_turns(*entries.values()), strict=True))
        yield from (ola := results.pop("OLA")).figures(f"{title}, OLA")
        for name, own in results.items():
            is_ours = name == "pixelgate"
            limit = highest_ratio if is_ours else None
            yield from own.figures(f"{title}, {name}", whole_percent=99 if is_ours else None)
            yield Figure(f"{title}, {name}: latency over OLA's", own.p50_ms / ola.p50_ms, limit)
            yield Figure(
                f"{title}, {name}: CPU over OLA's", own.cpu_percent / ola.cpu_percent, limit
            )
