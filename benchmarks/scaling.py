"""Whether ten times the work costs at most ten times as much."""

from collections.abc import Callable, Iterator

from benchmarks import contenders
from benchmarks.harness import UNIVERSE_PIXELS, Job, take_turns
from benchmarks.report import Figure
from tests.support.venue import Settings


def cut_into(segments: int) -> Callable[[Settings], None]:
    """Divides one strip among segments, with every second one reversed."""

    def edit(mapping: Settings) -> None:
        pixels, mapping["segments"] = mapping["strips"]["strip0"]["pixels"], {}
        for number in range(segments):
            first, end = (pixels * at // segments for at in (number, number + 1))
            universe, before = divmod(first, UNIVERSE_PIXELS)
            mapping["segments"][f"segment{number}"] = {
                "strip": "strip0",
                "offset": first,
                "count": end - first,
                "reverse": number % 2 == 1,
                "sacn": {"universe": universe + 1, "address": 3 * before + 1},
            }

    return edit


def run() -> Iterator[Figure]:
    pairs = {
        "320 universes over 32": [Job(universes=count, seconds=3) for count in (32, 320)],
        "100 segments over 10": [
            Job(universes=8, seconds=3, edit_mapping=cut_into(n)) for n in (10, 100)
        ],
    }
    for title, jobs in pairs.items():
        small, large = take_turns(*((contenders.gateway, job) for job in jobs))
        yield Figure(f"CPU, {title}", large.cpu_percent / small.cpu_percent, at_most=10)
        yield Figure(
            f"whole frames at {title.partition(' over')[0]}, %", large.whole_percent, at_least=99
        )
