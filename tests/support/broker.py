"""A real MQTT broker, and a client that hears everything on it.

def test_home_assistant_lights_the_strip(gateway, broker):
    running = gateway({"inputs": {"mqtt": broker.settings}, ...})
    house = broker.client()
    house.wait_for("pixelgate/pixelgate/status", "online")
    house.publish("pixelgate/pixelgate/left/set", {"state": "ON"})

It is Mosquitto, or amqtt where that is missing (or with TEST_BROKER=amqtt). In a private network
the fixture listens on the LAN, so that the hosts of `lan` reach it too.
"""

import json
import os
import socket
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, Self

import paho.mqtt.client as paho
import pytest

from tests.support.hosts import OWN_ADDRESS
from tests.support.ports import free_port
from tests.support.process import START_UP_S, Process
from tests.support.programs import find, in_ci, need
from tests.support.waiting import PATIENCE_S, eventually

AMQTT = """
import asyncio, sys
from amqtt.broker import Broker

async def main():
    anonymous = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
    listeners = {"default": {"type": "tcp", "bind": sys.argv[1]}}
    await Broker({"listeners": listeners, "plugins": anonymous}).start()
    await asyncio.Event().wait()

asyncio.run(main())
"""


class Heard(NamedTuple):
    topic: str
    text: str
    retained: bool


class Client:
    """It does not reconnect: after a broker's restart, take a new one."""

    def __init__(self, host: str, port: int) -> None:
        self.heard: list[Heard] = []
        subscribed = threading.Event()
        self._paho = paho.Client(paho.CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        self._paho.on_connect = lambda *_: self._paho.subscribe("#")
        self._paho.on_subscribe = lambda *_: subscribed.set()
        self._paho.on_message = lambda _, __, message: self.heard.append(
            Heard(message.topic, message.payload.decode(errors="replace"), bool(message.retain))
        )
        self._paho.connect(host, port)
        self._paho.loop_start()
        assert subscribed.wait(PATIENCE_S), "the broker did not answer"

    def close(self) -> None:
        self._paho.disconnect()
        self._paho.loop_stop()

    def publish(self, topic: str, payload: Any, *, retain: bool = False) -> None:
        """Anything but text and bytes goes as JSON."""
        raw = payload if isinstance(payload, str | bytes) else json.dumps(payload)
        self._paho.publish(topic, raw, qos=1, retain=retain).wait_for_publish(PATIENCE_S)

    def history(self, pattern: str) -> list[str]:
        """The payloads so far, on a topic or under a wildcard."""
        return [m.text for m in list(self.heard) if paho.topic_matches_sub(pattern, m.topic)]

    def latest(self, pattern: str = "#") -> dict[str, str]:
        """The last payload of each topic."""
        return {
            m.topic: m.text for m in list(self.heard) if paho.topic_matches_sub(pattern, m.topic)
        }

    def wait_for(self, topic: str, expected: str | dict[str, Any]) -> None:
        """Waits until the last payload is this text, or JSON that has these fields."""
        __tracebackhide__ = True

        def has_come() -> bool:
            text = self.latest(topic).get(topic)
            if isinstance(expected, str) or not text:
                return text == expected
            return expected.items() <= json.loads(text).items()

        try:
            eventually(has_come, what=f"{expected!r} on {topic}")
        except AssertionError as error:
            raise AssertionError(f"{error}, and heard {self.history(topic)[-3:]}") from None


class Broker(Process):
    """`options` are lines of mosquitto.conf. They open `guarded_port`, a second listener."""

    def __init__(self, folder: Path, host: str = "127.0.0.1", options: str = "") -> None:
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__("the broker", folder / "log")
        self.host, self.port, self.guarded_port = host, free_port(), free_port()
        self._clients = ExitStack()
        self._command = [sys.executable, "-c", AMQTT, f"{host}:{self.port}"]
        if options or _prefers_mosquitto():
            # As root it would change to a user of its own, who cannot read the test's files.
            lines = ["user root", "per_listener_settings true", "set_tcp_nodelay true"]
            lines += [f"listener {self.port} {host}", "allow_anonymous true"]
            if options:
                lines += [f"listener {self.guarded_port} {host}", options]
            (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
            self._command = [need("mosquitto"), "-c", str(folder / "mosquitto.conf")]

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    @property
    def settings(self) -> dict[str, Any]:
        """For `inputs.mqtt` in a mapping."""
        return {"host": self.host, "port": self.port}

    def start(self) -> None:
        """On the same port each time, and with nothing retained."""
        self._spawn(self._command, {})
        self.wait_until(self._is_listening, "it to listen", START_UP_S)

    def kill(self) -> None:
        self._started.kill()
        self.wait()
        self._clients.close()

    def client(self) -> Client:
        client = Client(self.host, self.port)
        self._clients.callback(client.close)
        return client

    def _is_listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((self.host, self.port)) == 0


def _prefers_mosquitto() -> bool:
    return bool(find("mosquitto") or in_ci()) and os.environ.get("TEST_BROKER") != "amqtt"


@pytest.fixture
def broker(tmp_path):
    host = OWN_ADDRESS if os.environ.get("PRIVATE_NET") else "127.0.0.1"
    with Broker(tmp_path / "broker", host) as running:
        yield running
