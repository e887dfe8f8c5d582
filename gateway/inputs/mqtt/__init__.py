"""The MQTT input, which joins a broker and appears there to Home Assistant as a device."""

import asyncio
import logging
import math
import random
import ssl
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from aiomqtt import MqttError
from aiomqtt.exceptions import MqttConnectError
from paho.mqtt.client import WebsocketConnectionError

from gateway.handles import Owners, Plans, Strips
from gateway.inputs.mqtt.clashes import ClashDetector
from gateway.inputs.mqtt.client.credentials import read_credentials
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.nodes.shared_commands import SharedCommands
from gateway.inputs.mqtt.nodes.shared_zones import SharedZones
from gateway.inputs.mqtt.router import Router
from gateway.inputs.mqtt.session import Client, Session, Tables
from gateway.inputs.mqtt.states import States
from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from gateway.show.clips.saver import playing_path
from gateway.show.desk import Desk
from gateway.show.looks.saved import state_path
from gateway.state.paths import written_at
from mappings.model.mqtt import MqttInput
from mappings.plan import Plan

log = logging.getLogger(__name__)

FIRST_RETRY_S, LAST_RETRY_S = 0.25, 10.0


@asynccontextmanager
async def serve(
    settings: MqttInput,
    *,
    desk: Desk,
    owners: Owners,
    strips: Strips,
    plans: Plans,
    stats: InputStats,
    reporter: Reporter,
    tasks: Tasks,
) -> AsyncIterator[None]:
    """Stays connected. A missing secret stops the start, but a missing broker does not."""

    def tables_of(plan: Plan) -> Tables:
        device = Device(plan, settings)
        return Tables(device, Router(desk, stats, plan, device.topics, zones.is_lit_elsewhere))

    await in_background(partial(read_credentials, settings, plans.current))
    reporter.report(f"not yet connected to {settings.host}:{settings.port}")
    zones, clashes = SharedZones(), ClashDetector(reporter)
    states = States(desk, owners, strips, zones)
    saved_at = await in_background(partial(_saved_at, plans.current))
    shared_commands = SharedCommands(desk, plans, saved_at, share=settings.share)
    async with AsyncExitStack() as stack:
        stack.callback(desk.changed.connect(shared_commands.note))
        tables = await stack.enter_async_context(plans.deriving(tables_of))
        client = Client(
            settings,
            tables,
            plans.changed,
            states,
            zones,
            shared_commands,
            clashes,
            reporter,
            stats,
        )
        await stack.enter_async_context(tasks.running(_stay_connected(client), "MQTT"))
        yield


def _saved_at(plan: Plan) -> float:
    """When the looks, or what is playing, were last written to disk."""
    return max(written_at(state_path(plan)), written_at(playing_path(plan)))


async def _stay_connected(client: Client) -> None:
    settings, reporter, retry_s = client.settings, client.reporter, FIRST_RETRY_S
    while True:
        session = Session(client)
        try:
            await session.run()
        except (MqttError, OSError, StartError) as error:
            if isinstance(error, MqttError) and session.connected_at < math.inf:
                client.clashes.note_loss()
            fault = f"no connection to {settings.host}:{settings.port}: {_cause(error)}"
            if reporter.report(fault):
                log.warning("MQTT: %s The lights go on, and we keep trying", fault)
        # Only a connection that lasted counts: two clients of one id throw each other out.
        if time.monotonic() - session.connected_at > LAST_RETRY_S:
            retry_s = FIRST_RETRY_S
        await asyncio.sleep(retry_s * random.uniform(0.75, 1))
        retry_s = min(2 * retry_s, LAST_RETRY_S)


def _cause(error: Exception) -> str:
    match error:
        case StartError():
            return str(error)
        case MqttConnectError():
            return f"the broker refused us ({error.rc}). Check username and password."
        case ssl.SSLCertVerificationError():
            cause = error.verify_message.rstrip(".")
            return f"its certificate is not trusted ({cause}). Check host and tls.ca_file."
        case ssl.SSLError():
            return f"TLS failed ({error.reason}). Check port and tls."
        case WebsocketConnectionError():
            return "it opens no WebSocket. Check port, path and transport."
        case TimeoutError():
            return "the broker does not answer. Check it, and port and tls."
        case OSError():
            return f"{error.strerror or error}. Check host and port."
    return "the connection was lost. If that repeats, check tls, transport, prefix and client_id."
