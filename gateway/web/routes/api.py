"""The API's routes."""

import asyncio
from functools import partial
from http import HTTPStatus

from aiohttp import web

from gateway.handles import Levels, Plans, Reload
from gateway.live.receivers import Receivers
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.desk import Desk
from gateway.web.errors import HttpError
from gateway.web.guard import failure
from gateway.web.layout import PerPlan
from gateway.web.metrics import CONTENT_TYPE, render_metrics
from gateway.web.models import Slots
from gateway.web.openapi import description
from gateway.web.routes.commands import MAX_MESSAGE_BYTES, VERBS, carry_out, parse_object
from gateway.web.status import StatusReader, status_json
from mappings.addresses import LAST_UNIVERSE, SLOTS, Protocol, feed_address
from mappings.describing.sheet import patch_sheet

_BODY_TIMEOUT_S = 10.0


class Api:
    def __init__(
        self, desk: Desk, plans: Plans, status_reader: StatusReader, reload: Reload
    ) -> None:
        self._desk = desk
        self._plans = plans
        self._status_reader = status_reader
        self._reload_mapping = reload
        self._sheet = PerPlan(lambda plan: patch_sheet(plan).model_dump_json())
        self.awaiting_reload: set[object] = set()
        """The transports that must outlive this service, if their reload replaces it."""

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/healthz", self._health),
            web.get("/metrics", self._metrics),
            web.get("/api/openapi.json", self._description),
            web.get("/api/status", self._status),
            web.get("/api/patch", self._patch),
            *(web.post(f"/api/{verb}", partial(self._command, verb)) for verb in VERBS),
            web.post("/api/reload", self._reload),
        ]

    async def _health(self, request: web.Request) -> web.Response:
        """Needs no token, so it names no fault. A restart cures few, so they count on request."""
        if "strict" in request.query and await self._has_a_fault():
            return web.Response(status=HTTPStatus.SERVICE_UNAVAILABLE, text="fault\n")
        return web.Response(text="ok\n")

    async def _has_a_fault(self) -> bool:
        strips = TimeSlicer().through(list(self._status_reader.strips().values()))
        faults = [strip.status().fault async for strip in strips]
        return any(faults) or bool(self._status_reader.faults.by_name())

    async def _status(self, request: web.Request) -> web.Response:
        return web.json_response(text=await status_json(await self._status_reader.status()))

    async def _metrics(self, request: web.Request) -> web.Response:
        body = await render_metrics(await self._status_reader.status())
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE})

    async def _description(self, request: web.Request) -> web.Response:
        return web.json_response(text=await asyncio.to_thread(description))

    async def _patch(self, request: web.Request) -> web.Response:
        return web.json_response(text=await self._sheet.of(self._plans.current))

    async def _command(self, verb: str, request: web.Request) -> web.Response:
        body = await read_body(request)
        fields = {} if verb == "stop" and not body else parse_object(body)  # it needs no field
        await carry_out(self._desk, verb, fields)
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _reload(self, request: web.Request) -> web.Response:
        self.awaiting_reload.add(transport := request.transport)
        try:
            reasons = await self._reload_mapping()
        finally:
            self.awaiting_reload.discard(transport)
        done = web.Response(status=HTTPStatus.NO_CONTENT)
        response = failure(HTTPStatus.UNPROCESSABLE_ENTITY, reasons) if reasons else done
        response.force_close()  # the service behind this connection may be gone
        return response


def slots_route(receivers: Receivers, levels: Levels) -> web.RouteDef:
    async def slots(request: web.Request) -> web.Response:
        protocol, universe = _universe(**request.match_info)
        start, live = feed_address(protocol, universe), receivers.is_alive(protocol, universe)
        answer = Slots(live=live, levels=levels()[start : start + SLOTS].tolist())
        return web.json_response(text=answer.model_dump_json())

    return web.get("/api/slots/{protocol}/{universe}", slots)


def _universe(protocol: str, universe: str) -> tuple[Protocol, int]:
    for known, last in LAST_UNIVERSE.items():
        is_number = universe.isdecimal() and len(universe) <= len(str(last))
        if protocol == known and is_number and int(universe) <= last:
            return known, int(universe)
    cause = "there is no such universe. Write it like /api/slots/sacn/1 or /api/slots/artnet/0."
    raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)


async def read_body(request: web.Request) -> bytes:
    try:
        async with asyncio.timeout(_BODY_TIMEOUT_S):
            return await request.read()
    except web.HTTPRequestEntityTooLarge:
        cause = f"the body is larger than {MAX_MESSAGE_BYTES >> 10} KiB. Send it in pieces."
        raise HttpError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "over_limit", cause) from None
    except (TimeoutError, web.RequestPayloadError):
        cause = "the body did not arrive whole. Check Content-Length."
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
