"""A short connection that asks a broker what it allows, and leaves a gateway's own alone.

MQTT 3.1.1 drops a forbidden message in silence, but MQTT 5 answers it with a reason. We offer one
at QoS 2 and never release it, so Mosquitto passes nothing on. A broker that does pass it on hands
out a line of text, which is not retained and means nothing to anyone.
"""

import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from gateway.inputs.mqtt.client.credentials import Credentials
from gateway.inputs.mqtt.client.paho_adapter import intercept_pubrec, open_broker_socket, use_socket
from mappings.model.mqtt import MqttInput

_CURE = "Allow it in the broker's access list."


def subscription_refused(topics: Iterable[str]) -> str:
    return f"refuses our subscription to {', '.join(sorted(topics))}. {_CURE}"


def message_refused(topics: Iterable[str]) -> str:
    return f"refuses our messages on {', '.join(sorted(topics))}. {_CURE}"


class Probe(Client):
    """A paho client that asks the broker what it may do. Every method blocks."""

    def __init__(self, version: MQTTProtocolVersion, timeout_s: float) -> None:
        name = f"pixelgateprobe{secrets.token_hex(4)}"
        super().__init__(
            CallbackAPIVersion.VERSION2, name, protocol=version, reconnect_on_failure=False
        )
        self.connack: ReasonCode | None = None
        """The broker's answer to our login."""
        self._timeout_s = timeout_s
        self._failures: list[bool] = []
        self.on_connect = lambda _client, _data, _flags, code, _more: setattr(self, "connack", code)
        self.on_subscribe = lambda _client, _data, _id, codes, _more: self._failures.extend(
            code.is_failure for code in codes
        )
        intercept_pubrec(self, self._failures.append)

    def refused_subscriptions(self, topics: list[str]) -> list[str]:
        self._failures.clear()
        self.subscribe([(topic, 0) for topic in topics])
        self.wait_until(lambda: self._failures)
        return [topic for topic, failed in zip(topics, self._failures, strict=False) if failed]

    def may_publish(self, topic: str) -> bool | None:
        """Whether we may publish there. None if the broker does not say."""
        self._failures.clear()
        self.publish(topic, "pixelgate is checking its access", qos=2)
        self.wait_until(lambda: self._failures)
        return not self._failures[0] if self._failures else None

    def wait_until(self, answered: Callable[[], object]) -> None:
        deadline = time.monotonic() + self._timeout_s
        while not answered() and time.monotonic() < deadline and not self.loop(timeout=0.1):
            pass


@contextmanager
def probing(
    settings: MqttInput,
    credentials: Credentials,
    timeout_s: float,
    version: MQTTProtocolVersion = MQTTProtocolVersion.MQTTv311,
) -> Iterator[Probe]:
    """Connects a probe, and waits for the answer to its login. Raises `OSError`."""
    with closing(open_broker_socket(settings, credentials.tls, timeout_s)) as sock:
        probe = Probe(version, timeout_s)
        use_socket(probe, sock)
        if settings.username:
            probe.username_pw_set(settings.username, credentials.password)
        probe.connect(settings.host, settings.port)
        probe.wait_until(lambda: probe.connack is not None)
        yield probe
        probe.disconnect()


def may_publish(
    settings: MqttInput, credentials: Credentials, timeout_s: float, topics: Iterable[str]
) -> dict[str, bool | None]:
    """Whether we may publish on each topic. Empty if the broker does not speak MQTT 5."""
    try:
        with probing(settings, credentials, timeout_s, MQTTProtocolVersion.MQTTv5) as probe:
            if probe.connack is None or probe.connack.is_failure:
                return {}
            return {topic: probe.may_publish(topic) for topic in topics}
    except (OSError, LookupError, ValueError):  # paho raises the last two at an older answer
        return {}
