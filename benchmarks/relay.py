"""The gateway beside OLA as a converter: 128 sACN universes in, and 128 out by unicast.

Latency runs from sending a frame's last packet until its last packet comes out, by the kernel's
time stamp on the far end of the private network's cable. Nothing reads there until the round is
over, so the listener takes no core from the contender. It needs root, and Debian's `ola`.
"""

import socket
import struct
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import contenders, effort
from benchmarks.harness import SETTLE_S, Contender, Job, cpu_s, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import quantile, stamp

_ETH_P_IP, _SO_RCVBUFFORCE, _SO_TIMESTAMPNS = 0x0800, 33, 35
_ROOM_BYTES = 256 << 20
_TIMESPEC = struct.Struct("ll")


class Result(NamedTuple):
    """The figures of one round."""

    whole_percent: float
    p50_ms: float
    p99_ms: float
    cpu_percent: float


def run() -> Iterator[Figure]:
    job = Job(universes=128, seconds=3)
    entries = {"OLA": contenders.ola_relay, "pixelgate": contenders.gateway_relay}
    rows: dict[str, list[Result]] = {name: [] for name in entries}
    for number in range(effort.choose(5, quick=1)):
        for name in list(entries)[:: -1 if number % 2 else 1]:
            rows[name].append(measure(entries[name], job))
    ola, ours = (Result(*map(median, zip(*each, strict=True))) for each in rows.values())
    for name, result, least in ("OLA", ola, None), ("pixelgate", ours, 99):
        yield Figure(f"{name}: whole frames, %", result.whole_percent, at_least=least)
        yield Figure(f"{name}: median latency, ms", result.p50_ms)
        yield Figure(f"{name}: 99th percentile, ms", result.p99_ms)
        yield Figure(f"{name}: CPU, %", result.cpu_percent)
    yield Figure("pixelgate: latency over OLA's", ours.p50_ms / ola.p50_ms, at_most=1)
    yield Figure("pixelgate: CPU over OLA's", ours.cpu_percent / ola.cpu_percent, at_most=1)


def measure(contender: Contender, job: Job) -> Result:
    seconds = effort.choose(job.seconds, quick=job.quick_seconds)
    warm_up = range(int(job.warm_up_s * job.fps))
    frames = range(warm_up.stop, warm_up.stop + int(seconds * job.fps))
    with tempfile.TemporaryDirectory() as folder, contender(job, Path(folder)) as running:
        send_frames(job, warm_up)
        time.sleep(SETTLE_S)
        with _tap() as tap:
            cpu_before_s = cpu_s(running.pid)
            sent = send_frames(job, frames)
            time.sleep(SETTLE_S)
            cpu_used_s = cpu_s(running.pid) - cpu_before_s
            arrivals = _arrivals(tap)
    latencies_ms = [
        1e3 * (times[job.universes - 1] - left)
        for frame, left in sent.items()
        if len(times := arrivals[stamp(frame)]) >= job.universes
    ]
    return Result(
        job.whole_percent(latencies_ms, len(sent)),
        quantile(latencies_ms, 0.5),
        quantile(latencies_ms, 0.99),
        100 * cpu_used_s / seconds,
    )


def _tap() -> socket.socket:
    tap = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    tap.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, _ROOM_BYTES)
    tap.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, True)
    tap.bind(("lan0-end", _ETH_P_IP))
    return tap


def _arrivals(tap: socket.socket) -> dict[bytes, list[float]]:
    """When packets came, by `time.monotonic`, for each colour of their last pixel."""
    found: dict[bytes, list[float]] = defaultdict(list)
    offset_s = time.time() - time.monotonic()
    with suppress(BlockingIOError):
        while True:
            packet, ((_, _, stamped),), _, _ = tap.recvmsg(1500, 64)
            seconds, nanoseconds = _TIMESPEC.unpack(stamped)
            found[packet[-3:]].append(seconds + nanoseconds / 1e9 - offset_s)
    return found
