"""The OSCQuery server: OSC's addresses over HTTP, and OSC itself over a WebSocket."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from http import HTTPStatus
from typing import Any

from aiohttp import web

from gateway.handles import Plans
from gateway.inputs.osc.addresses import address_space
from gateway.inputs.osc.dispatcher import ClientState, Dispatcher
from gateway.inputs.osc.query.methods import READ_AND_WRITE
from gateway.inputs.osc.query.session import QueryContext, QuerySession, find
from gateway.inputs.osc.query.tree import Tree
from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.desk import Desk
from gateway.web.access import Access, Needs
from gateway.web.errors import HttpError
from gateway.web.guard import guarded_application
from gateway.web.server import IDLE_S, listening
from gateway.web.sockets import Sockets
from mappings.model.discovery import OscQuery
from mappings.plan import Plan

_OPTIONAL_ATTRIBUTES = ("ACCESS", "VALUE", "RANGE", "DESCRIPTION")
_ATTRIBUTES = ("FULL_PATH", "CONTENTS", "TYPE", *_OPTIONAL_ATTRIBUTES)
_EXTENSIONS = dict.fromkeys((*_OPTIONAL_ATTRIBUTES, "LISTEN", "PATH_CHANGED"), True)
_MAX_UNCHUNKED_BYTES = 512 << 10
"""Up to here an answer states its length, which the simplest clients need. More goes in chunks."""


@asynccontextmanager
async def serve(
    settings: OscQuery, *, desk: Desk, plans: Plans, stats: InputStats, keep: dict[str, Any]
) -> AsyncIterator[None]:
    """Runs the OSCQuery server until the block ends.

    It shares `keep` with OSC, so both know the same fade times, and OSC runs the delayed bundles.
    """
    client_state: ClientState = keep.setdefault("memory", ClientState())
    sockets = Sockets(stats)

    async def handle(request: web.Request) -> web.StreamResponse:
        if request.method != "GET":
            cause = "OSCQuery takes only GET. Send changes as OSC."
            raise HttpError(HTTPStatus.METHOD_NOT_ALLOWED, "rejected", cause)
        if request.headers.get("Upgrade", "").lower() == "websocket":
            return await sockets.hold(request, QuerySession(context, request))
        if "HOST_INFO" in request.query:
            return web.json_response(_host_info(plans.current))
        return await _answer(request, tree.value, context.slicer)

    app = guarded_application(
        Access(settings, None), stats, sockets, needs_of=lambda _: Needs.ALLOWED_SENDER
    )
    app.router.add_route("*", "/{path:(?s:.*)}", handle)
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        addresses = await enter(plans.deriving(address_space))
        tree = await enter(plans.deriving(lambda plan: Tree(plan, desk, client_state.timings)))
        dispatcher = Dispatcher(desk, stats, addresses.value, client_state)
        stack.callback(plans.changed.connect(lambda _: dispatcher.configure(addresses.value)))
        context = QueryContext(
            tree, dispatcher, client_state.timings, desk, plans, stats, TimeSlicer(500e-6)
        )
        await enter(listening(app, settings, stats, keep_open=()))
        yield


def _host_info(plan: Plan) -> dict[str, object]:
    """With no OSC_IP or WS_IP, a client keeps to the address by which it has reached us."""
    info: dict[str, object] = {"NAME": plan.title, "EXTENSIONS": _EXTENSIONS}
    if osc := plan.mapping.inputs.osc:
        info |= {"OSC_PORT": osc.port, "OSC_TRANSPORT": "UDP", "WS_PORT": osc.query}
    return info


async def _answer(request: web.Request, tree: Tree, slicer: TimeSlicer) -> web.StreamResponse:
    path = tree.own_spelling(find(tree, request.path))
    match [name.upper() for name in request.query]:
        case []:
            return await _send(request, slicer.slices(tree.node(path)))
        case ["VALUE"] if path not in tree.controls or tree.method(path).access != READ_AND_WRITE:
            return web.Response(status=HTTPStatus.NO_CONTENT)
        case [name] if name in _ATTRIBUTES:
            return await _send(request, slicer.slices(tree.attribute(path, name)))
    cause = f"this is no attribute. Ask for HOST_INFO, or for one of {', '.join(_ATTRIBUTES)}."
    raise HttpError(HTTPStatus.BAD_REQUEST, "rejected", cause)


async def _send(request: web.Request, slices: AsyncIterator[list[str]]) -> web.StreamResponse:
    body = bytearray()
    async for pieces in slices:
        body += "".join(pieces).encode()
        if len(body) > _MAX_UNCHUNKED_BYTES:
            break
    else:
        return web.Response(body=body, content_type="application/json")
    response = web.StreamResponse(headers={"Content-Type": "application/json"})
    await response.prepare(request)
    await _write(request, response, body)
    async for pieces in slices:
        await _write(request, response, "".join(pieces).encode())
    return response


async def _write(
    request: web.Request, response: web.StreamResponse, data: bytes | bytearray
) -> None:
    """Writes one chunk. A client that stops reading is disconnected, as an idle one is."""
    try:
        async with asyncio.timeout(IDLE_S):
            await response.write(data)
    except TimeoutError:
        if request.transport:
            request.transport.abort()
        raise ConnectionResetError from None
