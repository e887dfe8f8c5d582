"""The gateway beside OLA and floor.c, on the harness's job. It needs root, and Debian's `ola`.

The sender has a core of its own, as a console is another machine. The three take turns, and each
figure is the median of three rounds. floor.c only receives, reorders and writes, so its figures are
the least that any program could reach.
"""

from collections.abc import Iterator

from benchmarks import contenders
from benchmarks.harness import Job, take_turns
from benchmarks.report import Figure

HIGHEST_RATIOS = {32: 1.15, 128: 0.8}
"""By the number of universes: the limit for latency and for CPU, as multiples of OLA's."""
CONTENDERS = {"OLA": contenders.ola, "the floor": contenders.floor, "pixelgate": contenders.gateway}


def run() -> Iterator[Figure]:
    for universes, highest_ratio in HIGHEST_RATIOS.items():
        title, job = f"{universes} universes", Job(universes=universes, seconds=3, apart=True)
        ola, floor, ours = take_turns(*((each, job) for each in CONTENDERS.values()))
        yield from ola.figures(f"{title}, OLA")
        yield from floor.figures(f"{title}, the floor")
        yield from ours.figures(f"{title}, pixelgate", whole_percent=99)
        limits = ("the floor", floor, None), ("pixelgate", ours, highest_ratio)
        for name, own, limit in limits:
            yield Figure(f"{title}, {name}: latency over OLA's", own.p50_ms / ola.p50_ms, limit)
            yield Figure(
                f"{title}, {name}: CPU over OLA's", own.cpu_percent / ola.cpu_percent, limit
            )
