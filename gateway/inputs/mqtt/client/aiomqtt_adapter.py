"""The adapter for aiomqtt: its client, on a socket that we have opened.

aiomqtt 2 connects in a thread that the process must wait for at its end, keeps the socket of an
attempt that failed, and queues messages faster than it hands them out. So we log in, log out and
receive through the paho client inside it. That is its one private name that we use: `_client`.
tests/test_library_adapters.py checks it, and pyproject.toml bounds the version.
"""

import asyncio
import logging
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

import aiomqtt
from aiomqtt.exceptions import MqttConnectError
from paho.mqtt.reasoncodes import ReasonCode

from gateway.inputs.mqtt.client import paho_adapter
from mappings.model.mqtt import MqttInput

Receiver = Callable[[str, bytes, bool], None]
"""Takes a message's topic, its payload, and whether it was retained."""

_NOT_WORTH_LOGGING = (
    "Unexpected message ID",  # the answer to a request that a stop or a time-out has cancelled
    "failed to receive on socket",  # we report a lost connection ourselves, and only once
    "timeout on socket",
)
_library_log = logging.getLogger("aiomqtt")
_library_log.addFilter(lambda record: not str(record.msg).startswith(_NOT_WORTH_LOGGING))


class AsyncClient(aiomqtt.Client):
    """An aiomqtt client for one connection. The caller sets the time limits."""

    def __init__(
        self,
        settings: MqttInput,
        password: str | None,
        client_id: str,
        will: aiomqtt.Will,
        receive: Receiver,
    ) -> None:
        super().__init__(
            settings.host,
            username=settings.username,
            password=password,
            identifier=client_id,
            will=will,
            logger=_library_log,
            timeout=math.inf,  # its own time-outs can swallow a cancellation on Python 3.11
        )
        self.closed = asyncio.Event()
        """Set once the connection has ended, in whatever way."""
        self._settings = settings
        self._connack: asyncio.Future[ReasonCode | None] = asyncio.Future()
        self._paho = paho = self._client
        paho.on_connect = lambda _client, _data, _flags, code, _more: self._note_connack(code)
        paho.on_disconnect = lambda *_: self._note_closed()
        # Each message is handled at once, so that a flood waits in TCP and not in our memory.
        paho.on_message = lambda _client, _data, message: receive(
            message.topic, bytes(message.payload), bool(message.retain)
        )
        paho.on_socket_register_write = self._write_when_ready

    @property
    def is_mid_packet(self) -> bool:
        return paho_adapter.is_mid_packet(self._paho)

    @asynccontextmanager
    async def using(self, sock: paho_adapter.BrokerSocket) -> AsyncIterator[None]:
        """Gives the client its socket, and closes that at the end."""
        paho_adapter.use_socket(self._paho, sock)
        watching = asyncio.create_task(self._watch_for_read_error())
        try:
            yield
        finally:
            watching.cancel()
            paho_adapter.close_socket(self._paho)

    async def log_in(self, keep_alive_s: int) -> None:
        """Raises `MqttError` if the broker refuses us or hangs up."""
        self._paho.connect(self._settings.host, self._settings.port, keep_alive_s)
        if (code := await self._connack) is None:
            raise aiomqtt.MqttError("the broker hung up")
        if code.is_failure:
            raise MqttConnectError(code)

    async def log_out(self) -> None:
        self._paho.disconnect()
        await self.closed.wait()

    async def _watch_for_read_error(self) -> None:
        """aiomqtt reports an error in reading by ending `messages`, where nothing else arrives."""
        with suppress(aiomqtt.MqttError):
            await anext(self.messages)
        self._note_closed()

    def _note_connack(self, code: ReasonCode | None) -> None:
        if not self._connack.done():
            self._connack.set_result(code)

    def _note_closed(self) -> None:
        self._note_connack(None)
        self.closed.set()

    def _write_when_ready(self, _client: Any, _data: Any, sock: Any) -> None:
        """aiomqtt would wait for the loop's next turn, by when the socket may be closed."""
        asyncio.get_running_loop().add_writer(sock.fileno(), self._paho.loop_write)
