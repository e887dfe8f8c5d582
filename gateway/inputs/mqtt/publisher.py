"""The publishing of Home Assistant's discovery, and of the show's state."""

import asyncio
import math
import time
from collections.abc import Iterable

from gateway.inputs.mqtt.client.connection import Connection
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.home_assistant.discovery import Entity
from gateway.inputs.mqtt.states import Meter, States
from gateway.runtime.time_slices import TimeSlicer

DIAGNOSTICS_INTERVAL_S = 10.0
REMOVAL_S = 1.0
"""For Home Assistant to free an entity id. A successor that came sooner would get "_2" added."""


class Publisher:
    """Publishes retained messages, and remembers them so as to send only what has changed."""

    def __init__(self, states: States) -> None:
        self.announced: dict[str, Entity] = {}
        self.measure_at = -math.inf
        self._states = states
        self._meter = Meter()
        self._published: dict[str, str] = {}
        self._changed: dict[str | None, None] = {}
        """Segments, and None for what belongs to the whole show."""

    def mark(self, names: Iterable[str | None]) -> None:
        self._changed |= dict.fromkeys(names)

    def forget(self, topic: str) -> None:
        """Has the topic published again, since someone else has written there."""
        self._published.pop(topic, None)

    async def everything(self, broker: Connection, device: Device) -> None:
        await self._config(broker, device)
        # Not all of them: a node that has been away must not write its old state over the others'.
        # A zone's members here may light it, though, whichever node announces it.
        self.mark([*device.announced, *device.members_elsewhere])
        self._published, self.measure_at = {}, -math.inf
        await self.changes(broker, device)

    async def changes(self, broker: Connection, device: Device) -> None:
        changed, self._changed = self._changed, {}
        async for name in TimeSlicer().through(changed):
            await self.publish(broker, self._states.of(name, device))
        if (now := time.monotonic()) >= self.measure_at:
            self.measure_at = now + DIAGNOSTICS_INTERVAL_S
            strips = await self._states.of_strips()
            await self.publish(broker, self._meter.read(strips, device.topics, now))
            await self.publish(broker, self._states.of_timecode(device))

    async def publish(self, broker: Connection, payloads: dict[str, str]) -> None:
        for topic, payload in payloads.items():
            if self._published.get(topic) != payload:
                self._published[topic] = payload
                await broker.retain(topic, payload)

    async def _config(self, broker: Connection, device: Device) -> None:
        entities, earlier = device.entities, self.announced
        self.announced = dict(entities)
        if earlier.keys() - entities.keys():
            config, abandoned = await asyncio.to_thread(device.pruning, earlier)
            await broker.retain(device.config_topic, config, confirmed=True)
            for topic in abandoned:
                await broker.retain(topic, "")
            if entities.keys() - earlier.keys():
                await asyncio.sleep(REMOVAL_S)
        if entities:
            await broker.retain(device.config_topic, device.config, confirmed=True)
