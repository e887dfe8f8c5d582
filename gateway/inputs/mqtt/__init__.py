"""Joins an MQTT broker, and appears there to Home Assistant as a device."""

import asyncio
import logging
import random
import ssl
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import TYPE_CHECKING

from aiomqtt import MqttError
from aiomqtt.exceptions import MqttConnectError

from gateway.inputs.mqtt.credentials import read_credentials
from gateway.inputs.mqtt.session import Session
from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from mappings.model.mqtt import MqttInput

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)

FIRST_RETRY_S, LAST_RETRY_S = 0.25, 10.0


@asynccontextmanager
async def serve(gateway: "Gateway", settings: MqttInput) -> AsyncIterator[None]:
    """A missing secret stops the start. A missing broker does not."""
    await in_background(partial(read_credentials, settings, gateway.plan))
    gateway.faults["mqtt"] = f"not yet connected to {settings.host}:{settings.port}"
    try:
        async with gateway.tasks.running(_stay_connected(gateway, settings), "MQTT"):
            yield
    finally:
        gateway.faults.pop("mqtt", None)


async def _stay_connected(gateway: "Gateway", settings: MqttInput) -> None:
    retry_s = FIRST_RETRY_S
    while True:
        session = Session(gateway, settings)
        try:
            await session.run()
        except (MqttError, OSError, StartError) as error:
            fault = f"no connection to {settings.host}:{settings.port}: {_cause(error)}"
            if gateway.faults.get("mqtt") != fault:
                log.warning("MQTT: %s The lights go on, and we keep trying", fault)
            gateway.faults["mqtt"] = fault
        # Only a connection that lasted counts: two gateways of one name throw each other out.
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
        case TimeoutError():
            return "the broker does not answer. Check it, and port and tls."
        case OSError():
            return f"{error.strerror or error}. Check host and port."
    return "the connection was lost. If that repeats, check tls, and that no gateway shares prefix."
