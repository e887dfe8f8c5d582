"""The check for topics that the broker's access list denies us, which it seldom says by itself."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial

from gateway.inputs.mqtt.client.connection import ANSWER_S, Connection, is_set_within
from gateway.inputs.mqtt.client.credentials import Credentials
from gateway.inputs.mqtt.client.probe import may_publish, message_refused, subscription_refused
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.runtime.blocking import in_background
from gateway.runtime.faults import Reporter
from mappings.model.mqtt import MqttInput

log = logging.getLogger(__name__)

ECHO_S = 1.0
"""How long a message that the broker has confirmed may take to come back."""
REFUSED_RETRY_S = 30.0
_MAX_ECHO_BYTES = 32 << 10
"""Commands would wait behind a larger config, so we only ask about that."""


class AccessAudit:
    """Checks our access by reading back what we have retained. If that fails, it probes."""

    def __init__(self, settings: MqttInput, credentials: Credentials, reporter: Reporter) -> None:
        self._settings = settings
        self._credentials = credentials
        self._reporter = reporter
        self._is_due = asyncio.Event()
        self._expected: dict[str, bytes] = {}
        self._all_received = asyncio.Event()

    def announced(self, device: Device, refused: set[str]) -> None:
        """Starts a check. `refused` are the subscriptions that the broker has refused outright."""
        self._device, self._refused = device, refused
        self._is_due.set()

    async def run(self, broker: Connection, announce_again: Callable[[], None]) -> None:
        while await self._is_due.wait():
            self._is_due.clear()
            found = await self.refusals(broker, self._device)
            if self._refused:
                found.append(subscription_refused(self._refused))
            if not found:
                self._reporter.clear(about="access")
                continue
            fault = " ".join(f"the broker {each}" for each in found)
            if self._reporter.report(fault, about="access"):
                log.warning("MQTT: %s", fault)
            if not await is_set_within(self._is_due, REFUSED_RETRY_S):
                announce_again()

    def receive(self, topic: str, payload: bytes) -> None:
        if self._expected.get(topic) == payload:
            del self._expected[topic]
            if not self._expected:
                self._all_received.set()

    async def refusals(self, broker: Connection, device: Device) -> list[str]:
        retained = {device.status_topic: b"online"}
        too_large = [device.config_topic] if len(device.config) > _MAX_ECHO_BYTES else []
        if device.entities and not too_large:
            retained[device.config_topic] = device.config.encode()
        self._expect(retained)
        await broker.subscribe(retained)
        await broker.unsubscribe([device.config_topic])
        missing = await self._missing()
        if not (doubtful := missing + too_large):
            return []
        # An access list may well let us write what it does not let us read.
        echo = device.topics.echo
        asked = [*doubtful, echo] if missing else doubtful
        ask = partial(may_publish, self._settings, self._credentials, ANSWER_S, asked)
        allowed = await in_background(ask)
        refused = [topic for topic in missing if not allowed.get(topic)]
        refused += [topic for topic in too_large if allowed.get(topic) is False]
        found = [message_refused(refused)] if refused else []
        if allowed.get(echo):  # a command of our own shows whether commands reach us
            self._expect({echo: b""})
            await broker.send(echo, "")
            if await self._missing():
                found.append(subscription_refused([f"{device.topics.prefix}/+/set"]))
        return found

    def _expect(self, payloads: dict[str, bytes]) -> None:
        self._expected = dict(payloads)
        self._all_received.clear()

    async def _missing(self) -> list[str]:
        await is_set_within(self._all_received, ECHO_S)
        return list(self._expected)
