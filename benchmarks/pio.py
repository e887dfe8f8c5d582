"""What it costs to turn the colours of 24 strips of 680 pixels into the PIO's words."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.report import Figure
from hardware.colour.chip_frame import ChipFrame
from hardware.encoders import encoder_for
from hardware.outputs.pio.program import frame_of
from tests.support.bench import plan_of, strip

PINS, PIXELS, FPS = range(2, 26), 680, 44


def run() -> Iterator[Figure]:
    strips = {
        f"s{pin}": strip(PIXELS, part="NOM68S53ICSV", output={"type": "pio", "gpio": pin})
        for pin in PINS
    }
    plan = plan_of({"strips": strips, "segments": {name: {"strip": name} for name in strips}})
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
    yield Figure("encoding 24 strips of 680 pixels at 44 fps, % of a core", 100 * share, at_most=10)
