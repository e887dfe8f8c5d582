"""What effects cost, as a multiple of the CPU that live data at 44 fps takes on the same strips.

`small` is five strips of 100 pixels with five effects, at default settings. `large` is eight strips
of 1,360 pixels at 44 fps: a mix of effects, the same under an overlay, and in `every` each built-in
effect in turn. One gateway plays the live data and then the looks. `demo` is `pixelgate run` alone.
"""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import count, cycle, pairwise
from pathlib import Path
from statistics import median

from benchmarks import contenders, effort
from benchmarks.harness import Job, Running, cpu_s, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import frames_of
from benchmarks.shapes import WARM_UP_S
from effects import EFFECTS
from tests.support.gateway import COMMAND
from tests.support.process import Process
from tests.support.venue import Settings

MIX = ("rainbow", "fire", "twinkle", "comet", "plasma")


def _five_short_strips(mapping: Settings) -> None:
    mapping["strips"] = {f"strip{n}": contenders.strip(100) for n in range(5)}
    mapping["segments"] = {
        f"segment{n}": {"strip": f"strip{n}", "sacn": {"universe": n + 1}} for n in range(5)
    }


def _at_44_fps(mapping: Settings) -> None:
    for strip in mapping["strips"].values():
        strip["max_fps"] = 44


SMALL = Job(universes=5, edit_mapping=_five_short_strips)
LARGE = Job(universes=64, edit_mapping=_at_44_fps)


class Rig:
    """A running gateway that is given live data or looks, and timed."""

    def __init__(self, job: Job, running: Running) -> None:
        assert running.gateway
        self._job, self._running, self._gateway = job, running, running.gateway
        self._frames = count()
        self._seconds = effort.choose(2, quick=1)

    def command(self, verb: str, each: Sequence[Settings]) -> None:
        for segment, fields in zip(self._gateway.mapping["segments"], cycle(each)):
            answer = self._gateway.post(f"/api/{verb}", {"segment": segment, **fields})
            assert answer.status == 204, answer.text

    def live_percent(self) -> float:
        def play(seconds: float) -> None:
            numbers = [next(self._frames) for _ in range(int(seconds * self._job.fps))]
            send_frames(self._job, range(numbers[0], numbers[-1] + 1))

        self.command("look", [{"source": "live"}])
        return self._cpu_percent(play)

    def effects_percent(self, effects: Sequence[str]) -> float:
        look = {"source": "look", "color": "#ff6020", "text": "pixelgate"}
        self.command("look", [look | {"effect": name} for name in effects])
        return self._cpu_percent(time.sleep)

    def fps(self) -> float:
        """How often a second the busiest strip has just changed."""
        until = time.monotonic()  # it goes on playing while the recordings are read
        changes = (
            sum(
                until - self._seconds <= later.start < until and later.body != earlier.body
                for earlier, later in pairwise(frames_of(device, until - 2 * self._seconds))
            )
            for device in self._running.devices
        )
        return max(changes) / self._seconds

    def _cpu_percent(self, play: Callable[[float], None]) -> float:
        play(WARM_UP_S)
        begun, before_s = time.monotonic(), cpu_s(self._running.pid)
        play(self._seconds)
        return 100 * (cpu_s(self._running.pid) - before_s) / (time.monotonic() - begun)


@contextmanager
def rig(job: Job) -> Iterator[Rig]:
    with tempfile.TemporaryDirectory() as folder, contenders.gateway(job, Path(folder)) as running:
        yield Rig(job, running)


def _beside_live(
    on: Rig, title: str, measure: Callable[[], float], highest_ratio: float
) -> Iterator[Figure]:
    rounds = [(on.live_percent(), measure()) for _ in range(effort.choose(3, quick=1))]
    live, looks = map(median, zip(*rounds, strict=True))
    yield Figure("live data: CPU, %", live)
    yield Figure(f"{title}: CPU, %", looks)
    yield Figure(f"{title}: over live data's", looks / live, at_most=highest_ratio)


def small() -> Iterator[Figure]:
    with rig(SMALL) as on:
        yield from _beside_live(on, "five effects", partial(on.effects_percent, MIX), 3)
        yield Figure("five effects: new frames a second", on.fps(), at_least=59)


def large() -> Iterator[Figure]:
    def under_an_overlay() -> float:
        on.command("overlay", [{"effect": "stars", "blend": "add", "opacity": 0.5, "for": 60}])
        percent = on.effects_percent(MIX)
        on.command("overlay", [{"on": False}])
        return percent

    with rig(LARGE) as on:
        yield from _beside_live(on, "a mix", partial(on.effects_percent, MIX), 2.5)
        yield Figure("a mix: new frames a second", on.fps(), at_least=43)
        yield from _beside_live(on, "a mix under an overlay", under_an_overlay, 6)


def every() -> Iterator[Figure]:
    names = [name for name, each in EFFECTS.items() if not each.is_still]
    with rig(LARGE) as on:
        for first in range(0, len(names), 8):  # the machine's speed drifts
            live = on.live_percent()
            for name in names[first : first + 8]:
                ratio = on.effects_percent([name]) / live
                yield Figure(f"{name}: CPU over live data's", ratio, at_most=4)


def demo() -> Iterator[Figure]:
    seconds = effort.choose(10, quick=3)
    with tempfile.TemporaryDirectory() as folder, closing(_Demo(Path(folder))) as running:
        time.sleep(3)
        before_s = cpu_s(running.pid)
        time.sleep(seconds)
        yield Figure("CPU, %", 100 * (cpu_s(running.pid) - before_s) / seconds, at_most=10)


class _Demo(Process):
    def __init__(self, folder: Path) -> None:
        super().__init__("the demo", folder / "log")
        self._spawn([COMMAND, "run"], {"PYTHONUNBUFFERED": "1"})
        self.wait_for_log("http://")

    def close(self) -> None:
        self.stop()
