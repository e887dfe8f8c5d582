"""A gateway in the test's own event loop, with a console that talks to it over loopback."""

import asyncio
import json
import socket
from contextlib import AsyncExitStack

import pytest

from gateway.app import Gateway
from mappings.loader import load
from tests.support import packets, rdm
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S

SEGMENTS = {
    "left": {"strip": "cove", "count": 2, "artnet": {"universe": 1}},
    "right": {"strip": "cove", "offset": 2, "count": 2, "artnet": {"follows": "left"}},
    "long": {"strip": "wall", "artnet": {"universe": 2}},
}


class Rig:
    def __init__(self, folder, console):
        self.path, self.state = folder / "foyer.yaml", folder / "state/rdm.json"
        self._console, self._port, self._running = console, free_port(), AsyncExitStack()

    def write(self, segments=None, controls=None, zones=None, **artnet):
        strip = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}}
        mapping = {
            "version": 1,
            "name": "Foyer",
            "state_dir": "state",
            "web": False,
            "inputs": {"artnet": {"bind": "127.0.0.1", "port": self._port} | artnet},
            "strips": {"cove": strip | {"pixels": 4}, "wall": strip | {"pixels": 200}},
            "segments": SEGMENTS | (segments or {}),
            "controls": controls or {},
            "zones": zones or {},
        }
        self.path.write_text(json.dumps(mapping))

    async def start(self):
        await self.stop()
        self.gateway = Gateway(load(self.path), lambda: load(self.path))
        self.changes, self.dropped = self.gateway.console_changes, self._stats.dropped
        await self._running.enter_async_context(self.gateway.running())

    async def stop(self):
        await self._running.aclose()

    @property
    def _stats(self):
        return self.gateway.input_stats["artnet"]

    def notices(self):
        return " ".join(self._stats.notices(asyncio.get_running_loop().time()))

    def send(self, *sent):
        for packet in sent:
            self._console.sendto(packet, ("127.0.0.1", self._port))

    async def hear(self):
        async with asyncio.timeout(PATIENCE_S):
            return await asyncio.get_running_loop().sock_recv(self._console, 2048)

    async def uids(self, universe=1):
        self.send(rdm.tod_request(universe))
        return rdm.uids_in(await self.hear())

    async def find(self, label, universe=1):
        """The responder with this label."""
        devices = [Device(self, universe, uid) for uid in await self.uids(universe)]
        (found,) = [each for each in devices if await each.get(0x82) == label.encode()]
        return found

    async def answers_to(self, *sent, universe=1):
        """All that comes back before the answer to a later request."""
        self.send(*sent, rdm.tod_request(universe))
        heard = []
        while (packet := await self.hear())[8:10] != b"\0\x81":
            heard.append(packet)
        return heard

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE_S):
            while not condition():  # noqa: ASYNC110 (there is no event to wait for)
                await asyncio.sleep(0.005)

    def shown(self):
        return self.gateway.scheduler.writers["cove"].shown()[0].ravel().tolist()

    async def lights(self, universe, slots, expected, **fields):
        self.send(packets.art_dmx(universe, bytes(slots), **fields))
        await self.until(lambda: self.shown() == list(expected))

    def start_of(self, segment):
        (patch,) = self.gateway.plan.segments[segment].patches
        return patch.universes[0], patch.first + 1, patch.mode


class Device:
    def __init__(self, rig, universe, uid):
        self._rig, self._universe, self.uid = rig, universe, uid

    async def ask(self, command, pid, data=b"", **fields):
        self._rig.send(rdm.art_rdm(self._universe, self.uid, command, pid, data, **fields))
        return rdm.reply_in(await self._rig.hear())

    async def get(self, pid, data=b""):
        reply = await self.ask(rdm.GET, pid, data)
        assert reply.response == rdm.ACK, reply
        return reply.data

    async def set(self, pid, data):
        assert await self.ask(rdm.SET, pid, data) == (rdm.ACK, b"")


@pytest.fixture
async def rig_with(tmp_path, caplog):
    """`await rig_with(segments, **artnet)` gives a running `Rig`. Any logged traceback fails."""
    with socket.socket(type=socket.SOCK_DGRAM) as console:
        console.bind(("127.0.0.1", 0))
        console.setblocking(False)
        rig = Rig(tmp_path, console)

        async def start(segments=None, **artnet):
            rig.write(segments, **artnet)
            await rig.start()
            return rig

        yield start
        await rig.stop()
    assert not [record for record in caplog.get_records("call") if record.exc_info]
