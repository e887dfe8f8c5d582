"""1024 one-pixel `drgb` segments on one strip, fed from 8 universes at 44 fps for 8 s."""

from collections.abc import Iterator

from benchmarks import contenders
from benchmarks.harness import LATE_FRAMES, Job, measure
from benchmarks.report import Figure
from benchmarks.scoring import stamp
from tests.support.venue import Settings

SEGMENTS, IN_A_UNIVERSE = 1024, 128


def one_pixel_each(mapping: Settings) -> None:
    mapping["strips"]["strip0"]["pixels"], mapping["segments"] = SEGMENTS, {}
    for at in range(SEGMENTS):
        universe, before = divmod(at, IN_A_UNIVERSE)
        patch = {"universe": universe + 1, "address": 4 * before + 1, "mode": "drgb"}
        mapping["segments"][f"dot{at}"] = {
            "strip": "strip0",
            "offset": at,
            "count": 1,
            "sacn": patch,
        }


def at_full(frame: int) -> bytes:
    return (b"\xff" + stamp(frame)) * IN_A_UNIVERSE


def run() -> Iterator[Figure]:
    job = Job(universes=8, seconds=8, slots=at_full, edit_mapping=one_pixel_each)
    result = measure(contenders.gateway, job)
    yield from result.figures(f"{SEGMENTS} segments", whole_percent=100)
    yield Figure("the worst lag, frames", result.worst_lag_frames, at_most=LATE_FRAMES)
