"""What a dashboard, show control and a busy house add to a console's latency.

One process on the same machine plays all the clients. Each figure is the median of three rounds.
"""

import asyncio
import json
import multiprocessing
import random
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing.synchronize import Event
from pathlib import Path

import aiohttp
import aiomqtt

from benchmarks import contenders
from benchmarks.harness import Job, Running, take_turns
from benchmarks.report import Figure
from tests.support import packets
from tests.support.broker import Broker

JOB = Job(universes=32, seconds=10, quick_seconds=4)
OSC_RATE, COMMAND_RATE, HOUSE_RATE = 200, 50, 1000
"""A second: OSC messages, MQTT commands to the gateway, and messages on other topics."""
_LONGEST_S = 60


async def beats(rate: float) -> AsyncIterator[int]:
    loop = asyncio.get_running_loop()
    begun = loop.time()
    for beat in range(int(rate * _LONGEST_S)):
        await asyncio.sleep(begun + beat / rate - loop.time())
        yield beat


async def dashboard(web: aiohttp.ClientSession) -> None:
    """Speaks as the page does. A browser's drawing would only take the benchmark's cores."""
    strips = list(range(len(JOB.buses)))
    async with web.ws_connect("/dashboard/preview") as preview:
        async for message in preview:
            assert '"error"' not in str(message.data)[:20], message.data
            await asyncio.sleep(1 / 60)
            await preview.send_json({"strips": strips})


async def status(web: aiohttp.ClientSession) -> None:
    async with web.ws_connect("/api/events") as events:
        async for _ in events:
            pass


async def show_control() -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        async for beat in beats(OSC_RATE):
            message = packets.osc(f"/segment/segment{beat % 4}/brightness", random.random())
            out.sendto(message, ("127.0.0.1", 9000))


async def house(port: int) -> None:
    async with aiomqtt.Client("127.0.0.1", port) as client:
        async for beat in beats(COMMAND_RATE):
            command = json.dumps({"state": "ON", "brightness": beat % 255 + 1})
            await client.publish(f"pixelgate/pixelgate/segment{beat % 4}/set", command)
            for sensor in range(HOUSE_RATE // COMMAND_RATE):
                await client.publish(f"house/sensor{sensor}", beat)


def make_noise(broker_port: int, begun: Event) -> None:
    async def everything() -> None:
        async with aiohttp.ClientSession("http://127.0.0.1:8080") as web:
            begun.set()
            async with asyncio.timeout(_LONGEST_S):
                await asyncio.gather(
                    dashboard(web), status(web), show_control(), house(broker_port)
                )

    asyncio.run(everything())


@contextmanager
def among_noise(job: Job, folder: Path) -> Iterator[Running]:
    with Broker(folder / "broker") as broker:
        inputs = {"osc": {}, "mqtt": broker.settings}
        job = replace(job, edit_mapping=lambda mapping: mapping.update(inputs=inputs))
        with contenders.gateway(job, folder) as running:
            begun = multiprocessing.Event()
            noise = multiprocessing.Process(target=make_noise, args=(broker.port, begun))
            noise.start()
            try:
                assert begun.wait(_LONGEST_S)
                yield running
                assert noise.is_alive(), "the noise has stopped early"
            finally:
                noise.kill()
                noise.join()


def run() -> Iterator[Figure]:
    quiet, noisy = take_turns((contenders.gateway, JOB), (among_noise, JOB))
    yield from quiet.figures("alone")
    yield from noisy.figures("with a dashboard, OSC and MQTT", whole_percent=99)
    yield Figure("added to the 99th percentile, ms", noisy.p99_ms - quiet.p99_ms, at_most=2)
