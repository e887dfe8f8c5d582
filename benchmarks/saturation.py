"""A bus that is sent frames faster than its wire carries them."""

import bisect
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import Job, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import stamp

JOB = Job(universes=8, fps=100, clock_hz=2_000_000, wire_time=True)
_ON_ITS_WAY_S = 0.002
"""A frame that left this shortly before a transfer began may not have been received yet."""


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, contenders.gateway(JOB, Path(folder)) as running:
        sent = send_frames(JOB, range(effort.choose(1000, quick=300)))
        frames = [
            each for each in running.devices[0].frames(sent[100]) if each.start < sent[max(sent)]
        ]
    busy_s = sum(frame.end - frame.start for frame in frames)
    share = busy_s / (frames[-1].end - frames[0].start)
    yield Figure("the wire in use, %", 100 * share, at_least=95)

    numbers, times = {stamp(number): number for number in sent}, list(sent.values())
    newest = sum(
        numbers[frame.body[3:0:-1]] >= bisect.bisect(times, frame.start - _ON_ITS_WAY_S) - 1
        for frame in frames
    )
    yield Figure("transfers of the newest frame, %", 100 * newest / len(frames), at_least=100)
