"""Gives a contender a job (sACN in, APA102 frames out of spidev) and scores what it did.

Each universe holds 170 pixels and each SPI device up to 8 universes. Every pixel changes in every
frame. Latency runs from sending a frame's last packet to the start of the last device's transfer
of that frame. A frame is whole if every device showed all of it, at most three frames late.
The lag is the time until every device shows that frame or a newer one, so a stall raises it and a
skipped frame hardly does.
"""

import math
import os
import socket
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median

import psutil

from benchmarks import effort
from benchmarks.report import Figure
from benchmarks.scoring import Recording, quantile, stamp
from benchmarks.traffic import Frame, Traffic, artnet, plain
from tests.support import wire
from tests.support.gateway import Gateway
from tests.support.hosts import OWN_ADDRESS
from tests.support.venue import DEFAULT_PORTS, Settings, shim_env

UNIVERSE_PIXELS = 170
UNIVERSES_PER_DEVICE = 8  # The most that OLA 0.10 takes.
SETTLE_S = 0.1
LATE_FRAMES = 3


def stamped_pixels(frame: int) -> bytes:
    return stamp(frame) * UNIVERSE_PIXELS


def send_frames(job: "Job", frames: range, for_s: float = math.inf) -> dict[int, float]:
    """Plays the numbered frames, for `for_s` at most. Returns when each one's last packet left."""
    universes, port = range(1, job.universes + 1), DEFAULT_PORTS[job.protocol]
    sent, begun = {}, time.monotonic()
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        for frame in frames:
            if time.monotonic() - begun > for_s:
                break
            number = frame * job.sequence_step
            batch = list(job.traffic(Frame(universes, job.slots(frame), number, int(job.fps))))
            time.sleep(max(0, begun + (frame - frames.start) / job.fps - time.monotonic()))
            for packet in batch:
                sent[frame] = time.monotonic()
                out.sendto(packet, (OWN_ADDRESS, port))
    return sent


@dataclass(frozen=True, kw_only=True)
class Job:
    """What the sender plays, and how the contender is set up for it."""

    universes: int
    fps: float = 44
    seconds: float = 5
    quick_seconds: float = 2
    warm_up_s: float = 1
    clock_hz: int = 15_000_000
    wire_time: bool = False
    """Without it transfers take no time, and the figures are the software's alone."""
    slots: Callable[[int], bytes] = stamped_pixels
    """What every universe carries in the numbered frame."""
    sequence_step: int = 1
    traffic: Traffic = plain
    apart: bool = False
    """Whether the sender has a core to itself, as a console on another machine has."""
    edit_mapping: Callable[[Settings], None] | None = None
    """Changes the gateway's mapping in place, before it starts."""

    @property
    def protocol(self) -> str:
        return "artnet" if self.traffic is artnet else "sacn"

    @property
    def buses(self) -> list[range]:
        """The universes on each SPI device."""
        every = range(1, self.universes + 1)
        return [
            every[first - 1 :][:UNIVERSES_PER_DEVICE] for first in every[::UNIVERSES_PER_DEVICE]
        ]

    def whole_percent(self, latencies_ms: Iterable[float], frames: int) -> float:
        return 100 * sum(each <= 1e3 * LATE_FRAMES / self.fps for each in latencies_ms) / frames

    @property
    def env(self) -> dict[str, str]:
        return shim_env() | ({} if self.wire_time else {"FAKE_SPIDEV_INSTANT": "1"})


@dataclass(frozen=True)
class Running:
    """A contender that has started, with the devices that are scored."""

    pid: int
    devices: Sequence[wire.Device]
    gateway: Gateway | None = None


Contender = Callable[[Job, Path], AbstractContextManager[Running]]
"""Starts a program on the job, with its files in the folder, and stops it afterwards."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """The figures of one measurement."""

    whole_percent: float
    torn_frames: float
    p50_ms: float
    p99_ms: float
    worst_lag_frames: float
    cpu_percent: float
    rss_mib: float

    def figures(self, title: str, *, whole_percent: float | None = None) -> Iterator[Figure]:
        yield Figure(f"{title}: whole frames, %", self.whole_percent, at_least=whole_percent)
        yield Figure(f"{title}: median latency, ms", self.p50_ms)
        yield Figure(f"{title}: 99th percentile, ms", self.p99_ms)
        yield Figure(f"{title}: CPU, %", self.cpu_percent)
        yield Figure(f"{title}: memory, MiB", self.rss_mib)


def take_turns(*entries: tuple[Contender, Job], rounds: int = 3) -> list[Result]:
    """Each entry's medians over the rounds. Taking turns gives all the same background load."""
    rows: list[list[dict[str, float]]] = [[] for _ in entries]
    for number in range(effort.choose(rounds, quick=1)):
        for entry, own in list(zip(entries, rows, strict=True))[:: -1 if number % 2 else 1]:
            own.append(asdict(measure(*entry)))
    return [Result(**{key: median(row[key] for row in own) for key in own[0]}) for own in rows]


def measure(contender: Contender, job: Job) -> Result:
    seconds = effort.choose(job.seconds, quick=job.quick_seconds)
    warm_up = range(int(effort.choose(job.warm_up_s, quick=0.5) * job.fps))
    frames = range(warm_up.stop, warm_up.stop + int(seconds * job.fps))
    cores = os.sched_getaffinity(0)
    senders = {max(cores)} if job.apart else cores
    with tempfile.TemporaryDirectory() as folder:
        with _on(cores - senders or cores), contender(job, Path(folder)) as running, _on(senders):
            send_frames(job, warm_up)
            time.sleep(SETTLE_S)
            cpu_before_s = cpu_s(running.pid)
            sent = send_frames(job, frames)
            time.sleep(SETTLE_S)
            cpu_used_s, memory_mib = cpu_s(running.pid) - cpu_before_s, rss_mib(running.pid)
        recording = Recording(running.devices, sent)
    latencies_ms = recording.latencies_ms()
    return Result(
        whole_percent=job.whole_percent(latencies_ms, len(sent)),
        torn_frames=recording.torn_frames,
        p50_ms=quantile(latencies_ms, 0.5),
        p99_ms=quantile(latencies_ms, 0.99),
        worst_lag_frames=max(recording.lags_ms()) * job.fps / 1e3,
        cpu_percent=100 * cpu_used_s / seconds,
        rss_mib=memory_mib,
    )


@contextmanager
def _on(cores: set[int]) -> Iterator[None]:
    """Programs that are started meanwhile stay on these cores."""
    usual = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, usual)


def cpu_s(pid: int) -> float:
    """The CPU time of a process and its children, from the scheduler: ticks are too coarse."""
    threads = (task for each in _family(pid) for task in Path(f"/proc/{each.pid}/task").iterdir())
    return sum(int((task / "schedstat").read_text().split()[0]) for task in threads) / 1e9


def rss_mib(pid: int) -> float:
    return sum(each.memory_info().rss for each in _family(pid)) / 2**20


def _family(pid: int) -> list[psutil.Process]:
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]
