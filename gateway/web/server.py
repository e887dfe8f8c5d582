"""The HTTP server's listening socket, and its limits on connections."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Container
from contextlib import asynccontextmanager
from ipaddress import IPv4Address

from aiohttp import web
from aiohttp.http import HttpProcessingError

from gateway.runtime.errors import cannot_listen
from gateway.runtime.input_stats import InputStats
from gateway.web.aiohttp_adapter import forget_applications
from mappings.model.discovery import OscQuery
from mappings.model.web import Web

MAX_CONNECTIONS = 128
MAX_CONNECTIONS_EACH = 64
"""From one address, so that a runaway script does not lock everyone else out."""
IDLE_S = 30.0
_CLOSE_TIMEOUT_S = 0.5


@asynccontextmanager
async def listening(
    app: web.Application, settings: Web | OscQuery, stats: InputStats, keep_open: Container[object]
) -> AsyncIterator[None]:
    """Serves `app` until the block ends.

    It then closes every connection but those whose transports are in `keep_open`, which may finish
    their answers.
    """
    runner = web.AppRunner(
        app,
        access_log=None,
        logger=_ServerLog(stats),
        handler_cancellation=True,
        keepalive_timeout=IDLE_S,
        auto_decompress=False,
    )
    await runner.setup()
    server = runner.server
    assert server

    def admit(transport: asyncio.Transport) -> None:
        if _may_connect(transport, server, settings, stats):
            transport.set_protocol(handler := server())
            handler.connection_made(transport)
        else:
            transport.abort()

    try:
        listener = await asyncio.get_running_loop().create_server(
            lambda: _ConnectionGate(admit), str(settings.bind), settings.port
        )
    except OSError as error:
        raise cannot_listen(settings.title, settings.bind, settings.port, error) from None
    try:
        yield
    finally:
        # Not the runner's own cleanup: that would wait for a reload which is waiting for us.
        listener.close()
        await app.shutdown()
        server.pre_shutdown()
        others = (each for each in server.connections if each.transport not in keep_open)
        await asyncio.gather(*map(_disconnect, others))
        forget_applications()


async def _disconnect(connection: web.RequestHandler) -> None:
    transport = connection.transport
    await connection.shutdown(_CLOSE_TIMEOUT_S)
    if transport and transport.get_write_buffer_size():  # a client that has stopped reading
        transport.abort()


class _ConnectionGate(asyncio.Protocol):
    """The protocol of a new connection, until that has been accepted or refused."""

    def __init__(self, admit: Callable[[asyncio.Transport], None]) -> None:
        self._admit = admit

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._admit(transport)


def _may_connect(
    transport: asyncio.Transport, server: web.Server, settings: Web | OscQuery, stats: InputStats
) -> bool:
    if not (peer := _peer(transport)):
        return False
    # This machine may always connect, so that it can ask /healthz.
    is_local = IPv4Address(peer).is_loopback or peer == str(settings.bind)
    if not (is_local or settings.allows(peer)):
        stats.drop(
            "not_allowed", f"a connection from {peer}, which is outside {settings.key}.allow"
        )
        return False
    peers = [_peer(each.transport) for each in server.connections if each.transport]
    if len(peers) >= MAX_CONNECTIONS or peers.count(peer) >= MAX_CONNECTIONS_EACH:
        stats.drop("over_limit", f"a connection from {peer}, since too many are open")
        return False
    return True


def _peer(transport: asyncio.Transport) -> str | None:
    name = transport.get_extra_info("peername")
    return str(name[0]) if name else None


class _ServerLog(logging.Logger):
    """A logger for aiohttp that counts malformed requests. Their tracebacks could quote a token."""

    def __init__(self, stats: InputStats) -> None:
        super().__init__(__name__)
        self._stats = stats

    def handle(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if isinstance(error, HttpProcessingError | web.RequestPayloadError | UnicodeError):
            self._stats.drop("malformed", "a request that is no valid HTTP")
        elif record.levelno >= logging.WARNING and not isinstance(error, ConnectionError):
            logging.getLogger(__name__).handle(record)
