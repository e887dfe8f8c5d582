"""The table of all the API's routes. It can be read without a running gateway."""

from gateway.web.route import Route
from gateway.web.routes import (
    changes,
    clips,
    commands,
    description,
    events,
    exports,
    patch,
    recording,
    reload,
    scenes,
    schedule,
    status,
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
    *description.routes,
)
"""In the order in which OpenAPI lists them."""
