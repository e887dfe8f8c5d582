"""The API's WebSocket: the status goes out as it changes, and commands come in."""

import asyncio
import math
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from http import HTTPStatus
from typing import Any

from aiohttp import web

from gateway.runtime.events import Signal
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.web.errors import HttpError
from gateway.web.routes.commands import VERBS, carry_out, parse_object
from gateway.web.sockets import Sockets
from gateway.web.status import StatusReader, status_json

_SHORTEST_GAP_S = 0.2
_LONGEST_GAP_S = 1.0
_WALK_GAP_S = 0.1
"""A walk takes five pixels a second, and each of their numbers must be seen."""


def events_route(
    desk: Desk,
    changes: Sequence[Signal[Any]],
    status_reader: StatusReader,
    sockets: Sockets,
    stats: InputStats,
) -> web.RouteDef:
    status_cache = StatusCache(status_reader)

    async def events(request: web.Request) -> web.StreamResponse:
        return await sockets.hold(request, Events(desk, changes, status_cache, stats))

    return web.get("/api/events", events)


class StatusCache:
    """Clients that ask because of the same change share one gathering of the status."""

    def __init__(self, status_reader: StatusReader) -> None:
        self._status_reader = status_reader
        self._gathering = asyncio.Lock()
        self._gathered_at = -math.inf
        self._message = ""

    async def no_older_than(self, moment: float) -> str:
        async with self._gathering:
            if self._gathered_at <= moment:
                now, status = (
                    time.monotonic(),
                    await status_json(await self._status_reader.status()),
                )
                self._gathered_at, self._message = now, f'{{"status":{status}}}'
            return self._message


class Events:
    def __init__(
        self,
        desk: Desk,
        changes: Sequence[Signal[Any]],
        status_cache: StatusCache,
        stats: InputStats,
    ) -> None:
        self._desk = desk
        self._changes = changes
        self._stats = stats
        self._status_cache = status_cache
        self._changed = asyncio.Event()
        self._changed_at = time.monotonic()

    async def talk(self, socket: web.WebSocketResponse) -> None:
        with ExitStack() as stack:
            for signal in self._changes:
                stack.callback(signal.connect(self._note_change))
            while True:
                self._changed.clear()
                walking = any(run.pattern == "walk" for run in self._desk.patterns.values())
                gap_s = _WALK_GAP_S if walking else _SHORTEST_GAP_S
                moment = max(self._changed_at, time.monotonic() - gap_s)
                await socket.send_str(await self._status_cache.no_older_than(moment))
                await asyncio.sleep(gap_s)
                if not walking:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(_LONGEST_GAP_S - gap_s):
                            await self._changed.wait()

    async def hear(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        self._stats.received += 1
        match list(parse_object(message).items()):
            case [(verb, fields)] if verb in VERBS:
                await carry_out(self._desk, verb, fields)
                await socket.send_json({"done": verb})
            case _:
                cause = f"this is no command. Give exactly one of the keys {', '.join(VERBS)}."
                raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause)

    def _note_change(self, _: object) -> None:
        self._changed_at = time.monotonic()
        self._changed.set()
