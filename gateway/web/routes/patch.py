"""The routes that give the patch sheet, and the levels of a universe."""

from http import HTTPStatus

from aiohttp import web

from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.layout import PerPlan
from gateway.web.models import Slots
from gateway.web.route import Parameter, Routes
from mappings.addresses import LAST_UNIVERSE, SLOTS, Protocol, feed_address
from mappings.describing.sheet import PatchSheet, patch_sheet

routes = Routes()


@routes.add("GET", "/api/patch", "The patch sheet", answer=PatchSheet)
async def patch(context: Context, request: web.Request) -> web.Response:
    return web.json_response(text=await context.state(_sheet_cache).of(context.plans.current))


@routes.add(
    "GET",
    "/api/slots/{protocol}/{universe}",
    "A universe's levels",
    parameters=[
        Parameter("protocol", "The protocol that carries it.", {"enum": list(LAST_UNIVERSE)}),
        Parameter("universe", "Its number.", {"type": "integer", "minimum": 0}),
    ],
    answer=Slots,
    errors={404: "There is no such protocol or universe."},
)
async def slots(context: Context, request: web.Request) -> Slots:
    protocol, universe = _universe(**request.match_info)
    start, live = feed_address(protocol, universe), context.receivers.is_alive(protocol, universe)
    return Slots(live=live, levels=context.levels()[start : start + SLOTS].tolist())


def _sheet_cache() -> PerPlan:
    return PerPlan(lambda plan: patch_sheet(plan).model_dump_json())


def _universe(protocol: str, universe: str) -> tuple[Protocol, int]:
    for known, last in LAST_UNIVERSE.items():
        is_number = universe.isdecimal() and len(universe) <= len(str(last))
        if protocol == known and is_number and int(universe) <= last:
            return known, int(universe)
    cause = "there is no such universe. Write it like /api/slots/sacn/1 or /api/slots/artnet/0."
    raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)
