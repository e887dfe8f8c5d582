"""A gateway in the test's own event loop, on simulated strips, with a client for its web port."""

import asyncio
import json
import logging
import math
import time
from contextlib import AsyncExitStack

import aiohttp
import pytest

from gateway.app import Gateway
from mappings.loader import load
from tests.support import packets
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S

SIMULATED = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}}
FOYER = {
    "name": "Foyer",
    "strips": {"cove": SIMULATED | {"pixels": 4}, "bar": SIMULATED | {"pixels": 2}},
    "segments": {
        "left": {"strip": "cove", "count": 2, "sacn": {"universe": 1}},
        "right": {"strip": "cove", "offset": 2, "sacn": {"universe": 2}},
        "bar": {"strip": "bar"},
    },
    "scenes": {"evening": {"segments": {"bar": {"color": "#0000ff"}}}},
}


class Site:
    def __init__(self, folder, client):
        self.folder, self.client = folder, client
        self.path = folder / "foyer.yaml"
        self.port, self._sacn_port = free_port(), free_port()
        self.gateway = None

    def write(self, web=None, **sections):
        listeners = {
            "web": {"port": self.port} | (web or {}),
            "inputs": {"sacn": {"bind": "127.0.0.1", "port": self._sacn_port}},
        }
        self.path.write_text(json.dumps({"version": 1} | FOYER | listeners | sections, indent=1))

    async def ask(self, method, path, **options):
        async with self.client.request(method, self._url(path), **options) as response:
            await response.read()
        return response

    async def get(self, path, **options):
        return await self.ask("GET", path, **options)

    async def post(self, path, fields=None, **options):
        return await self.ask("POST", path, json=fields, **options)

    async def status(self):
        return await (await self.get("/api/status")).json()

    def socket(self, path="/api/events", **options):
        return self.client.ws_connect(self._url(path), **options)

    async def raw(self, request):
        """All that the server answers to these bytes, until it hangs up."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        writer.write(request)
        try:
            return await asyncio.wait_for(reader.read(), PATIENCE_S)
        finally:
            writer.close()

    def hear_sacn(self, universe, slots, sequence=0, **fields):
        packet = packets.sacn(universe, bytes(slots), sequence, **fields)
        self.gateway.receivers.sacn.receive(packet, ("10.0.0.7", 5568), time.monotonic())
        self.gateway.receivers.finish_overdue(math.inf)
        self.gateway.scheduler.after_batch(True, time.monotonic())

    @property
    def dropped(self):
        return self.gateway.input_stats["web"].dropped

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE_S):
            while not condition():  # noqa: ASYNC110 (there is no event to wait for)
                await asyncio.sleep(0.005)

    async def until_shown(self, strip, colours):
        await self.until(
            lambda: self.gateway.scheduler.writers[strip].shown()[0].tolist() == colours
        )

    def _url(self, path):
        return f"http://127.0.0.1:{self.port}{path}"


@pytest.fixture
async def start(tmp_path, caplog):
    """`await start(web=settings, **sections)` gives a `Site`. Any logged traceback fails."""
    caplog.set_level(logging.DEBUG)
    async with AsyncExitStack() as stack:

        async def start(web=None, **sections):
            timeout = aiohttp.ClientTimeout(PATIENCE_S)
            site = Site(
                tmp_path, await stack.enter_async_context(aiohttp.ClientSession(timeout=timeout))
            )
            site.write(web, **sections)
            site.gateway = Gateway(load(site.path), lambda: load(site.path), remember=False)
            await stack.enter_async_context(site.gateway.running())
            return site

        yield start
    records = caplog.get_records("call") + caplog.get_records("teardown")
    assert not [record for record in records if record.exc_info]


@pytest.fixture
async def site(start):
    return await start()
