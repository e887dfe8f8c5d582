"""OSC's TCP port."""

import asyncio
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from gateway.network.udp import Address
from gateway.protocols import MalformedError
from gateway.protocols.osc_framing import Deframer
from gateway.runtime.errors import cannot_listen
from gateway.runtime.input_stats import InputStats
from mappings.model.inputs import Listener

log = logging.getLogger(__name__)

MAX_CONNECTIONS = 32

Handler = Callable[[bytes, Address, float, Callable[[bytes], None]], None]
"""Takes a packet, its sender, the time, and the way to answer."""

_MAX_UNREAD_BYTES = 65_536
_READ_BYTES = 4096
_KEEP_ALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}
"""Show control may be silent for hours, but a tablet that has left frees its place in a minute."""


@asynccontextmanager
async def listening(settings: Listener, stats: InputStats, handle: Handler) -> AsyncIterator[None]:
    """Accepts connections for as long as the block lasts. Raises `StartError`."""
    connections: dict[asyncio.Task[None], asyncio.StreamWriter] = {}
    is_open = True  # if `accept` asked the server, their cycle would outlast a reload

    def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        sender = writer.get_extra_info("peername")
        if sender is None or not is_open:
            writer.close()
        elif not settings.allows(sender[0]):
            stats.drop("not_allowed", f"a connection from {sender[0]}, which allow keeps out")
            writer.close()
        elif len(connections) == MAX_CONNECTIONS:
            stats.drop("over_limit", f"a connection, because {MAX_CONNECTIONS} are open")
            writer.close()
        else:
            _keep_alive(writer.get_extra_info("socket"))
            task = asyncio.create_task(_read(reader, writer, sender, stats, handle))
            connections[task] = writer
            task.add_done_callback(lambda done: _hang_up(connections.pop(done)))

    try:
        server = await asyncio.start_server(
            accept, str(settings.bind), settings.port, start_serving=False
        )
        await server.start_serving()
    except OSError as error:
        raise cannot_listen("OSC over TCP", settings.bind, settings.port, error) from None
    try:
        yield
    finally:
        is_open = False
        server.close()
        for task in connections:
            task.cancel()
        if connections:
            await asyncio.wait(connections)


async def _read(
    reader: asyncio.StreamReader,
    writer: asyncio.StreamWriter,
    sender: Address,
    stats: InputStats,
    handle: Handler,
) -> None:
    def reply(packet: bytes) -> None:
        if writer.transport.get_write_buffer_size() > _MAX_UNREAD_BYTES:
            stats.drop("over_limit", f"an answer to {sender[0]}, which does not read them")
        elif not writer.is_closing():
            writer.write(deframer.frame(packet))

    deframer = Deframer()
    try:
        while data := await reader.read(_READ_BYTES):
            for packet in deframer.feed(data):
                stats.received += 1
                handle(packet, sender, time.monotonic(), reply)
                await asyncio.sleep(0)
            await asyncio.sleep(0)  # reading does not yield while data is buffered
    except MalformedError as error:
        stats.drop("malformed", f"the connection from {sender[0]}: {error}")
    except OSError as error:
        log.debug("OSC: lost the connection from %s: %s", sender[0], error)


def _hang_up(writer: asyncio.StreamWriter) -> None:
    """Closes a connection, or aborts it if answers are unread: closing could wait for ever."""
    if writer.transport.get_write_buffer_size():
        writer.transport.abort()
    else:
        writer.close()


def _keep_alive(connection: socket.socket) -> None:
    with suppress(OSError, AttributeError):  # not every system has these options
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
        for option, value in _KEEP_ALIVE.items():
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
