"""What it costs to make the PIO's words, and the frame rates on a stand-in for /dev/pio0."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.report import Figure
from hardware.colour.chip_frame import ChipFrame
from hardware.encoders import encoder_for
from hardware.outputs.pio.bus import PioBus
from hardware.outputs.pio.program import frame_of
from mappings.plan import Plan
from tests.support.bench import plan_of, strip
from tests.support.pio import Pio

PINS, PIXELS, FPS = range(2, 26), 680, 44
UNLIKE_PARTS = "NOM50S20ICSV", "SK6812"
"""No timing suits both, so each run of one gets a state machine."""


def run() -> Iterator[Figure]:
    yield _encoding()
    for kernel in "queues", "blocks":
        for machines in 1, 4:
            fps, promised = _fps(kernel, machines), _plan(machines).slowest_fps
            what = f"the kernel {kernel}, state machines: {machines}"
            yield Figure(f"{what}, fps", fps)
            yield Figure(f"{what}, of the rate that check gives", fps / promised, at_least=0.95)


def _plan(machines: int) -> Plan:
    strips = {
        f"s{pin}": strip(
            PIXELS,
            part=UNLIKE_PARTS[at * machines // len(PINS) % 2],
            output={"type": "pio", "gpio": pin},
        )
        for at, pin in enumerate(PINS)
    }
    plan: Plan = plan_of({"strips": strips, "segments": {name: {"strip": name} for name in strips}})
    return plan


def _fps(kernel: str, machines: int) -> float:
    """The rate at which frames reach the stand-in, which only a new process can load."""
    with tempfile.TemporaryDirectory() as folder:
        pio = Pio(Path(folder))
        pio.path.with_suffix(f".{kernel}").touch()
        command = [sys.executable, "-m", __name__, str(machines)]
        subprocess.run(command, env=os.environ | pio.env, check=True)
        starts = [frame.start for frame in pio.frames() if PINS.start in frame.span][-2 * FPS :]
    return float((len(starts) - 1) / (starts[-1] - starts[0]))


def _send_flat_out(machines: int) -> None:
    """Sends rounds as the sync group's writer does, when every strip always has a new frame."""
    buses = [each.output.bus(each, encoder_for(each)) for each in _plan(machines).strips.values()]
    for _ in range(2 * FPS + 10):
        time.sleep(max(0, PioBus.sync_group.not_before - time.monotonic()))
        for bus in buses:
            bus.write(bytes(3 * PIXELS))
        PioBus.sync_group.send()
    for bus in buses:
        bus.close()


def _encoding() -> Figure:
    plan = _plan(machines=1)
    encoders = {pin: encoder_for(plan.strips[f"s{pin}"]) for pin in PINS}
    random = np.random.default_rng(1)
    spent_s, began = 0.0, time.monotonic()
    for number in range(3 * FPS):
        frames = {pin: ChipFrame(random.bytes(3 * PIXELS), channels=3) for pin in PINS}
        # In real time, so that the caches are as cold as in a show.
        time.sleep(max(0, began + number / FPS - time.monotonic()))
        before = time.thread_time()
        frame_of({pin: encoders[pin].encode(frames[pin]) for pin in PINS}, PINS.start)
        spent_s += time.thread_time() - before
    share = spent_s / (time.monotonic() - began)
    what = "encoding 24 strips of 680 pixels at 44 fps, % of a core"
    return Figure(what, 100 * share, at_most=10)


if __name__ == "__main__":
    _send_flat_out(int(sys.argv[1]))
