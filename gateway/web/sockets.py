"""Accepts, runs and closes WebSockets, for the API, the dashboard and OSCQuery."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus
from typing import Protocol

from aiohttp import WebSocketError, WSCloseCode, WSMsgType, web

from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.web.access import is_from_a_remote, offered_protocols
from gateway.web.commands import MAX_MESSAGE_BYTES
from gateway.web.errors import HttpError

MAX_SOCKETS = 32
_KEPT_FROM_REMOTES = 4
"""So that the staff's phones always leave room for two dashboards."""
_HEARTBEAT_S = 20.0
_CLOSE_TIMEOUT_S = 0.5


class SocketSession(Protocol):
    """The server's side of one WebSocket: what it sends, and how it handles what arrives."""

    async def send_updates(self, socket: web.WebSocketResponse) -> None:
        """Sends the client what changes, for as long as the socket is open."""

    async def receive(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        """Handles one message. An `HttpError` is sent to the client, and the socket stays open."""


class Sockets:
    """The open WebSockets of one server, of which there may be `MAX_SOCKETS`."""

    def __init__(self, stats: InputStats) -> None:
        self._stats = stats
        self._open: set[web.WebSocketResponse] = set()

    async def hold(self, request: web.Request, session: SocketSession) -> web.StreamResponse:
        """Accepts the WebSocket, and runs `session` on it until it closes."""
        async with self._accepted(request) as socket:
            try:
                async with asyncio.TaskGroup() as group:
                    sending = group.create_task(session.send_updates(socket))
                    await self._receive_all(socket, session)
                    sending.cancel()
            except* ConnectionError:
                pass
        return socket

    async def close_all(self) -> None:
        closings = [socket.close(code=WSCloseCode.GOING_AWAY) for socket in self._open]
        with suppress(TimeoutError):
            async with asyncio.timeout(_CLOSE_TIMEOUT_S):
                await asyncio.gather(*closings)

    @asynccontextmanager
    async def _accepted(self, request: web.Request) -> AsyncIterator[web.WebSocketResponse]:
        most = MAX_SOCKETS - _KEPT_FROM_REMOTES * is_from_a_remote(request)
        if len(self._open) >= most:
            cause = f"{most} WebSockets are open already. Close a dashboard or another client."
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

    async def _receive_all(self, socket: web.WebSocketResponse, session: SocketSession) -> None:
        slicer = TimeSlicer()
        async for message in socket:
            if message.type is WSMsgType.ERROR:
                if isinstance(message.data, WebSocketError):
                    too_big = message.data.code == WSCloseCode.MESSAGE_TOO_BIG
                    self._stats.drop("over_limit" if too_big else "malformed")
                return
            try:
                await session.receive(socket, message.data)
            except HttpError as error:
                self._stats.drop(error.reason, f"a WebSocket message: {error}")
                await socket.send_json({"error": str(error)})
            await slicer.yield_if_due()
