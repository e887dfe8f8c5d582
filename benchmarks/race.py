"""The gateway beside OLA and floor.c, on the harness's job. It needs root, and Debian's `ola`.

The three take turns, and a size with a limit gets the median of five rounds. floor.c only receives,
reorders and writes, so its figures are the least that any program could reach.
"""

from collections.abc import Iterator

from benchmarks import contenders, effort
from benchmarks.harness import Job, take_turns
from benchmarks.report import Figure

HIGHEST_RATIO = {8: None, 32: 0.85, 128: 0.6}
CONTENDERS = {"OLA": contenders.ola, "the floor": contenders.floor, "pixelgate": contenders.gateway}


def run() -> Iterator[Figure]:
    for universes in effort.choose([8, 32, 128], quick=[32, 128]):
        job, title = Job(universes=universes, seconds=3), f"{universes} universes"
        rounds = 5 if HIGHEST_RATIO[universes] else 1
        ola, floor, ours = take_turns(*((each, job) for each in CONTENDERS.values()), rounds=rounds)
        yield from ola.figures(f"{title}, OLA")
        yield from floor.figures(f"{title}, the floor")
        yield from ours.figures(f"{title}, pixelgate", whole_percent=99)
        limits = ("the floor", floor, None), ("pixelgate", ours, HIGHEST_RATIO[universes])
        for name, own, limit in limits:
            yield Figure(f"{title}, {name}: latency over OLA's", own.p50_ms / ola.p50_ms, limit)
            yield Figure(
                f"{title}, {name}: CPU over OLA's", own.cpu_percent / ola.cpu_percent, limit
            )
