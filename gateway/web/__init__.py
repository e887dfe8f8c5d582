"""The API, the metrics and the dashboard."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

from aiohttp import web

from gateway.web.access import Access, read_token
from gateway.web.api import MAX_BODY_BYTES, Api
from gateway.web.guard import add_headers, guard
from gateway.web.server import listening
from mappings.web import Web

if TYPE_CHECKING:
    from gateway.app import Gateway


@asynccontextmanager
async def serve(gateway: "Gateway", settings: Web) -> AsyncIterator[None]:
    tally = gateway.tallies["web"]
    access = Access(settings, await read_token(settings, gateway.plan))
    api = Api(gateway)
    app = web.Application(middlewares=[guard(access, tally, ())], client_max_size=MAX_BODY_BYTES)
    app.add_routes(api.routes())
    app.on_response_prepare.append(add_headers)
    async with listening(app, settings, tally, api.awaiting_reload):
        yield
