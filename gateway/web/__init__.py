"""The API, the metrics and the dashboard."""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from aiohttp import web

from gateway.handles import Levels, Owners, Plans, Reload, Strips
from gateway.live.receivers import Receivers
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Faults, Reporter
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.archive import Archive
from gateway.web.access import Access, read_token
from gateway.web.dashboard import FILES, dashboard_routes
from gateway.web.guard import add_headers, guard
from gateway.web.routes.api import Api, slots_route
from gateway.web.routes.changes import changes_routes
from gateway.web.routes.clips import Clips
from gateway.web.routes.commands import MAX_MESSAGE_BYTES
from gateway.web.routes.events import events_route
from gateway.web.routes.exports import export_route
from gateway.web.routes.stored import StoredRoutes
from gateway.web.server import listening
from gateway.web.sockets import Sockets
from gateway.web.status import StatusReader
from mappings.model.web import Web

log = logging.getLogger(__name__)


@asynccontextmanager
async def serve(
    settings: Web,
    *,
    desk: Desk,
    owners: Owners,
    strips: Strips,
    receivers: Receivers,
    levels: Levels,
    plans: Plans,
    reload: Reload,
    console_changes: ConsoleChanges,
    archive: Archive,
    recorder: Recorder,
    started_at: float,
    input_stats: Mapping[str, InputStats],
    faults: Faults,
    stats: InputStats,
    reporter: Reporter,
    tasks: Tasks,
) -> AsyncIterator[None]:
    access = Access(settings, await read_token(settings, plans.current))
    sockets = Sockets(stats)
    status_reader = StatusReader(
        plans,
        desk,
        owners,
        strips,
        receivers,
        console_changes,
        recorder,
        input_stats,
        faults,
        started_at,
    )
    changes = desk.changed, owners.owner_changed, plans.changed, console_changes.changed
    api = Api(desk, plans, status_reader, reload)
    app = web.Application(
        middlewares=[guard(access, stats, public_paths=FILES)], client_max_size=MAX_MESSAGE_BYTES
    )
    app.add_routes([*api.routes(), slots_route(receivers, levels)])
    app.add_routes([events_route(desk, changes, status_reader, sockets, stats)])
    app.add_routes([export_route(plans), *changes_routes(console_changes)])
    app.add_routes(StoredRoutes(desk, plans, archive, recorder, stats).routes())
    app.add_routes(Clips(archive).routes())
    app.add_routes(dashboard_routes(plans, strips, sockets))
    app.on_response_prepare.append(add_headers)
    app.on_shutdown.append(lambda _: sockets.close_all())
    async with (
        listening(app, settings, stats, spared=api.awaiting_reload),
        tasks.running(_renew_token(settings, plans, access, sockets, reporter), "web token"),
    ):
        yield


async def _renew_token(
    settings: Web, plans: Plans, access: Access, sockets: Sockets, reporter: Reporter
) -> None:
    """A reload reads the token again, and a new one signs everybody out."""
    reloaded = asyncio.Event()
    disconnect = plans.changed.connect(lambda _: reloaded.set())
    try:
        while await reloaded.wait():
            reloaded.clear()
            try:
                token = await read_token(settings, plans.current)
            except StartError as error:
                reporter.report(fault := f"{error} The old token still holds.")
                log.warning("%s", fault)
                continue
            reporter.clear()
            if token != access.token:
                access.token = token
                await sockets.close_all()
    finally:
        disconnect()
