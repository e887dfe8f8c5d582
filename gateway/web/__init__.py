"""The web service: the HTTP API, the metrics and the dashboard."""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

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
from gateway.web.application import application
from gateway.web.context import Context
from gateway.web.dashboard import dashboard_routes
from gateway.web.openapi import description
from gateway.web.routes.reload import AwaitingReload
from gateway.web.server import listening
from gateway.web.sockets import Sockets
from gateway.web.status import StatusReader
from gateway.web.table import ROUTES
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
    """Runs the web server until the block ends."""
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
    context = Context(
        desk=desk,
        owners=owners,
        plans=plans,
        receivers=receivers,
        levels=levels,
        reload=reload,
        console_changes=console_changes,
        archive=archive,
        recorder=recorder,
        status_reader=status_reader,
        sockets=sockets,
        stats=stats,
        describe_api=description,
    )
    app = application(ROUTES, context, access)
    app.add_routes(dashboard_routes(desk, plans, strips, sockets))
    async with (
        listening(app, settings, stats, keep_open=context.state(AwaitingReload)),
        tasks.running(_renew_token(settings, plans, access, sockets, reporter), "web token"),
    ):
        yield


async def _renew_token(
    settings: Web, plans: Plans, access: Access, sockets: Sockets, reporter: Reporter
) -> None:
    """Reads the token again after each reload. A new one closes every WebSocket."""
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
