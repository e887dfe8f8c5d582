"""The dashboard's own WebSocket, which carries what the LEDs show. It is no part of the API.

The page gets the layout as text. It then asks for one picture at a time, by naming the strips that
are on its screen, so nothing ever queues for a slow browser. A picture is a binary message with,
for each strip that has changed: its number in two bytes, its levels, and a bit for each pixel that
is set while the pixel sleeps.
"""

import asyncio
import struct
from http import HTTPStatus

import numpy as np
from aiohttp import web
from pydantic import BaseModel, Field, ValidationError

from gateway.handles import Plans, Strips, WatchedStrip
from gateway.runtime.time_slices import TimeSlicer
from gateway.web.errors import HttpError
from gateway.web.layout import PerPlan
from mappings.maxima import MAX_STRIPS
from mappings.plan import Plan

_PICTURES_PER_S = 20


class _Request(BaseModel):
    strips: frozenset[int] = Field(max_length=MAX_STRIPS)


class Preview:
    """One dashboard's session on the preview WebSocket."""

    def __init__(self, plans: Plans, strips: Strips, layouts: PerPlan) -> None:
        self._plans = plans
        self._strips = strips
        self._layouts = layouts
        self._plan: Plan | None = None
        self._watched: list[WatchedStrip] = []
        self._sent: dict[int, bytes] = {}
        self._wanted: frozenset[int] = frozenset()
        self._due = asyncio.Event()

    async def send_updates(self, socket: web.WebSocketResponse) -> None:
        disconnect = self._plans.changed.connect(lambda _: self._due.set())
        try:
            while True:
                self._due.clear()
                if self._plan is not self._plans.current:
                    await self._send_layout(socket)
                elif picture := await self._changes():
                    await socket.send_bytes(picture)
                elif self._wanted:
                    self._due.set()  # the request stays pending until a strip changes
                await asyncio.sleep(1 / _PICTURES_PER_S)
                await self._due.wait()
        finally:
            disconnect()

    async def receive(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        try:
            self._wanted = _Request.model_validate_json(message).strips
        except ValidationError:
            raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", "this names no strips") from None
        self._due.set()

    async def _send_layout(self, socket: web.WebSocketResponse) -> None:
        self._plan = plan = self._plans.current
        self._watched = [self._strips()[name] for name in plan.strips]
        self._sent = {}
        await socket.send_str(await self._layouts.of(plan))

    async def _changes(self) -> bytes:
        changed = []
        async for number in TimeSlicer().through(
            self._wanted.intersection(range(len(self._watched)))
        ):
            levels, asleep = self._watched[number].shown()
            record = struct.pack(">H", number) + levels.tobytes() + np.packbits(asleep).tobytes()
            if record != self._sent.get(number):
                self._sent[number] = record
                changed.append(record)
        return b"".join(changed)
