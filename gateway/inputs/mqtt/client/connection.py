"""One connection to the broker, whose every step is bounded in time."""

import asyncio
from collections.abc import AsyncIterator, Collection, Coroutine
from contextlib import asynccontextmanager, closing, suppress
from functools import partial
from typing import Any

from aiomqtt import MqttError, Will

from gateway.inputs.mqtt.client.aiomqtt_adapter import AsyncClient, Receiver
from gateway.inputs.mqtt.client.credentials import Credentials
from gateway.inputs.mqtt.client.paho_adapter import open_broker_socket
from gateway.runtime.blocking import in_background
from mappings.model.mqtt import MqttInput

ANSWER_S = 10
KEEP_ALIVE_S = 20
GOODBYE_S = 1


class Connection:
    """A connection that the broker has accepted, on which to publish and subscribe."""

    def __init__(self, client: AsyncClient) -> None:
        self._client = client

    async def retain(self, topic: str, payload: str, *, confirmed: bool = False) -> None:
        async with asyncio.timeout(ANSWER_S):
            await self._client.publish(topic, payload, qos=int(confirmed), retain=True)

    async def send(self, topic: str, payload: str) -> None:
        """Publishes a message that is not retained, and returns once the broker has it."""
        async with asyncio.timeout(ANSWER_S):
            await self._client.publish(topic, payload, qos=1)

    async def subscribe(self, topics: Collection[str]) -> set[str]:
        """Returns the topics that the broker refuses."""
        if not (asked := sorted(topics)):
            return set()
        async with self._timeout_unless_receiving():
            codes = await self._client.subscribe([(topic, 0) for topic in asked])
        return {topic for topic, code in zip(asked, codes, strict=False) if code != 0}

    async def unsubscribe(self, topics: Collection[str]) -> None:
        if topics:
            async with self._timeout_unless_receiving():
                await self._client.unsubscribe(sorted(topics))

    async def unless_lost(self, *work: Coroutine[Any, Any, None]) -> None:
        """Works until one task ends, but raises `MqttError` as soon as the connection is lost."""
        tasks = [asyncio.create_task(each) for each in (*work, self._raise_when_lost())]
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        next(task for task in tasks if not task.cancelled()).result()

    async def _raise_when_lost(self) -> None:
        await self._client.closed.wait()
        raise MqttError("the connection was lost")

    @asynccontextmanager
    async def _timeout_unless_receiving(self) -> AsyncIterator[None]:
        """A time limit that is put off while a long message is arriving.

        An answer may wait behind a retained config, which a WebSocket can bring slowly. If the
        broker freezes in the middle of that, the keep-alive notices.
        """
        loop = asyncio.get_running_loop()
        timer: asyncio.TimerHandle

        def extend() -> None:
            nonlocal timer
            if self._client.is_mid_packet and not limit.expired():
                limit.reschedule(loop.time() + ANSWER_S)
            timer = loop.call_later(ANSWER_S / 4, extend)

        async with asyncio.timeout(ANSWER_S) as limit:
            timer = loop.call_later(ANSWER_S / 4, extend)
            try:
                yield
            finally:
                timer.cancel()


@asynccontextmanager
async def connected(
    settings: MqttInput, credentials: Credentials, name: str, status: str, receive: Receiver
) -> AsyncIterator[Connection]:
    """Raises `OSError` or `MqttError`. However it ends, `status` is left as "offline"."""
    open_socket = partial(open_broker_socket, settings, credentials.tls, ANSWER_S)
    with closing(await in_background(open_socket)) as sock:
        will = Will(status, "offline", qos=1, retain=True)
        client = AsyncClient(settings, credentials.password, name, will, receive)
        async with client.using(sock):
            async with asyncio.timeout(ANSWER_S):
                await client.log_in(KEEP_ALIVE_S)
            connection = Connection(client)
            try:
                yield connection
            finally:
                # If this fails, the broker gets no DISCONNECT, and so sends our will.
                with suppress(MqttError, TimeoutError):
                    async with asyncio.timeout(GOODBYE_S):
                        await connection.retain(status, "offline", confirmed=True)
                        await client.log_out()


async def is_set_within(event: asyncio.Event, timeout_s: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(timeout_s):
            await event.wait()
    return event.is_set()
