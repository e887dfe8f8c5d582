"""The dashboard's routes: its files, its preview and its samples."""

import hashlib
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from aiohttp import web

from gateway.handles import Plans, Strips
from gateway.show.desk import Desk
from gateway.web.layout import PerPlan, layout_message
from gateway.web.preview import Preview
from gateway.web.samples import Samples
from gateway.web.sockets import Sockets

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
}


class _File(NamedTuple):
    body: bytes
    content_type: str
    tag: str


def _read_files() -> dict[str, _File]:
    files, folder = {}, Path(__file__).with_name("page")
    for path in folder.rglob("*"):
        if path.suffix in _TYPES:
            name, body = path.relative_to(folder).as_posix(), path.read_bytes()
            route = "/" if name == "index.html" else f"/dashboard/{name}"
            files[route] = _File(body, _TYPES[path.suffix], hashlib.sha256(body).hexdigest()[:16])
    return files


FILES = _read_files()
"""By route. Held in memory, the page matches the running code even in the middle of an upgrade."""


def dashboard_routes(
    desk: Desk, plans: Plans, strips: Strips, sockets: Sockets
) -> list[web.RouteDef]:
    layouts = PerPlan(layout_message)

    async def preview(request: web.Request) -> web.StreamResponse:
        return await sockets.hold(request, Preview(plans, strips, layouts))

    async def send(file: _File, request: web.Request) -> web.Response:
        response = _response(file, request)
        settings = plans.current.mapping.web
        if settings and (settings.token_file or settings.token_env):
            # RFC 9110 allows this on any response. The page learns that it must ask for the
            # token without being refused first, which would show as a warning.
            response.headers["WWW-Authenticate"] = "Bearer"
        return response

    files = (web.get(route, partial(send, file)) for route, file in FILES.items())
    return [
        *files,
        web.get("/dashboard/preview", preview),
        web.post("/dashboard/samples", Samples(desk).send),
    ]


def _response(file: _File, request: web.Request) -> web.Response:
    headers = {"ETag": f'"{file.tag}"', "Cache-Control": "no-cache"}
    if any(tag.value == file.tag for tag in request.if_none_match or ()):
        return web.Response(status=HTTPStatus.NOT_MODIFIED, headers=headers)
    charset = None if file.content_type == "image/png" else "utf-8"
    return web.Response(
        body=file.body, content_type=file.content_type, charset=charset, headers=headers
    )
