"""Runs the installed `pixelgate run` and talks to it as consoles and browsers do.

def test_a_console_lights_the_strip(gateway):
    running = gateway({
        "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
        "segments": {"all": {"strip": "cove", "sacn": {"universe": 1}}},
    })
    with running.stream("sacn", {1: bytes([255, 0, 0, 0, 0, 9])}):
        running.wait_for_colours("cove", [(255, 0, 0), (0, 0, 9)])
"""

import http.client
import itertools
import json as jsonlib
import socket
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from tests.support.console import Levels, frame_packets, repeating
from tests.support.hosts import OWN_ADDRESS, Host
from tests.support.process import START_UP_S, Process
from tests.support.venue import Settings, Venue, shim_env
from tests.support.waiting import PATIENCE_S
from tests.support.wire import Colour, Device

COMMAND = str(Path(sys.executable).with_name("pixelgate"))


@dataclass(frozen=True)
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode()

    def json(self) -> Any:
        return jsonlib.loads(self.body)


class Gateway(Process):
    """`host` puts it on another machine of the `lan`; `prefix` goes before the command."""

    def __init__(
        self,
        folder: Path,
        mapping: Settings,
        *args: str,
        private: bool = False,
        env: Mapping[str, str] | None = None,
        prefix: Sequence[str] = (),
        host: Host | None = None,
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__("pixelgate", folder / "log")
        self.path = folder / "mapping.yaml"
        self.env = dict(env or {})
        self._host = host
        self._venue = Venue(folder, private=private)
        self._command = [*(host.prefix if host else ()), *prefix, COMMAND, "run", str(self.path)]
        self._command += args
        self._frames: dict[object, Iterator[int]] = defaultdict(itertools.count)
        self.rewrite(mapping)
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        """What `send` sends from, and so where replies arrive."""
        self.socket.settimeout(PATIENCE_S)

    # Its life

    def rewrite(self, mapping: Settings) -> None:
        """Replaces the file, with the same ports and devices. It sends no signal."""
        self.mapping = self._venue.complete(mapping)
        draft = self.path.with_suffix(".draft")
        draft.write_text(jsonlib.dumps(self.mapping, indent=2, ensure_ascii=False), "utf-8")
        draft.replace(self.path)

    def start(self, *, wait: bool = True) -> None:
        __tracebackhide__ = True
        shim = shim_env() if self._venue.devices else {}
        self._spawn(self._command, {"PYTHONUNBUFFERED": "1"} | shim | self.env)
        if wait:
            self.wait_until(self._is_up, "it to listen", START_UP_S)

    def restart(self) -> None:
        """Stops it if it runs, and starts it with the same state, ports and devices."""
        self.stop()
        self.start()

    def close(self) -> None:
        self.socket.close()
        if self.running:
            self.stop()

    def _is_up(self) -> bool:
        try:
            if "web" in self.ports:
                return self.get("/healthz").status == 200
            bound = {each.laddr.port for each in psutil.Process(self.pid).net_connections()}
        except (OSError, psutil.Error):
            return False
        return bound >= set(self.ports.values())

    # Where it listens

    @property
    def ports(self) -> dict[str, int]:
        """By name: web, sacn, artnet, ddp and osc, as far as the mapping uses them."""
        return {name: settings["port"] for name, settings in self._venue.listeners.items()}

    @property
    def url(self) -> str:
        return "http://{}:{}".format(*self.address("web"))

    def address(self, name: str) -> tuple[str, int]:
        settings = self._venue.listeners[name]
        bind = settings.get("bind", "0.0.0.0")
        if bind == "0.0.0.0":
            on_lan = self._host.address if self._host else OWN_ADDRESS
            bind = on_lan if self._venue.private and name != "web" else "127.0.0.1"
        return bind, settings["port"]

    # Its strips

    def device(self, strip: str) -> Device:
        assert strip in self._venue.devices, f"strip {strip!r} is not on a recording device"
        return self._venue.devices[strip]

    def colours(self, strip: str) -> list[Colour]:
        return self.device(strip).colours()

    def wait_for_colours(
        self, strip: str, expected: Colour | list[Colour], timeout: float = PATIENCE_S
    ) -> None:
        """Waits for a colour a pixel, or for one colour on every pixel."""
        __tracebackhide__ = True
        wanted = expected if isinstance(expected, list) else [expected] * self.device(strip).pixels
        try:
            self.wait_until(lambda: self.colours(strip) == wanted, f"strip {strip!r}", timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{_difference(self.colours(strip), wanted)}") from None

    # As a console

    def send(self, protocol: str, *packets: bytes) -> None:
        for packet in packets:
            self.socket.sendto(packet, self.address(protocol))

    def send_frame(self, protocol: str, levels: Levels, **fields: Any) -> None:
        """Sends a source's next frame. `fields`, such as `priority`, go to the packet builder."""
        frame = next(
            self._frames[protocol, fields.get("source", "desk"), fields.get("physical", 0)]
        )
        self.send(protocol, *frame_packets(protocol, levels, frame, **fields))

    def stream(
        self,
        protocol: str,
        levels: Levels | Callable[[int], Levels],
        *,
        fps: float = 30,
        seconds: float = 60,
        **fields: Any,
    ) -> AbstractContextManager[None]:
        """Plays a console while in this context, and then falls silent without a goodbye.

        `levels` is a dict, which may be changed meanwhile, or a function of the frame's number.
        """

        def play(frame: int) -> None:
            self.send_frame(protocol, levels(frame) if callable(levels) else levels, **fields)

        return repeating(play, fps, seconds)

    # As a browser

    def get(self, path: str, *, headers: Mapping[str, str] | None = None) -> Response:
        return self.request("GET", path, headers=headers)

    def post(
        self, path: str, json: object = None, *, headers: Mapping[str, str] | None = None
    ) -> Response:
        body = None if json is None else jsonlib.dumps(json).encode()
        return self.request("POST", path, body, headers=headers)

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        *,
        headers: Mapping[str, str] | None = None,
    ) -> Response:
        content_type = {} if method == "GET" else {"Content-Type": "application/json"}
        connection = http.client.HTTPConnection(*self.address("web"), timeout=PATIENCE_S)
        with self._host.inside() if self._host else nullcontext(), closing(connection):
            connection.request(method, path, body, {**content_type, **(headers or {})})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())


def _difference(shown: list[Colour], wanted: list[Colour]) -> str:
    if not shown:
        return "It has not been sent a whole frame."
    pairs = enumerate(itertools.zip_longest(shown, wanted))
    wrong = [f"pixel {at} shows {got}, not {want}" for at, (got, want) in pairs if got != want]
    return "\n".join([f"{len(wrong)} of {len(wanted)} pixels differ", *wrong[:8]])
