"""Builds the aiohttp application from the table of routes."""

from collections.abc import Iterable
from functools import partial
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel

from gateway.editing.errors import EditError
from gateway.show.errors import CommandError
from gateway.show.stored.errors import DiskError, MissingError, TakenError
from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.dashboard import FILES
from gateway.web.errors import HttpError
from gateway.web.guard import failure, guarded_application
from gateway.web.route import Route

_STATUSES: dict[type[CommandError], HTTPStatus] = {
    MissingError: HTTPStatus.NOT_FOUND,
    TakenError: HTTPStatus.CONFLICT,
    DiskError: HTTPStatus.INSUFFICIENT_STORAGE,
}


def application(routes: Iterable[Route], context: Context) -> web.Application:
    """An application that serves `routes`. Any route that is added later needs the token."""
    by_handler: dict[Handler, Route] = {partial(_respond, each, context): each for each in routes}

    def needs_of(request: web.Request) -> Needs:
        if route := by_handler.get(request.match_info.handler):
            return route.needs
        # The dashboard must load before it can ask for the token.
        return Needs.ALLOWED_SENDER if request.path in FILES else Needs.TOKEN

    app = guarded_application(context.access, context.stats, context.sockets, needs_of)
    for handler, route in by_handler.items():
        path = route.path.replace("}", ":[^/]+}")  # by default, aiohttp refuses braces in a name
        if route.method == "GET":
            app.router.add_get(path, handler, allow_head=route.allows_head)
        else:
            app.router.add_route(route.method, path, handler)
    return app


async def _respond(route: Route, context: Context, request: web.Request) -> web.StreamResponse:
    try:
        answer = await route.handler(context, request)
    except CommandError as error:
        status = _STATUSES.get(type(error), HTTPStatus.UNPROCESSABLE_ENTITY)
        raise HttpError(status, "rejected", str(error)) from None
    except EditError as error:
        # Not as an `HttpError`, which is one short line, and is logged.
        context.stats.drop("not_allowed" if error.status == HTTPStatus.FORBIDDEN else "rejected")
        return failure(error.status, str(error))
    if answer is None:
        return web.Response(status=HTTPStatus.NO_CONTENT)
    if isinstance(answer, BaseModel):
        return web.json_response(text=answer.model_dump_json())
    return answer
