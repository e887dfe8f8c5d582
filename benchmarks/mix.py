"""Memory over thousands of the things that operators and clients do, mixed at random.

The rig has 16 segments, with sACN, OSC, OSCQuery, mDNS and a real MQTT broker. Each round does
every operation once, in a shuffled order. The first fifth of the rounds warms the gateway up: it
imports what is loaded on demand, and fills the bounded caches. The last fifth is compared with the
second, by their medians.
"""

import asyncio
import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median

import aiohttp

from benchmarks import contenders, effort
from benchmarks.harness import Job, rss_mib
from benchmarks.report import Figure
from tests.support import fseq, packets
from tests.support.broker import Broker
from tests.support.gateway import Gateway
from tests.support.venue import Settings
from tests.support.waiting import eventually

_STRIPS, _SEGMENTS_A_STRIP, _SEGMENT_PIXELS = 4, 4, 20
_SEGMENTS = [f"s{number}" for number in range(_STRIPS * _SEGMENTS_A_STRIP)]
_EFFECTS = "off", "rainbow", "comet", "twinkle", "fire", "plasma"
_QUERY_PORT = 9001


def _rig(broker: Broker) -> Settings:
    pixels = _SEGMENTS_A_STRIP * _SEGMENT_PIXELS
    segments = {
        name: {
            "strip": f"strip{number // _SEGMENTS_A_STRIP}",
            "offset": number % _SEGMENTS_A_STRIP * _SEGMENT_PIXELS,
            "count": _SEGMENT_PIXELS,
            "sacn": {"universe": number + 1},
        }
        for number, name in enumerate(_SEGMENTS)
    }
    return {
        "strips": {
            f"strip{number}": contenders.strip(pixels, max_fps=20) for number in range(_STRIPS)
        },
        "segments": segments,
        "zones": {"all": _SEGMENTS},
        "scenes": {"evening": {"segments": {"all": {"color": "#ff8800"}}}},
        "inputs": {"osc": {"query": _QUERY_PORT}, "mqtt": broker.settings},
    }


class Operator:
    """Does the operations. What it stores in one round, it deletes in the next."""

    def __init__(self, gateway: Gateway, mapping: Settings) -> None:
        self.gateway, self._mapping = gateway, mapping
        self._random, self._round = random.Random(0), 0
        self.operations: list[Callable[[], None]] = [
            *(self.reload, self.edit_strip, self.edit_mqtt, self.edit_osc, self.reload_a_mistake),
            *(self.upload, self.record, self.save_scene, self.delete, self.play, self.recall),
            *(self.set_look, self.send_osc, self.send_sacn, self.watch_status, self.query),
        ]

    def play_round(self) -> None:
        self._round += 1
        for operation in self._random.sample(self.operations, len(self.operations)):
            operation()
        for name in self._mapping["strips"]:
            self.gateway.device(name).path.write_bytes(b"")

    def reload(self) -> None:
        self.gateway.rewrite(self._mapping)
        self._post("reload")

    def edit_strip(self) -> None:
        self._mapping["strips"]["strip0"]["max_fps"] = 10 + self._round % 20
        self.reload()

    def edit_mqtt(self) -> None:
        self._mapping["inputs"]["mqtt"]["client_id"] = f"gateway{self._round}"
        self.reload()

    def edit_osc(self) -> None:
        self._mapping["inputs"]["osc"]["allow"] = ["127.0.0.1", f"10.77.0.0/{16 + self._round % 8}"]
        self.reload()

    def reload_a_mistake(self) -> None:
        self.gateway.rewrite(self._mapping | {"zones": {"all": [f"missing{self._round}"]}})
        assert self.gateway.post("/api/reload").status == 422

    def upload(self) -> None:
        channels = 3 * _SEGMENT_PIXELS * len(_SEGMENTS)
        clip = fseq.version_2([self._random.randbytes(channels) for _ in range(40)])
        answer = self.gateway.request("PUT", f"/api/clips/upload{self._round}?loop=true", clip)
        assert answer.status < 300, answer.text

    def record(self) -> None:
        self._post("record", name=f"take{self._round}", seconds=0.1, wait=False)
        eventually(lambda: self.gateway.get("/api/record").json()["state"] == "saved")

    def save_scene(self) -> None:
        self._post("save-scene", name=f"scene{self._round}")

    def delete(self) -> None:
        if old := max(self._round - 2, 0):
            self._post("delete-scene", name=f"scene{old}")
            for name in f"upload{old}", f"take{old}":
                assert self.gateway.request("DELETE", f"/api/clips/{name}").status < 300

    def play(self) -> None:
        if last := self._round - 1:
            self._post("play", name=self._random.choice(["upload", "take"]) + str(last))

    def recall(self) -> None:
        self._post("stop")
        self._post("scene", scene="evening" if self._round % 2 else f"scene{self._round - 1}")

    def set_look(self) -> None:
        segment, effect = self._random.choice([*_SEGMENTS, "all"]), self._random.choice(_EFFECTS)
        color = f"#{self._random.randbytes(3).hex()}"
        self._post("look", segment=segment, effect=effect, color=color, fade=0.2)

    def send_osc(self) -> None:
        self.gateway.send("osc", packets.osc("/segment/s*/brightness", self._random.random()))

    def send_sacn(self) -> None:
        self.gateway.send_frame("sacn", {1: self._random.randbytes(60)}, source=f"d{self._round}")

    def watch_status(self) -> None:
        async def visit() -> None:
            async with aiohttp.ClientSession(self.gateway.url) as web:
                for path in "/api/events", "/dashboard/preview":
                    async with web.ws_connect(path) as socket:
                        await socket.receive()

        asyncio.run(visit())

    def query(self) -> None:
        async def visit() -> None:
            async with aiohttp.ClientSession(f"http://127.0.0.1:{_QUERY_PORT}") as web:
                async with web.get("/", raise_for_status=True) as tree:
                    await tree.read()
                async with web.ws_connect("/") as socket:
                    await socket.send_json({"COMMAND": "LISTEN", "DATA": "/master"})

        asyncio.run(visit())

    def _post(self, route: str, **fields: object) -> None:
        answer = self.gateway.post(f"/api/{route}", fields)
        assert answer.status < 300, answer.text


@contextmanager
def operated(folder: Path) -> Iterator[Operator]:
    with Broker(folder / "broker") as broker:
        mapping, env = _rig(broker), Job(universes=len(_SEGMENTS)).env
        with closing(Gateway(folder, mapping, private=True, env=env)) as gateway:
            gateway.start()
            yield Operator(gateway, mapping)


def run() -> Iterator[Figure]:
    fifth, memory_mib = effort.choose(25, quick=8), []
    with tempfile.TemporaryDirectory() as folder, operated(Path(folder)) as operator:
        yield Figure("memory at the start, MiB", rss_mib(operator.gateway.pid))
        for _ in range(5 * fifth):
            operator.play_round()
            memory_mib.append(rss_mib(operator.gateway.pid))
    warm_mib, last_mib = median(memory_mib[fifth : 2 * fifth]), median(memory_mib[-fifth:])
    yield Figure("operations", len(memory_mib) * len(operator.operations))
    yield Figure("memory once warm, MiB", warm_mib)
    yield Figure("memory at the end, MiB", last_mib)
    yield Figure("the end over the warm", last_mib / warm_mib, at_most=1.03)
