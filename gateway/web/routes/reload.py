"""The route that reads the mapping again."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from aiohttp import web

from gateway.web.context import Context
from gateway.web.guard import failure
from gateway.web.route import Routes

routes = Routes()


class AwaitingReload(set[object]):
    """The transports that wait for a reload. They stay open even if it replaces the web server."""


@contextmanager
def kept_open(context: Context, request: web.Request) -> Iterator[None]:
    """Keeps the request's connection open through a reload."""
    awaiting = context.state(AwaitingReload)
    awaiting.add(transport := request.transport)
    try:
        yield
    finally:
        awaiting.discard(transport)


@routes.add(
    "POST",
    "/api/reload",
    "Read the mapping again",
    errors={422: "The mapping cannot be used. `error` has a line for each mistake."},
)
async def reload(context: Context, request: web.Request) -> web.Response:
    with kept_open(context, request):
        reasons = await context.reload()
    done = web.Response(status=HTTPStatus.NO_CONTENT)
    response = failure(HTTPStatus.UNPROCESSABLE_ENTITY, reasons) if reasons else done
    response.force_close()  # the server behind this connection may be gone
    return response
