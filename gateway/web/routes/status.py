"""The routes that report the gateway's state: the status, the health check and the metrics."""

from http import HTTPStatus

from aiohttp import web

from gateway.runtime.blocking import import_in_background
from gateway.runtime.time_slices import TimeSlicer
from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.models import Status
from gateway.web.route import TEXT, Parameter, Routes
from gateway.web.status import StatusReader, status_json

routes = Routes()


@routes.add("GET", "/api/status", "The state of the gateway", answer=Status)
async def status(context: Context, request: web.Request) -> web.Response:
    return web.json_response(text=await status_json(await context.status_reader.status()))


@routes.add(
    "GET",
    "/healthz",
    "Whether the listeners are up",
    needs=Needs.NOTHING,
    parameters=[Parameter("strict", "With any value or none: answer 503 while there is a fault.")],
    answer=TEXT,
    errors={503: "A service or a strip has a fault. Only with `strict`."},
    error_content=TEXT,
)
async def health(context: Context, request: web.Request) -> web.Response:
    """Anyone may ask, so it names no fault. A restart cures few faults, so `strict` is optional."""
    if "strict" in request.query and await _has_a_fault(context.status_reader):
        return web.Response(status=HTTPStatus.SERVICE_UNAVAILABLE, text="fault\n")
    return web.Response(text="ok\n")


@routes.add("GET", "/metrics", "Figures for Prometheus", answer=TEXT)
async def metrics(context: Context, request: web.Request) -> web.Response:
    await import_in_background("gateway.web.metrics")
    from gateway.web.metrics import CONTENT_TYPE, render_metrics

    body = await render_metrics(await context.status_reader.status())
    return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE})


async def _has_a_fault(status_reader: StatusReader) -> bool:
    strips = TimeSlicer().through(list(status_reader.strips().values()))
    faults = [strip.status().fault async for strip in strips]
    return any(faults) or bool(status_reader.faults.by_name())
