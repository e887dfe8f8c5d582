"""The API's WebSocket, which sends the status as it changes, and takes commands."""

import asyncio
import math
import time
from contextlib import ExitStack, suppress
from http import HTTPStatus

from aiohttp import web

from gateway.web.access import Needs, caller_of, not_for_a_remote
from gateway.web.commands import carry_out, parse_object
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.models import Status
from gateway.web.route import STRING, Messages, Routes
from gateway.web.sockets import MAX_SOCKETS
from gateway.web.status import StatusReader, status_json
from mappings.model.commands import COMMANDS

routes = Routes()

_SHORTEST_GAP_S = 0.2
_LONGEST_GAP_S = 1.0
_WALK_GAP_S = 0.1
"""The `walk` pattern moves five pixels a second, and each of their numbers must be seen."""


@routes.add(
    "GET",
    "/api/events",
    "A WebSocket that sends the status and takes commands",
    needs=Needs.REMOTE_TOKEN,
    answer=Messages(
        "The server sends `status` on connecting, on each change, and at least once a second. A "
        'client may send a command under its route\'s name, as in {"master": {"level": 0.5}}, and '
        'is answered in order with {"done": "master"} or {"error": "cause"}. A remote is sent no '
        "status.",
        from_server={"status": Status, "done": {"enum": list(COMMANDS)}, "error": STRING},
        from_client=dict(COMMANDS),
    ),
    errors={
        400: "The request is no WebSocket handshake.",
        429: f"{MAX_SOCKETS} WebSockets are open already.",
    },
)
async def events(context: Context, request: web.Request) -> web.StreamResponse:
    return await context.sockets.hold(request, _EventsSession(context, caller_of(request).remote))


class _StatusCache:
    """The latest status message, so that one change costs one reading for all clients."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._read_at = -math.inf
        self._message = ""

    async def no_older_than(self, moment: float, reader: StatusReader) -> str:
        async with self._lock:
            if self._read_at <= moment:
                now = time.monotonic()
                status = await status_json(await reader.status())
                self._read_at, self._message = now, f'{{"status":{status}}}'
            return self._message


class _EventsSession:
    """One client of the WebSocket."""

    def __init__(self, context: Context, remote: str | None) -> None:
        self._context, self._remote = context, remote
        self._changed = asyncio.Event()
        self._changed_at = time.monotonic()

    async def send_updates(self, socket: web.WebSocketResponse) -> None:
        if self._remote is not None:
            return
        context, cache = self._context, self._context.state(_StatusCache)
        with ExitStack() as stack:
            for signal in (
                context.desk.changed,
                context.owners.owner_changed,
                context.plans.changed,
                context.console_changes.changed,
            ):
                stack.callback(signal.connect(self._note_change))
            while True:
                self._changed.clear()
                walking = any(run.pattern == "walk" for run in context.desk.patterns.values())
                gap_s = _WALK_GAP_S if walking else _SHORTEST_GAP_S
                moment = max(self._changed_at, time.monotonic() - gap_s)
                await socket.send_str(await cache.no_older_than(moment, context.status_reader))
                await asyncio.sleep(gap_s)
                if not walking:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(_LONGEST_GAP_S - gap_s):
                            await self._changed.wait()

    async def receive(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        self._context.stats.received += 1
        match list(parse_object(message).items()):
            case [(verb, fields)] if verb in COMMANDS:
                await carry_out(self._context.desk, verb, fields, self._remote)
                await socket.send_json({"done": verb})
            case _ if self._remote is not None:
                raise not_for_a_remote()
            case _:
                cause = f"this is no command. Give exactly one of the keys {', '.join(COMMANDS)}."
                raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause)

    def _note_change(self, _: object) -> None:
        self._changed_at = time.monotonic()
        self._changed.set()
