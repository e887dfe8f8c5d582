"""A remote's page, and what that asks for. Its buttons use the ordinary command routes."""

from http import HTTPStatus
from urllib.parse import quote

from aiohttp import web

from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.dashboard import FILES
from gateway.web.errors import HttpError
from gateway.web.remote_state import RemoteState, ThumbnailCache, Thumbnails, state_of
from gateway.web.remotes import require_remote
from gateway.web.route import Content, Routes
from mappings.model.names import tidy_name
from mappings.model.web import Remote
from mappings.plan import Plan

routes = Routes()

_MANIFEST = "application/manifest+json"


@routes.add(
    "GET",
    "/remote/{name}",
    "A remote's page",
    needs=Needs.ALLOWED_SENDER,
    answer=Content("text/html"),
)
async def page(context: Context, request: web.Request) -> web.Response:
    """For an unknown name too, so that a phone gets a sentence in place of JSON."""
    name = _name(request)
    body = FILES["/dashboard/remote/index.html"].body.decode()
    return web.Response(
        text=body.replace("{name}", quote(name, safe="")),
        content_type="text/html",
        status=HTTPStatus.OK if _listed(context.plans.current, name) else HTTPStatus.NOT_FOUND,
    )


@routes.add(
    "GET",
    "/remote/{name}/manifest",
    "What a home screen shows of a remote",
    needs=Needs.ALLOWED_SENDER,
    answer=Content(_MANIFEST),
)
async def manifest(context: Context, request: web.Request) -> web.Response:
    """Without a `start_url`, a phone keeps the address that is open, and so the token in it."""
    name = _name(request)
    icon = {"src": "../../dashboard/remote/icon.png", "sizes": "512x512", "type": "image/png"}
    fields = {
        "id": f"/remote/{quote(name, safe='')}",
        "name": name,
        "display": "standalone",
        "background_color": "#0b0d12",
        "icons": [icon | {"purpose": "any maskable"}],
    }
    return web.json_response(fields, content_type=_MANIFEST)


@routes.add(
    "GET",
    "/remote/{name}/state",
    "What a remote shows",
    needs=Needs.REMOTE_TOKEN,
    answer=RemoteState,
)
async def state(context: Context, request: web.Request) -> RemoteState:
    return state_of(_remote(context, request), context)


@routes.add(
    "GET",
    "/remote/{name}/thumbnails",
    "The pictures on a remote's buttons",
    needs=Needs.REMOTE_TOKEN,
    answer=Thumbnails,
)
async def thumbnails(context: Context, request: web.Request) -> Thumbnails:
    return await context.state(ThumbnailCache).of(_remote(context, request), context.plans.current)


def _name(request: web.Request) -> str:
    return tidy_name(request.match_info["name"])


def _listed(plan: Plan, name: str) -> Remote | None:
    return plan.mapping.web.remotes.get(name) if plan.mapping.web else None


def _remote(context: Context, request: web.Request) -> Remote:
    require_remote(request, name := _name(request))
    if not (remote := _listed(context.plans.current, name)):
        raise HttpError(HTTPStatus.NOT_FOUND, "rejected", "web.remotes has no remote of this name.")
    return remote
