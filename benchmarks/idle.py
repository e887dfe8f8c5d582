"""A gateway with every listener up, a broker connected, and all of its strips asleep."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import Job, cpu_s
from benchmarks.report import Figure
from tests.support.broker import Broker
from tests.support.venue import Settings


def run() -> Iterator[Figure]:
    def everything_on(mapping: Settings) -> None:
        mapping["inputs"] = {"osc": {}, "mqtt": broker.settings}
        mapping["segments"]["segment0"] |= {"artnet": {"universe": 0}, "ddp": {}}
        for strip in mapping["strips"].values():
            strip["sleep_after"] = "1s"

    seconds = effort.choose(20, quick=3)
    with tempfile.TemporaryDirectory() as name, Broker(Path(name, "broker")) as broker:
        job = Job(universes=32, edit_mapping=everything_on)
        with contenders.gateway(job, Path(name)) as running:
            time.sleep(5)
            since, before_s = time.monotonic(), cpu_s(running.pid)
            time.sleep(seconds)
            used_s = cpu_s(running.pid) - before_s
            transfers = sum(len(device.transfers(since)) for device in running.devices)
    yield Figure("CPU, %", 100 * used_s / seconds, at_most=0.5)
    yield Figure("transfers", transfers, at_most=0)
