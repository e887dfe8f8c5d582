"""What applies to every request: the access check, errors as JSON, and security headers."""

from collections.abc import Callable
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from gateway.runtime.input_stats import InputStats
from gateway.web.access import Access, Needs
from gateway.web.commands import MAX_MESSAGE_BYTES
from gateway.web.errors import HttpError
from gateway.web.sockets import Sockets

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "manifest-src 'self'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Server": "pixelgate",
    "X-Content-Type-Options": "nosniff",
}


def guarded_application(
    access: Access, stats: InputStats, sockets: Sockets, needs_of: Callable[[web.Request], Needs]
) -> web.Application:
    """An application with no routes yet, which checks each request for what `needs_of` says."""
    app = web.Application(
        middlewares=[_guard(access, stats, needs_of)], client_max_size=MAX_MESSAGE_BYTES
    )
    app.on_response_prepare.append(_add_headers)
    app.on_shutdown.append(lambda _: sockets.close_all())
    return app


def _guard(
    access: Access, stats: InputStats, needs_of: Callable[[web.Request], Needs]
) -> Middleware:
    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        needs = needs_of(request)
        if needs is not Needs.NOTHING:
            stats.received += 1
        try:
            await access.check(request, needs)
            return await handler(request)
        except HttpError as error:
            stats.drop(error.reason, f"a request from {request.remote}: {error}")
            return failure(error.status, str(error))
        except web.HTTPClientError as error:
            # Neither the path nor aiohttp's own words are logged: they may hold a misplaced token.
            stats.drop("malformed")
            response = failure(error.status, f"{error.reason.lower()}. See /api/openapi.json.")
            if "Allow" in error.headers:
                response.headers["Allow"] = error.headers["Allow"]
            return response

    return middleware


def failure(status: int, cause: str) -> web.Response:
    """An error response, as `{"error": cause}`."""
    challenge = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else None
    return web.json_response({"error": cause}, status=status, headers=challenge)


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
