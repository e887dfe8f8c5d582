"""The dashboard's routes: its files, and its preview."""

import hashlib
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from aiohttp import web

from gateway.handles import Plans, Strips
from gateway.web.layout import PerPlan, layout_message
from gateway.web.preview import Preview
from gateway.web.sockets import Sockets

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class _File(NamedTuple):
    body: bytes
    content_type: str
    tag: str


def _read_files() -> dict[str, _File]:
    files = {}
    for path in Path(__file__).with_name("page").iterdir():
        if path.suffix in _TYPES:
            body = path.read_bytes()
            route = "/" if path.name == "index.html" else f"/dashboard/{path.name}"
            files[route] = _File(body, _TYPES[path.suffix], hashlib.sha256(body).hexdigest()[:16])
    return files


FILES = _read_files()
"""By route. Held in memory, the page matches the running code even in the middle of an upgrade."""


def dashboard_routes(plans: Plans, strips: Strips, sockets: Sockets) -> list[web.RouteDef]:
    layouts = PerPlan(layout_message)

    async def preview(request: web.Request) -> web.StreamResponse:
        return await sockets.hold(request, Preview(plans, strips, layouts))

    files = (web.get(route, partial(_send, file)) for route, file in FILES.items())
    return [*files, web.get("/dashboard/preview", preview)]


async def _send(file: _File, request: web.Request) -> web.Response:
    headers = {"ETag": f'"{file.tag}"', "Cache-Control": "no-cache"}
    if any(tag.value == file.tag for tag in request.if_none_match or ()):
        return web.Response(status=HTTPStatus.NOT_MODIFIED, headers=headers)
    return web.Response(
        body=file.body, content_type=file.content_type, charset="utf-8", headers=headers
    )
