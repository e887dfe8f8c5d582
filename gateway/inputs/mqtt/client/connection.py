"""One connection to the broker, whose every step is bounded in time.

aiomqtt 2 dials in a thread that the process must wait for at its end, keeps the socket of an
attempt that failed, and queues messages faster than it hands them out. All that we need of its
insides, to mend these, is in this file.
"""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Collection, Coroutine
from contextlib import asynccontextmanager, closing, suppress
from functools import partial
from typing import Any

import aiomqtt

from gateway.inputs.mqtt.client.credentials import Credentials
from gateway.inputs.mqtt.client.sockets import BrokerSocket, open_broker_socket
from gateway.runtime.blocking import in_background
from mappings.model.mqtt import MqttInput

ANSWER_S = 10
KEEP_ALIVE_S = 20
GOODBYE_S = 1

Receiver = Callable[[str, bytes, bool], None]
"""Takes a message's topic, its payload, and whether it was retained."""


class Connection(aiomqtt.Client):
    def __init__(
        self, settings: MqttInput, password: str | None, name: str, status: str, receive: Receiver
    ) -> None:
        super().__init__(
            settings.host,
            settings.port,
            username=settings.username,
            password=password,
            identifier=name,
            will=aiomqtt.Will(status, "offline", qos=1, retain=True),
            keepalive=KEEP_ALIVE_S,
            timeout=math.inf,  # its own time-outs can swallow a cancellation on Python 3.11
        )
        self._status = status
        self._receive = receive

    async def retain(self, topic: str, payload: str, *, confirmed: bool = False) -> None:
        async with asyncio.timeout(ANSWER_S):
            await self.publish(topic, payload, qos=int(confirmed), retain=True)

    async def send(self, topic: str, payload: str) -> None:
        """Returns once the broker has it, however slow the way there is."""
        async with asyncio.timeout(ANSWER_S):
            await self.publish(topic, payload, qos=1)

    async def listen(self, topics: Collection[str]) -> set[str]:
        """Returns those that the broker refuses."""
        if not (asked := sorted(topics)):
            return set()
        async with self._patiently():
            codes = await self.subscribe([(topic, 0) for topic in asked])
        return {topic for topic, code in zip(asked, codes, strict=False) if code != 0}

    async def ignore(self, topics: Collection[str]) -> None:
        if topics:
            async with self._patiently():
                await self.unsubscribe(sorted(topics))

    async def unless_lost(self, *work: Coroutine[Any, Any, None]) -> None:
        """Works until one task ends, but raises `MqttError` as soon as the connection is lost."""
        tasks = [asyncio.create_task(each) for each in work]
        try:
            await asyncio.wait([*tasks, self._disconnected], return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        if not (ended := [task for task in tasks if not task.cancelled()]):
            raise aiomqtt.MqttError("the connection was lost")
        ended[0].result()

    @asynccontextmanager
    async def over(self, line: BrokerSocket) -> AsyncIterator[None]:
        self._client._create_socket = lambda: line  # type: ignore[method-assign]
        try:
            self._client.connect(self._hostname, self._port, self._keepalive)
            async with asyncio.timeout(ANSWER_S):
                await self._connected
            try:
                yield
            finally:
                await self._say_goodbye()
        finally:
            self._client._sock_close()
            if self._disconnected.done() and not self._disconnected.cancelled():
                self._disconnected.exception()  # or asyncio logs that nobody has looked

    @asynccontextmanager
    async def _patiently(self) -> AsyncIterator[None]:
        """The answer may wait behind a retained config, which a WebSocket can bring slowly.

        If the broker freezes in the middle of that, the keep-alive notices.
        """
        timer: asyncio.TimerHandle

        def extend() -> None:
            nonlocal timer
            if self._client._in_packet["to_process"] and not limit.expired():
                limit.reschedule(self._loop.time() + ANSWER_S)
            timer = self._loop.call_later(ANSWER_S / 4, extend)

        async with asyncio.timeout(ANSWER_S) as limit:
            timer = self._loop.call_later(ANSWER_S / 4, extend)
            try:
                yield
            finally:
                timer.cancel()

    async def _say_goodbye(self) -> None:
        """If this fails, the socket closes without a DISCONNECT, and the broker sends our will."""
        with suppress(aiomqtt.MqttError, TimeoutError):
            async with asyncio.timeout(GOODBYE_S):
                await self.retain(self._status, "offline", confirmed=True)
                await self.__aexit__(None, None, None)

    def _on_message(self, client: Any, userdata: Any, message: Any) -> None:
        """Handled at once, so that a flood waits in TCP and not in our memory."""
        self._receive(message.topic, message.payload, bool(message.retain))

    def _on_disconnect(self, *event: Any, **more: Any) -> None:
        if not self._connected.done():
            self._connected.set_exception(aiomqtt.MqttError("the broker hung up"))
        elif not self._connected.cancelled():
            super()._on_disconnect(*event, **more)

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """At once, because the socket may be closed by the loop's next turn."""
        self._loop.add_writer(sock.fileno(), client.loop_write)


@asynccontextmanager
async def connected(
    settings: MqttInput, credentials: Credentials, name: str, status: str, receive: Receiver
) -> AsyncIterator[Connection]:
    """Raises `OSError` or `MqttError`. However it ends, `status` is left as "offline"."""
    with closing(
        await in_background(partial(open_broker_socket, settings, credentials.tls, ANSWER_S))
    ) as line:
        connection = Connection(settings, credentials.password, name, status, receive)
        async with connection.over(line):
            yield connection


async def is_set_within(event: asyncio.Event, timeout_s: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(timeout_s):
            await event.wait()
    return event.is_set()
