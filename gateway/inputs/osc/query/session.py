"""OSCQuery's WebSocket. A text message is LISTEN or IGNORE, and a binary one is OSC."""

import asyncio
import time
from contextlib import ExitStack, suppress
from http import HTTPStatus
from typing import NamedTuple

from aiohttp import web

from gateway.handles import Derived, Plans
from gateway.inputs.bindings.controls import Timings
from gateway.inputs.osc.dispatcher import Dispatcher
from gateway.inputs.osc.feedback import INTERVAL_S
from gateway.inputs.osc.query.subscriptions import Subscriptions
from gateway.inputs.osc.query.tree import ROOT, Tree
from gateway.protocols import MalformedError, oscquery
from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.web.errors import HttpError

_CHECK_TIMINGS_S = 0.5
"""How often fade times are polled. OSC keeps them, so the desk signals no change in them."""


class QueryContext(NamedTuple):
    """The parts of the running gateway that all OSCQuery sessions share."""

    tree: Derived[Tree]
    dispatcher: Dispatcher
    timings: Timings
    desk: Desk
    plans: Plans
    stats: InputStats
    slicer: TimeSlicer


def find(tree: Tree, path: str) -> str:
    """The path without a closing slash, if the tree has it. Raises `HttpError`."""
    if (path := path.rstrip("/") or ROOT) not in tree:
        cause = "there is no such address. GET / lists them all."
        raise HttpError(HTTPStatus.NOT_FOUND, "unpatched", cause)
    return path


class QuerySession:
    """One client's WebSocket: it runs its OSC, and sends the values that it listens to."""

    def __init__(self, context: QueryContext, request: web.Request) -> None:
        self._context = context
        self._sender: tuple[str, int] = request.get_extra_info("peername", ("", 0))
        self._subscriptions = Subscriptions()
        self._outline = context.tree.value.outline
        self._timings = dict(context.timings)
        self._wake = asyncio.Event()

    async def receive(self, socket: web.WebSocketResponse, message: str | bytes) -> None:
        context = self._context
        context.stats.received += 1
        if isinstance(message, bytes):
            answers: list[bytes] = []
            context.dispatcher.receive(message, *self._sender, time.monotonic(), answers.append)
            for answer in answers:
                await socket.send_bytes(answer)
            return
        try:
            asked = oscquery.parse(message)
        except MalformedError as error:
            cause = f"this is no command: {error}."
            raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
        tree = context.tree.value
        asked = asked._replace(path=find(tree, asked.path))
        await context.slicer.finish(self._subscriptions.subscribe(tree, asked))
        self._wake.set()

    async def send_updates(self, socket: web.WebSocketResponse) -> None:
        with ExitStack() as stack:
            stack.callback(self._context.desk.changed.connect(self._on_change))
            stack.callback(self._context.plans.changed.connect(self._on_new_plan))
            while True:
                self._wake.clear()
                await self._send_changes(socket, self._context.tree.value)
                await asyncio.sleep(INTERVAL_S)
                with suppress(TimeoutError):
                    async with asyncio.timeout(_CHECK_TIMINGS_S if self._subscriptions else None):
                        await self._wake.wait()

    async def _send_changes(self, socket: web.WebSocketResponse, tree: Tree) -> None:
        slicer, timings = self._context.slicer, self._context.timings
        if tree.outline != self._outline:
            self._outline = tree.outline
            await slicer.finish(self._subscriptions.keep_only(tree))
            await socket.send_str(oscquery.PATH_CHANGED)
        if timings != self._timings:
            self._timings = dict(timings)
            self._subscriptions.mark_changed(target for target, _ in timings)
        async for packets in slicer.slices(self._subscriptions.updates(tree)):
            for packet in filter(None, packets):
                await socket.send_bytes(packet)

    def _on_change(self, change: Change) -> None:
        if self._subscriptions:
            self._subscriptions.mark_changed(["", *change.targets])
            self._wake.set()

    def _on_new_plan(self, _: object) -> None:
        self._subscriptions.mark_changed(self._context.tree.value.by_target)
        self._wake.set()
