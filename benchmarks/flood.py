"""A million damaged packets, and then a flood of new sources, during a show."""

import random
import socket
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import Job, rss_mib, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import Recording
from tests.support import packets
from tests.support.venue import Settings

RATE = 20_000
TARGET = 100
"""A patched universe beside the show's, since a damaged packet may well be a valid one."""
SAMPLES = [
    (packets.sacn(TARGET, bytes(30), 0, source="noise"), 5568),
    (packets.art_dmx(0, bytes(30)), 6454),
    (packets.ddp(bytes(30)), 4048),
    (packets.osc_bundle(packets.osc("/segment/target/brightness", 0.5)), 9000),
]
Maker = Callable[[int], tuple[bytes, int]]


def with_a_target(mapping: Settings) -> None:
    mapping["inputs"] = {"osc": {}}
    mapping["strips"]["target"] = {"part": "NOM61S41ICSV", "pixels": 10}
    patches = {"sacn": {"universe": TARGET}, "artnet": {"universe": 0}, "ddp": {}}
    mapping["segments"]["target"] = {"strip": "target"} | patches


def damaged(number: int) -> tuple[bytes, int]:
    sample, port = SAMPLES[number % len(SAMPLES)]
    packet = bytearray(sample[: random.randint(1, 2 * len(sample))])
    for _ in range(3):
        packet[random.randrange(len(packet))] = random.randrange(256)
    if port == 5568 and len(packet) > 114 and packet[113] == 0:
        packet[114] = TARGET
    return bytes(packet), port


def new_source(number: int) -> tuple[bytes, int]:
    universe, sync = TARGET + number % 2 * (number % 60_000), number % 63_999
    return packets.sacn(universe, bytes(30), 0, source=str(number), sync_universe=sync), 5568


def flood(make: Maker, count: int) -> None:
    random.seed(1)
    begun = time.monotonic()
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        for number in range(count):
            packet, port = make(number)
            out.sendto(packet, ("127.0.0.1", port))
            if number % 50 == 0:
                time.sleep(max(0, begun + number / RATE - time.monotonic()))


def run() -> Iterator[Figure]:
    job = Job(universes=8, edit_mapping=with_a_target)
    floods = {"damaged packets": (damaged, 10**6), "sources": (new_source, 200_000)}
    for what, (make, full_count) in floods.items():
        count = effort.choose(full_count, quick=50_000)
        title = f"{count:,} {what}"
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
            with contenders.gateway(job, Path(name)) as running:
                send_frames(job, range(44))
                before_mib, flooding = rss_mib(running.pid), pool.submit(flood, make, count)
                sent = send_frames(job, range(44, 44 + int(job.fps * count / RATE)))
                flooding.result()
                after_mib = rss_mib(running.pid)
            latencies_ms = Recording(running.devices, sent).latencies_ms()
        yield Figure(f"{title}: memory over that before", after_mib / before_mib, at_most=1.1)
        yield Figure(
            f"{title}: whole frames, %", job.whole_percent(latencies_ms, len(sent)), at_least=99
        )
