"""What every request passes on its way in, and every response on its way out."""

from collections.abc import Container
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from gateway.runtime.input_stats import InputStats
from gateway.web.access import Access
from gateway.web.errors import HttpError

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Server": "pixelgate",
    "X-Content-Type-Options": "nosniff",
}


def guard(
    access: Access,
    stats: InputStats,
    public_paths: Container[str],
    open_paths: Container[str] = ("/healthz",),
) -> Middleware:
    """`public_paths`, the page that asks for a token, need none. `open_paths` skip every check."""

    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        if request.path in open_paths and not request.match_info.http_exception:
            return await handler(request)
        stats.received += 1
        try:
            access.check_sender(request)
            if request.path not in public_paths:
                access.check_token(request)
            return await handler(request)
        except HttpError as refusal:
            stats.drop(refusal.reason, f"a request from {request.remote}: {refusal}")
            return failure(refusal.status, str(refusal))
        except web.HTTPClientError as error:
            # Neither the path nor aiohttp's own words are logged: they may hold a misplaced token.
            stats.drop("malformed")
            response = failure(error.status, f"{error.reason.lower()}. See /api/openapi.json.")
            if "Allow" in error.headers:
                response.headers["Allow"] = error.headers["Allow"]
            return response

    return middleware


def failure(status: int, cause: str) -> web.Response:
    challenge = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else None
    return web.json_response({"error": cause}, status=status, headers=challenge)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
