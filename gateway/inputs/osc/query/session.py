"""One client on OSCQuery's WebSocket. Text is LISTEN or IGNORE, and binary is OSC."""

import asyncio
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from http import HTTPStatus
from typing import NamedTuple

from aiohttp import web

from gateway.handles import Derived, Plans
from gateway.inputs.osc.dispatcher import Dispatcher
from gateway.inputs.osc.feedback import INTERVAL_S
from gateway.inputs.osc.query.subscriptions import Subscriptions
from gateway.inputs.osc.query.tree import ROOT, Tree
from gateway.protocols import MalformedError, oscquery
from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.desk import Change, Desk
from gateway.web.errors import HttpError

_CHECK_FADES_S = 0.5
"""Fade times are OSC's own, and no change of the show tells of them."""


class Shared(NamedTuple):
    tree: Derived[Tree]
    dispatcher: Dispatcher
    fades_s: Mapping[str, float]
    desk: Desk
    plans: Plans
    stats: InputStats
    slicer: TimeSlicer


def find(tree: Tree, path: str) -> str:
    """The path as the tree spells it. Raises `HttpError`."""
    if (path := path.rstrip("/") or ROOT) not in tree:
        cause = "there is no such address. GET / lists them all."
        raise HttpError(HTTPStatus.NOT_FOUND, "unpatched", cause)
    return path


class QuerySession:
    def __init__(self, shared: Shared, request: web.Request) -> None:
        self._shared = shared
        self._sender: tuple[str, int] = request.get_extra_info("peername", ("", 0))
        self._subscriptions = Subscriptions()
        self._outline = shared.tree.value.outline
        self._fades_s = dict(shared.fades_s)
        self._wake = asyncio.Event()

    async def hear(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        shared = self._shared
        shared.stats.received += 1
        if isinstance(message, bytes):
            answers: list[bytes] = []
            shared.dispatcher.receive(message, *self._sender, time.monotonic(), answers.append)
            for answer in answers:
                await socket.send_bytes(answer)
            return
        try:
            asked = oscquery.parse(message)
        except MalformedError as error:
            cause = f"this is no command: {error}."
            raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
        tree = shared.tree.value
        asked = asked._replace(path=find(tree, asked.path))
        await shared.slicer.finish(self._subscriptions.subscribe(tree, asked))
        self._wake.set()

    async def talk(self, socket: web.WebSocketResponse) -> None:
        with ExitStack() as stack:
            stack.callback(self._shared.desk.changed.connect(self._note))
            stack.callback(self._shared.plans.changed.connect(self._note_all))
            while True:
                self._wake.clear()
                await self._tell(socket, self._shared.tree.value)
                await asyncio.sleep(INTERVAL_S)
                with suppress(TimeoutError):
                    async with asyncio.timeout(_CHECK_FADES_S if self._subscriptions else None):
                        await self._wake.wait()

    async def _tell(self, socket: web.WebSocketResponse, tree: Tree) -> None:
        slicer, fades_s = self._shared.slicer, self._shared.fades_s
        if tree.outline != self._outline:
            self._outline = tree.outline
            await slicer.finish(self._subscriptions.keep_only(tree))
            await socket.send_str(oscquery.PATH_CHANGED)
        if fades_s != self._fades_s:
            self._fades_s = dict(fades_s)
            self._subscriptions.note(fades_s)
        async for packets in slicer.slices(self._subscriptions.news(tree)):
            for packet in filter(None, packets):
                await socket.send_bytes(packet)

    def _note(self, change: Change) -> None:
        if self._subscriptions:
            self._subscriptions.note(["", *change.targets])
            self._wake.set()

    def _note_all(self, _: object) -> None:
        self._subscriptions.note(self._shared.tree.value.by_target)
        self._wake.set()
