"""More frames than the processor can show, and a blackout in the midst of them.

`strips` has more to render than it can: 256 strips share 8 universes at 1000 fps. `packets` has
more to receive: 512 universes at up to 400 fps, numbered in twos as if every other were
lost. Half a second before the sender ends, OSC asks for a blackout. The lag and the blackout may
take as long as three frames do at 44 fps. That frames were skipped proves that the load was too
much. The first second, in which the gateway meets every source, has a figure of its own. The buses
take their wire time.
"""

import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import LATE_FRAMES, UNIVERSE_PIXELS, Job, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import BLACK, Recording, quantile
from tests.support import packets
from tests.support.venue import Settings

AT_ONCE_MS = round(1e3 * LATE_FRAMES / Job.fps)


def unthrottled(mapping: Settings) -> None:
    mapping["inputs"] = {"osc": {}}
    for strip in mapping["strips"].values():
        strip["max_fps"] = 1000


def on_many_strips(mapping: Settings) -> None:
    names = [f"strip{number}" for number in range(256)]
    mapping["strips"] = {name: contenders.strip(UNIVERSE_PIXELS) for name in names}
    mapping["segments"] = {
        name: {"strip": name, "sacn": {"universe": at % 8 + 1}} for at, name in enumerate(names)
    }
    unthrottled(mapping)


JOBS = {
    "strips": Job(universes=8, fps=1000, wire_time=True, edit_mapping=on_many_strips),
    "packets": Job(
        universes=512, fps=400, sequence_step=2, wire_time=True, edit_mapping=unthrottled
    ),
}


def run(job: Job) -> Iterator[Figure]:
    seconds = job.warm_up_s + effort.choose(job.seconds, quick=job.quick_seconds)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        with contenders.gateway(job, Path(folder)) as running:
            assert running.gateway
            sending_s = seconds + 0.5
            sending = pool.submit(send_frames, job, range(int(sending_s * job.fps)), sending_s)
            time.sleep(seconds)
            asked = time.monotonic()
            running.gateway.send("osc", packets.osc("/blackout", 1))
            sent = {number: left for number, left in sending.result().items() if left < asked}
            time.sleep(0.5)  # Stopping turns the strips black too, but too late to pass for it.
        recording = Recording(running.devices, sent)
    skipped = 1 - len(recording.latencies_ms()) / len(sent)
    first_frames = sum(left < sent[0] + job.warm_up_s for left in sent.values())
    lags_ms, blackout_s = recording.lags_ms(), recording.shown_at(BLACK) - asked
    yield Figure("frames sent a second", len(sent) / seconds)
    yield Figure("frames skipped, %", 100 * skipped, at_least=1)
    yield Figure("worst lag in the first second, ms", max(lags_ms[:first_frames]))
    yield Figure("lag, 99th percentile, ms", quantile(lags_ms[first_frames:], 0.99), AT_ONCE_MS)
    yield Figure("from the blackout until every strip is black, ms", 1e3 * blackout_s, AT_ONCE_MS)
