"""The web service: the HTTP API, the metrics and the dashboard."""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, nullcontext

from gateway.editing.editor import Editor
from gateway.handles import Fit, Levels, Owners, Plans, Reload, Strips, Switch, WatchedLines
from gateway.live.receivers import Receivers
from gateway.runtime.faults import Faults, Reporter
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.archive import Archive
from gateway.state.store import StateStore
from gateway.web.access import Access
from gateway.web.application import application
from gateway.web.context import Context
from gateway.web.dashboard import dashboard_routes
from gateway.web.openapi import description
from gateway.web.routes.reload import AwaitingReload
from gateway.web.server import listening
from gateway.web.sockets import Sockets
from gateway.web.status import StatusReader
from gateway.web.table import PAGE_ROUTES, ROUTES
from gateway.web.tokens import Tokens, read_tokens
from mappings.model.web import Web

log = logging.getLogger(__name__)


@asynccontextmanager
async def serve(
    settings: Web,
    *,
    desk: Desk,
    owners: Owners,
    strips: Strips,
    watched_lines: WatchedLines,
    receivers: Receivers,
    levels: Levels,
    plans: Plans,
    reload: Reload,
    switch: Switch,
    fit: Fit,
    store: StateStore,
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
    access = Access(settings, await read_tokens(settings, plans.current))
    _report(access.tokens, reporter)
    sockets = Sockets(stats)
    status_reader = StatusReader(
        plans,
        desk,
        owners,
        strips,
        watched_lines,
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
        editor=Editor(plans, store, fit, switch),
        access=access,
        status_reader=status_reader,
        sockets=sockets,
        stats=stats,
        describe_api=description,
    )
    app = application((*ROUTES, *PAGE_ROUTES), context)
    app.add_routes(dashboard_routes(desk, plans, strips, sockets))
    async with (
        listening(app, settings, stats, keep_open=context.state(AwaitingReload)),
        tasks.running(_renew_tokens(settings, plans, access, sockets, reporter), "web token"),
        tasks.running(context.editor.history.record_all(), "history")
        if settings.edit_token_file
        else nullcontext(),
    ):
        yield


async def _renew_tokens(
    settings: Web, plans: Plans, access: Access, sockets: Sockets, reporter: Reporter
) -> None:
    """Reads the tokens again after each reload. A new one closes every WebSocket."""
    reloaded = asyncio.Event()
    disconnect = plans.changed.connect(lambda _: reloaded.set())
    try:
        while await reloaded.wait():
            reloaded.clear()
            earlier = access.tokens
            access.tokens = await read_tokens(settings, plans.current, earlier)
            _report(access.tokens, reporter)
            if access.tokens != earlier:
                await sockets.close_all()
    finally:
        disconnect()


def _report(tokens: Tokens, reporter: Reporter) -> None:
    for fault in tokens.faults:
        log.warning("%s", fault)
    if tokens.faults:
        reporter.report(" ".join(tokens.faults))
    else:
        reporter.clear()
