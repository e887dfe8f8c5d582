"""What the WebSockets have in common: their limits, their two directions and their end."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus
from typing import Protocol

from aiohttp import WebSocketError, WSCloseCode, WSMsgType, web

from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.web.access import offered_protocols
from gateway.web.errors import HttpError
from gateway.web.routes.commands import MAX_MESSAGE_BYTES

MAX_SOCKETS = 32
_HEARTBEAT_S = 20.0
_GOODBYE_S = 0.5


class SocketSession(Protocol):
    async def talk(self, socket: web.WebSocketResponse) -> None:
        """Runs for as long as the socket is open."""

    async def hear(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        """A `HttpError` goes back to the client, and the conversation goes on."""


class Sockets:
    def __init__(self, stats: InputStats) -> None:
        self._stats = stats
        self._open: set[web.WebSocketResponse] = set()

    async def hold(self, request: web.Request, session: SocketSession) -> web.StreamResponse:
        async with self._accepted(request) as socket:
            try:
                async with asyncio.TaskGroup() as group:
                    talking = group.create_task(session.talk(socket))
                    await self._listen(socket, session)
                    talking.cancel()
            except* ConnectionError:
                pass
        return socket

    async def close_all(self) -> None:
        goodbyes = [socket.close(code=WSCloseCode.GOING_AWAY) for socket in self._open]
        with suppress(TimeoutError):
            async with asyncio.timeout(_GOODBYE_S):
                await asyncio.gather(*goodbyes)

    @asynccontextmanager
    async def _accepted(self, request: web.Request) -> AsyncIterator[web.WebSocketResponse]:
        if len(self._open) >= MAX_SOCKETS:
            cause = (
                f"{MAX_SOCKETS} WebSockets are open already. Close a dashboard or another client."
            )
            raise HttpError(HTTPStatus.TOO_MANY_REQUESTS, "over_limit", cause)
        socket = web.WebSocketResponse(
            # If it accepted none of them, aiohttp would log them all, and one may be the token.
            protocols=offered_protocols(request),
            heartbeat=_HEARTBEAT_S,
            max_msg_size=MAX_MESSAGE_BYTES,
            compress=False,
        )
        self._open.add(socket)
        try:
            await socket.prepare(request)
            yield socket
        finally:
            self._open.discard(socket)

    async def _listen(self, socket: web.WebSocketResponse, session: SocketSession) -> None:
        slicer = TimeSlicer()
        async for message in socket:
            if message.type is WSMsgType.ERROR:
                if isinstance(error := message.data, WebSocketError):
                    too_big = error.code == WSCloseCode.MESSAGE_TOO_BIG
                    self._stats.drop("over_limit" if too_big else "malformed")
                return
            try:
                await session.hear(socket, message.data)
            except HttpError as refusal:
                self._stats.drop(refusal.reason, f"a WebSocket message: {refusal}")
                await socket.send_json({"error": str(refusal)})
            await slicer.yield_if_due()
