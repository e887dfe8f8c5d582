"""What one frame of one strip costs, from its packets to its wire bytes, with no thread or socket.

Instruction counts come from valgrind, where that is installed: the difference between a long run
and a short one, over the difference in frames.
"""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from benchmarks.harness import UNIVERSE_PIXELS
from benchmarks.report import Figure
from benchmarks.scoring import stamp
from gateway.output.driver import Driver
from gateway.output.power import StripPower
from hardware.encoders import encoder_for
from hardware.strip import Frame
from mappings.model.commands import SetLook
from mappings.model.properties import EffectName
from tests.support import packets
from tests.support.bench import SENDER, Bench
from tests.support.venue import Settings

UNIVERSES, FPS = 8, 44
SHORT_RUN, LONG_RUN = 56, 256


@dataclass(frozen=True)
class Case:
    """The settings and the traffic of one strip whose frame is measured."""

    strip: Settings = field(default_factory=dict)
    segment: Settings = field(default_factory=dict)
    sources: int = 1
    effect: EffectName | None = None


CASES = {
    "one source": Case(),
    "reversed": Case(segment={"reverse": True}),
    "two sources, merged": Case(sources=2),
    "gamma 2.2": Case({"gamma": 2.2}),
    "gamma 2.2 with hd": Case({"gamma": 2.2, "hd": True}),
    "limited by max_current": Case({"max_current": "3A"}),
    "single wire": Case({"part": "NOM68S53ICSV"}),
    "the effect rainbow": Case(sources=0, effect="rainbow"),
    "the effect fire": Case(sources=0, effect="fire"),
}


def player(case: Case) -> Callable[[int], None]:
    strip = {"part": "NOM61S41ICSV", "pixels": UNIVERSES * UNIVERSE_PIXELS, "max_fps": FPS}
    bench = Bench(
        {
            "strips": {"s": strip | {"output": {"type": "simulator"}} | case.strip},
            "segments": {"a": {"strip": "s", "sacn": {"universe": 1}} | case.segment},
        }
    )
    writer, clock = bench.writers["s"], bench.clock
    driver = Driver(writer.strip, encoder_for(writer.strip), StripPower(writer.strip))

    def encode(frame: Frame) -> None:
        driver.show(frame)
        if transfer := driver.plan(clock.now):
            driver.sent(transfer, clock.now, clock.now)

    writer.post = encode
    if case.effect:
        bench.command(SetLook(segment="a", effect=case.effect))
    # Each source is the brighter in some slots, so every packet changes the merge.
    frames = [
        [
            packets.sacn(
                at + 1, stamp(n)[:: 1 - 2 * source] * UNIVERSE_PIXELS, n, source=f"{source}"
            )
            for source in range(case.sources)
            for at in range(UNIVERSES)
        ]
        for n in range(256)
    ]
    receive = bench.scheduler.receivers.sacn.receive

    def play(count: int) -> None:
        for number in range(count):
            for packet in frames[number % 256]:
                receive(packet, (SENDER, 5568), clock.now)
            bench.scheduler.after_batch(True, clock.now)
            bench.wait(1 / FPS)

    return play


def microseconds(case: Case) -> float:
    play, times = player(case), []
    for _ in range(10):
        begun = time.perf_counter()
        play(256)
        times.append(time.perf_counter() - begun)
    return 1e6 * min(times) / 256


def instructions(name: str) -> float:
    command = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
    command += [sys.executable, "-m", __name__, name]
    env = os.environ | {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
    runs = [
        subprocess.Popen([*command, str(frames)], env=env, stderr=subprocess.PIPE, text=True)
        for frames in (SHORT_RUN, LONG_RUN)
    ]
    reports = (re.findall(r"I\s+refs:\s+([\d,]+)", each.communicate()[1]) for each in runs)
    short, long = (int(report[0].replace(",", "")) for report in reports)
    return (long - short) / (LONG_RUN - SHORT_RUN)


def run() -> Iterator[Figure]:
    for name, case in CASES.items():
        yield Figure(f"{name}, µs", microseconds(case))
        if shutil.which("valgrind"):
            yield Figure(f"{name}, thousand instructions", instructions(name) / 1e3)


if __name__ == "__main__":
    player(CASES[sys.argv[1]])(int(sys.argv[2]))
