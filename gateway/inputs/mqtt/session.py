"""An MQTT session: all that the gateway receives and publishes during one connection."""

import asyncio
import logging
import math
import time
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from gateway.handles import Derived
from gateway.inputs.mqtt.audit import AccessAudit
from gateway.inputs.mqtt.clashes import SETTLED_S, ClashDetector
from gateway.inputs.mqtt.client.connection import Connection, connected, is_set_within
from gateway.inputs.mqtt.client.credentials import read_credentials
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.nodes.shared_commands import SharedCommands
from gateway.inputs.mqtt.nodes.shared_zones import SharedZones, says_on
from gateway.inputs.mqtt.publisher import Publisher
from gateway.inputs.mqtt.router import Router
from gateway.inputs.mqtt.states import States
from gateway.protocols import MalformedError
from gateway.runtime.blocking import in_background
from gateway.runtime.events import Signal
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from mappings.model.mqtt import MqttInput
from mappings.plan import Plan

log = logging.getLogger(__name__)

STATE_INTERVAL_S = 0.2
ANSWER_INTERVAL_S = 0.01
"""The shorter pause after a command, since the next command may build on the answer."""


class Tables(NamedTuple):
    """The Home Assistant device and the topic router that follow from one plan."""

    device: Device
    router: Router


class Client(NamedTuple):
    """The settings and the state that outlast a connection."""

    settings: MqttInput
    tables: Derived[Tables]
    replanned: Signal[Plan]
    states: States
    zones: SharedZones
    shared_commands: SharedCommands
    clashes: ClashDetector
    reporter: Reporter
    stats: InputStats


class Session:
    """One connection's work: it routes messages, and keeps the retained ones up to date."""

    def __init__(self, client: Client) -> None:
        self.connected_at = math.inf
        self._client = client
        self._publisher = Publisher(client.states)
        self._wake, self._urgent = asyncio.Event(), asyncio.Event()
        self._subscribed: set[str] = set()
        self._is_reading_back = True
        """True until we have read what an earlier connection left on the broker."""

    async def run(self) -> None:
        """Returns if a reload gives the gateway another identity. Else it ends by raising."""
        client, settings = self._client, self._client.settings
        plan = client.tables.value.device.plan
        credentials = await in_background(partial(read_credentials, settings, plan))
        self._audit = AccessAudit(settings, credentials, client.reporter)
        self._configure()
        name, status = self._device.client_id, self._device.status_topic
        with ExitStack() as stack:
            stack.callback(client.replanned.connect(lambda _: self._configure()))
            stack.callback(client.shared_commands.changed.connect(lambda _: self._publish_soon()))
            stack.callback(client.clashes.forget_others)
            stack.enter_context(client.states.watched(self._mark))
            client.shared_commands.reconnected()
            client.zones.reconnected()
            async with connected(settings, credentials, name, status, self._receive) as broker:
                self.connected_at = time.monotonic()
                client.reporter.clear()
                log.info("MQTT: connected to %s:%d", settings.host, settings.port)
                settled = asyncio.get_running_loop().call_later(
                    SETTLED_S, client.clashes.note_settled
                )
                stack.callback(settled.cancel)
                await broker.unless_lost(
                    self._keep_publishing(broker, status),
                    self._audit.run(broker, self._announce_again),
                )

    def _configure(self) -> None:
        self._device, self._router = self._client.tables.value
        self._client.zones.configure(self._device.members_elsewhere)
        self._announce_again()

    def _announce_again(self) -> None:
        self._must_announce = True
        self._wake.set()

    def _mark(self, names: Iterable[str | None]) -> None:
        self._publisher.mark(names)
        self._wake.set()

    def _publish_soon(self) -> None:
        self._urgent.set()
        self._wake.set()

    def _receive(self, topic: str, payload: bytes, retained: bool) -> None:
        client, device = self._client, self._device
        self._audit.receive(topic, payload)
        if topic == device.config_topic:
            if retained and self._is_reading_back:
                self._publisher.announced |= device.entities_in(payload)
        elif topic in (device.status_topic, device.mark_topic):
            if not retained:
                self._check_for_clash(topic, payload)
        elif topic == device.ledger_topic or topic in device.other_ledgers:
            self._read_shared_commands(topic, payload, retained)
        elif client.zones.follows(topic):
            self._publish_again(client.zones.hear(topic, payload))
        elif zone := device.shared_zones.get(topic):
            # Another node's OFF may have crossed our ON.
            if client.states.is_lit_here(zone) and not says_on(payload):
                self._publish_again([zone])
        elif topic != device.topics.echo:
            is_birth = topic == client.settings.birth_topic
            if is_birth and payload == b"online" and not retained:
                self._announce_again()
            if not is_birth or topic in self._router.subscriptions:
                with client.shared_commands.hearing():
                    self._router.receive(topic, payload, retained)
                self._urgent.set()

    def _check_for_clash(self, topic: str, payload: bytes) -> None:
        """Someone has written our status or our mark, and it may have been ourselves."""
        clashes, device = self._client.clashes, self._device
        if topic == device.mark_topic:
            if clashes.receive(payload, device.topics.prefix):
                self._publisher.forget(topic)
                self._wake.set()
        elif payload == b"offline":  # the will of another gateway, or of our own last connection
            clashes.forget_others()
            self._announce_again()

    def _publish_again(self, zones: Iterable[str]) -> None:
        for zone in zones:
            self._publisher.forget(f"{self._device.topics.light(zone)}/state")
            self._publisher.mark([zone])
            self._publish_soon()

    def _read_shared_commands(self, topic: str, payload: bytes, retained: bool) -> None:
        try:
            if topic == self._device.ledger_topic:
                self._client.shared_commands.restore(payload)
            else:
                self._client.shared_commands.follow(topic, payload, is_old=retained)
        except MalformedError as error:
            self._client.stats.drop("malformed", f"a message on {topic}: {error}")

    async def _keep_publishing(self, broker: Connection, status: str) -> None:
        # What is retained arrives between the two answers, before we write over it.
        own = list(filter(None, [self._device.config_topic, self._device.ledger_topic]))
        await broker.subscribe(own)
        await broker.unsubscribe(own)
        self._is_reading_back = False
        while (device := self._device).status_topic == status:
            self._wake.clear()
            self._urgent.clear()
            if self._must_announce:
                await self._announce(broker, device)
            else:
                await self._publish_for_gateways(broker, device)
                await self._publisher.changes(broker, device)
            await asyncio.sleep(ANSWER_INTERVAL_S)
            await is_set_within(self._urgent, STATE_INTERVAL_S - ANSWER_INTERVAL_S)
            await is_set_within(self._wake, self._publisher.measure_at - time.monotonic())

    async def _announce(self, broker: Connection, device: Device) -> None:
        self._must_announce = False
        needed = self._router.subscriptions | device.other_topics
        wanted = needed | {device.mark_topic}
        # What other nodes have retained arrives between the two answers, before we publish.
        refused = await broker.subscribe(device.other_topics - self._subscribed)
        rest = wanted - device.other_topics - self._subscribed
        refused |= await broker.subscribe(rest | {device.mark_topic})
        await broker.unsubscribe(self._subscribed - wanted)
        self._subscribed = wanted - refused
        await self._publisher.everything(broker, device)
        await self._publish_for_gateways(broker, device)
        await broker.retain(device.status_topic, "online", confirmed=True)
        self._audit.announced(device, refused & needed)

    async def _publish_for_gateways(self, broker: Connection, device: Device) -> None:
        payloads = {device.mark_topic: self._client.clashes.mark}
        if device.ledger_topic:
            payloads[device.ledger_topic] = self._client.shared_commands.text
        await self._publisher.publish(broker, payloads)
