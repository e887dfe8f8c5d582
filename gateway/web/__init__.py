"""The API, the metrics and the dashboard."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

from aiohttp import web

from gateway.errors import cannot_listen
from mappings.web import Web

if TYPE_CHECKING:
    from gateway.app import Gateway


@asynccontextmanager
async def serve(gateway: "Gateway", settings: Web) -> AsyncIterator[None]:
    async def healthz(request: web.Request) -> web.Response:
        return web.Response(text="ok\n")

    app = web.Application()
    app.router.add_get("/healthz", healthz)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, str(settings.bind), settings.port).start()
        except OSError as error:
            raise cannot_listen("The dashboard", settings.bind, settings.port, error) from None
        yield
    finally:
        await runner.cleanup()
