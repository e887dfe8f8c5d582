"""The life of one connection: keeps the broker's retained messages true to the show."""

import asyncio
import logging
import math
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from typing import NamedTuple

from gateway.handles import Derived
from gateway.inputs.mqtt.connection import Connection, connected
from gateway.inputs.mqtt.credentials import read_credentials
from gateway.inputs.mqtt.device import Device
from gateway.inputs.mqtt.discovery import Entity
from gateway.inputs.mqtt.router import Router
from gateway.inputs.mqtt.states import Meter, States
from gateway.runtime.blocking import in_background
from gateway.runtime.events import Signal
from gateway.runtime.pace import Pace
from mappings.model.mqtt import MqttInput
from mappings.plan import Plan

log = logging.getLogger(__name__)

STATE_INTERVAL_S = 0.2
DIAGNOSTICS_INTERVAL_S = 10.0


class Tables(NamedTuple):
    """All that follows from one plan."""

    device: Device
    router: Router


class Session:
    def __init__(
        self, settings: MqttInput, tables: Derived[Tables], replanned: Signal[Plan], states: States
    ) -> None:
        self.connected_at = math.inf
        self._settings = settings
        self._tables = tables
        self._replanned = replanned
        self._states = states
        self._wake = asyncio.Event()
        self._meter = Meter()
        self._measure_at = -math.inf
        self._subscribed: set[str] = set()
        self._announced: dict[str, Entity] = {}
        self._published: dict[str, str] = {}
        self._changed: dict[str | None, None] = {}
        """Segments, and None for the master and the blackout."""

    async def run(self, on_connect: Callable[[], None]) -> None:
        """Returns if a reload gives the gateway another identity. Else it ends by raising."""
        settings, plan = self._settings, self._tables.value.device.plan
        credentials = await in_background(partial(read_credentials, settings, plan))
        self._configure()
        name, status = self._device.id, self._device.status_topic
        with ExitStack() as stack:
            stack.callback(self._replanned.connect(lambda _: self._configure()))
            stack.enter_context(self._states.watched(self._mark))
            async with connected(settings, credentials, name, status, self._receive) as broker:
                self.connected_at = time.monotonic()
                on_connect()
                log.info("MQTT: connected to %s:%d", settings.host, settings.port)
                await broker.unless_lost(self._keep_publishing(broker, name))

    def _configure(self) -> None:
        self._device, self._router = self._tables.value
        self._start_over()

    def _start_over(self) -> None:
        self._must_announce = True
        self._wake.set()

    def _mark(self, names: Iterable[str | None]) -> None:
        self._changed |= dict.fromkeys(names)
        self._wake.set()

    def _receive(self, topic: str, payload: bytes, retained: bool) -> None:
        if topic == self._device.config_topic:
            earlier = self._device.entities_in(payload) if retained else {}
            if earlier.keys() - self._announced.keys():
                self._announced |= earlier
                self._start_over()
        elif topic == self._settings.birth_topic:
            if payload == b"online" and not retained:
                self._start_over()
            if topic in self._router.subscriptions:
                self._router.receive(topic, payload, retained)
        else:
            self._router.receive(topic, payload, retained)

    async def _keep_publishing(self, broker: Connection, device_id: str) -> None:
        # The retained config arrives between the two answers, before we write over it.
        await broker.listen([self._device.config_topic])
        await broker.ignore([self._device.config_topic])
        while self._device.id == device_id:
            self._wake.clear()
            if self._must_announce:
                await self._announce(broker, self._device)
            else:
                await self._publish_changes(broker, self._device)
            await asyncio.sleep(STATE_INTERVAL_S)
            with suppress(TimeoutError):
                async with asyncio.timeout_at(self._measure_at):
                    await self._wake.wait()

    async def _announce(self, broker: Connection, device: Device) -> None:
        self._must_announce = False
        wanted = set(self._router.subscriptions)
        if self._settings.discovery:
            wanted.add(self._settings.birth_topic)
        await broker.listen(wanted - self._subscribed)
        await broker.ignore(self._subscribed - wanted)
        self._subscribed = wanted
        await self._publish_config(broker, device)
        # A node that has been away must not write its old state over what the others share.
        self._changed |= dict.fromkeys(device.announced)
        self._published, self._measure_at = {}, -math.inf
        await self._publish_changes(broker, device)
        await broker.retain(device.status_topic, "online", confirmed=True)

    async def _publish_config(self, broker: Connection, device: Device) -> None:
        entities, earlier = device.entities, self._announced
        stale = {key: each for key, each in earlier.items() if key not in entities}
        self._announced = dict(entities)
        if stale:
            config, abandoned = await asyncio.to_thread(device.without, stale)
            await broker.retain(device.config_topic, config, confirmed=True)
            for topic in abandoned:
                await broker.retain(topic, "")
        if entities:
            await broker.retain(device.config_topic, device.config, confirmed=True)

    async def _publish_changes(self, broker: Connection, device: Device) -> None:
        changed, self._changed = self._changed, {}
        async for name in Pace().through(changed):
            await self._publish(broker, self._states.of(name, device))
        if (now := time.monotonic()) >= self._measure_at:
            self._measure_at = now + DIAGNOSTICS_INTERVAL_S
            strips = await self._states.of_strips()
            await self._publish(broker, self._meter.read(strips, device.topics, now))

    async def _publish(self, broker: Connection, payloads: dict[str, str]) -> None:
        for topic, payload in payloads.items():
            if self._published.get(topic) != payload:
                self._published[topic] = payload
                await broker.retain(topic, payload)
