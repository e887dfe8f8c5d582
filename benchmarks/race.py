"""The gateway beside OLA and floor.c, on the harness's job. It needs root, and Debian's `ola`.

The three take turns, and a size with a limit gets the median of five rounds. floor.c only receives,
reorders and writes, so its figures are the least that any program could reach.
"""

from collections.abc import Iterator

from benchmarks import contenders, effort
from benchmarks.harness import Job, take_turns
from benchmarks.report import Figure

JOBS = {
    "32 universes": (Job(universes=32, seconds=3), 0.85),
    "128 universes": (Job(universes=128, seconds=3), 0.6),
    "32 universes, apart": (Job(universes=32, seconds=3, apart=True), 0.85),
    "128 universes, apart": (Job(universes=128, seconds=3, apart=True), 0.6),
    "8 universes": (Job(universes=8, seconds=3), None),
    "128 universes, paced": (Job(universes=128, seconds=3, gap_s=55e-6), None),
}
"""Each with the highest ratio to OLA. The paced one comes as over a cable of 100 Mbit/s."""
CONTENDERS = {"OLA": contenders.ola, "the floor": contenders.floor, "pixelgate": contenders.gateway}


def run() -> Iterator[Figure]:
    for title, (job, highest_ratio) in list(JOBS.items())[: effort.choose(len(JOBS), quick=2)]:
        rounds = 5 if highest_ratio else 1
        ola, floor, ours = take_turns(*((each, job) for each in CONTENDERS.values()), rounds=rounds)
        yield from ola.figures(f"{title}, OLA")
        yield from floor.figures(f"{title}, the floor")
        yield from ours.figures(f"{title}, pixelgate", whole_percent=99)
        for name, own in zip(CONTENDERS, (ola, floor, ours), strict=True):
            yield Figure(f"{title}, {name}: from the first packet, ms", own.sending_ms + own.p50_ms)
        limits = ("the floor", floor, None), ("pixelgate", ours, highest_ratio)
        for name, own, limit in limits:
            yield Figure(f"{title}, {name}: latency over OLA's", own.p50_ms / ola.p50_ms, limit)
            yield Figure(
                f"{title}, {name}: CPU over OLA's", own.cpu_percent / ola.cpu_percent, limit
            )
