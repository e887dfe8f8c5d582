"""A show whose mapping is read again while it plays, on buses that take their wire time.

`plain` is the harness's job at 32 universes, and `across` one segment across 128 strips. Both are
reloaded every second. `largest` plays 8 universes in a mapping at the limits: 512 strips, 4096
segments, 1024 scenes and nearly a million pixels. Reading that takes many seconds, so it is
reloaded once. `edited` is the same, but the reload changes one of the idle strips.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

from benchmarks import contenders
from benchmarks.harness import LATE_FRAMES, UNIVERSE_PIXELS, Job, Running, measure
from benchmarks.report import Figure
from tests.support.console import repeating
from tests.support.venue import Settings

_LONGEST_S = 60


def across_strips(mapping: Settings) -> None:
    mapping["strips"] = {f"strip{n}": contenders.strip(UNIVERSE_PIXELS) for n in range(128)}
    spans = [{"strip": name} for name in mapping["strips"]]
    mapping["segments"] = {"all": {"spans": spans, "sacn": {"universe": 1}}}


def at_the_limits(mapping: Settings) -> None:
    pixels, segments = 217, mapping["segments"]
    mapping["strips"] |= {f"idle{n}": contenders.strip(9 * pixels) for n in range(511)}
    mapping["strips"]["idle0"]["max_fps"] = 100
    for number in range(4095):
        before, strip = divmod(number, 511)
        place = {"strip": f"idle{strip}", "offset": before * pixels, "count": pixels}
        segments[f"s{number}"] = place | {"artnet": {"universe": 2 * number}}
    mapping["scenes"] = {f"cue{n}": {"segments": {f"s{n}": {"on": True}}} for n in range(1024)}


_LARGEST = Job(
    universes=8, seconds=35, quick_seconds=35, wire_time=True, edit_mapping=at_the_limits
)
JOBS = {
    "plain": Job(universes=32, seconds=10, wire_time=True),
    "across": Job(universes=128, quick_seconds=5, wire_time=True, edit_mapping=across_strips),
    "largest": _LARGEST,
    "edited": _LARGEST,
}


@contextmanager
def reloaded(job: Job, folder: Path, *, edit: bool, counts: list[int]) -> Iterator[Running]:
    """Adds to `counts` how many reloads were finished while the frames played."""
    with contenders.gateway(job, folder) as running:
        gateway = running.gateway
        assert gateway
        text = gateway.path.read_text()

        done = []

        def reload(number: int) -> None:
            if edit:
                gateway.path.write_text(
                    text.replace('"max_fps": 100', f'"max_fps": {101 + number}')
                )
            with closing(HTTPConnection(*gateway.address("web"), timeout=_LONGEST_S)) as web:
                web.request("POST", "/api/reload", headers={"Content-Type": "application/json"})
                assert web.getresponse().status == 204
            done.append(number)

        with repeating(reload, fps=1, seconds=0 if job is _LARGEST else _LONGEST_S):
            yield running
            counts.append(len(done))


def run(name: str) -> Iterator[Figure]:
    counts: list[int] = []
    result = measure(partial(reloaded, edit=name == "edited", counts=counts), JOBS[name])
    yield Figure("reloads", counts[0], at_least=1)
    yield Figure("whole frames, %", result.whole_percent, at_least=100 if name == "plain" else None)
    yield Figure("torn frames", result.torn_frames, at_most=0)
    yield Figure("99th percentile, ms", result.p99_ms)
    yield Figure("the worst lag, frames", result.worst_lag_frames, at_most=LATE_FRAMES)
