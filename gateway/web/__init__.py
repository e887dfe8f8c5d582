"""The API, the metrics and the dashboard."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING

from aiohttp import web

from gateway.runtime.errors import StartError
from gateway.web.access import Access, read_token
from gateway.web.api import Api
from gateway.web.commands import MAX_MESSAGE_BYTES
from gateway.web.dashboard import FILES, dashboard_routes
from gateway.web.guard import add_headers, guard
from gateway.web.server import listening
from gateway.web.sockets import Sockets
from mappings.model.web import Web

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)


@asynccontextmanager
async def serve(gateway: "Gateway", settings: Web) -> AsyncIterator[None]:
    tally = gateway.tallies["web"]
    access = Access(settings, await read_token(settings, gateway.plan))
    sockets = Sockets(tally)
    api = Api(gateway, sockets)
    app = web.Application(
        middlewares=[guard(access, tally, public_paths=FILES)], client_max_size=MAX_MESSAGE_BYTES
    )
    app.add_routes([*api.routes(), *dashboard_routes(gateway, sockets)])
    app.on_response_prepare.append(add_headers)
    app.on_shutdown.append(lambda _: sockets.close_all())
    async with (
        listening(app, settings, tally, spared=api.awaiting_reload),
        gateway.tasks.running(_renew_token(gateway, settings, access, sockets), "web token"),
    ):
        yield


async def _renew_token(gateway: "Gateway", settings: Web, access: Access, sockets: Sockets) -> None:
    """A reload reads the token again, and a new one signs everybody out."""
    reloaded = asyncio.Event()
    disconnect = gateway.replanned.connect(lambda _: reloaded.set())
    try:
        while await reloaded.wait():
            reloaded.clear()
            try:
                token = await read_token(settings, gateway.plan)
            except StartError as error:
                gateway.faults["web"] = f"{error} The old token still holds."
                log.warning("%s", gateway.faults["web"])
                continue
            gateway.faults.pop("web", None)
            if token != access.token:
                access.token = token
                await sockets.close_all()
    finally:
        disconnect()
        gateway.faults.pop("web", None)
