"""Finds what a broker's access list keeps from us, which it seldom says by itself."""

import asyncio
from contextlib import suppress
from functools import partial

from gateway.inputs.mqtt.connection import ANSWER_S, Connection
from gateway.inputs.mqtt.credentials import Credentials
from gateway.inputs.mqtt.device import Device
from gateway.inputs.mqtt.probe import may_publish, message_refused, subscription_refused
from gateway.runtime.blocking import in_background
from mappings.model.mqtt import MqttInput

ECHO_S = 1.0
_MAX_ECHO_BYTES = 32 << 10
"""Commands would wait behind a larger config, so we only ask about that."""


class Audit:
    """Reads back what we have retained. Only if that fails does it ask the broker more."""

    def __init__(self, settings: MqttInput, credentials: Credentials) -> None:
        self._settings = settings
        self._credentials = credentials
        self._awaited: dict[str, bytes] = {}
        self._all_heard = asyncio.Event()

    def hear(self, topic: str, payload: bytes) -> None:
        if self._awaited.get(topic) == payload:
            del self._awaited[topic]
            if not self._awaited:
                self._all_heard.set()

    async def refusals(self, broker: Connection, device: Device) -> list[str]:
        retained = {device.status_topic: b"online"}
        unread = [device.config_topic] if len(device.config) > _MAX_ECHO_BYTES else []
        if device.entities and not unread:
            retained[device.config_topic] = device.config.encode()
        self._await(retained)
        await broker.listen(retained)
        await broker.ignore([device.config_topic])
        unheard = await self._unheard()
        if not (doubtful := unheard + unread):
            return []
        # An access list may well let us write what it does not let us read.
        echo = device.topics.echo
        asked = [*doubtful, echo] if unheard else doubtful
        ask = partial(may_publish, self._settings, self._credentials, ANSWER_S, asked)
        allowed = await in_background(ask)
        refused = [topic for topic in unheard if not allowed.get(topic)]
        refused += [topic for topic in unread if allowed.get(topic) is False]
        found = [message_refused(refused)] if refused else []
        if allowed.get(echo):
            self._await({echo: b""})
            await broker.send(echo, "")
            if await self._unheard():
                found.append(subscription_refused([f"{device.topics.prefix}/+/set"]))
        return found

    def _await(self, payloads: dict[str, bytes]) -> None:
        self._awaited = dict(payloads)
        self._all_heard.clear()

    async def _unheard(self) -> list[str]:
        with suppress(TimeoutError):
            async with asyncio.timeout(ECHO_S):
                await self._all_heard.wait()
        return list(self._awaited)
