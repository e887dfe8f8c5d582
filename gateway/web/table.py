"""The table of all the API's routes. It can be read without a running gateway."""

from gateway.web.route import Route
from gateway.web.routes import (
    access,
    backup,
    changes,
    clips,
    commands,
    description,
    events,
    exports,
    hardware,
    history,
    mapping,
    mapping_edits,
    patch,
    recording,
    reload,
    remote,
    remote_links,
    scenes,
    schedule,
    status,
    text_editor,
    wled,
)

ROUTES: tuple[Route, ...] = (
    *status.routes,
    *commands.routes,
    *events.routes,
    *patch.routes,
    *exports.routes,
    *changes.routes,
    *scenes.routes,
    *clips.routes,
    *recording.routes,
    *schedule.routes,
    *reload.routes,
    *hardware.routes,
    *wled.routes,
    *mapping.routes,
    *mapping_edits.routes,
    *history.routes,
    *backup.routes,
    *description.routes,
)
"""In the order in which OpenAPI lists them."""

PAGE_ROUTES: tuple[Route, ...] = (
    *access.routes,
    *remote.routes,
    *remote_links.routes,
    *text_editor.routes,
)
"""Those that only our own pages use. They are no part of the API, and may change."""
