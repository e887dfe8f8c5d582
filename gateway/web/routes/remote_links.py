"""Gives the Set-up tab each remote's link and QR code. No route of the API shows a token."""

import asyncio
from http import HTTPStatus
from ipaddress import ip_address
from urllib.parse import quote

from aiohttp import web
from yarl import URL

from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.models import Answer
from gateway.web.route import Parameter, Routes
from hardware.network.subnets import network_on
from mappings.model.web import Web

routes = Routes()


class RemoteLink(Answer):
    """What to hand to the staff."""

    name: str
    buttons: list[str]
    """The names that the remote lists."""
    url: str | None
    """Null while its token cannot be read."""
    qr: list[str]
    """Rows in which 1 is dark, without the border."""


class RemoteLinks(Answer):
    """The links of all remotes."""

    remotes: list[RemoteLink]
    is_local: bool
    """Whether they work on the gateway's own machine alone."""


@routes.add(
    "GET",
    "/dashboard/remote-links",
    "Each remote's link",
    needs=Needs.EDIT_TOKEN,
    parameters=[Parameter("page", "The dashboard's address, as the browser has it.")],
    answer=RemoteLinks,
)
async def remote_links(context: Context, request: web.Request) -> RemoteLinks:
    settings = context.plans.current.mapping.web or Web()
    try:
        page = URL(request.query.get("page") or request.url.origin())
        return await asyncio.to_thread(_links, page, settings, dict(context.access.tokens.remotes))
    except ValueError:  # also an address that no QR code can hold
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", "page is no address") from None


def _links(page: URL, settings: Web, tokens: dict[str, str]) -> RemoteLinks:
    if _is_local(page) and settings.bind.is_unspecified and (network := network_on(None)):
        page = URL.build(scheme="http", host=str(network[1].ip), port=settings.port)
    links = []
    for name, remote in settings.remotes.items():
        url = None
        if token := tokens.get(name):
            path = f"{str(page).rstrip('/')}/remote/{quote(name, safe='')}"
            url = f"{path}#token={quote(token, safe='')}"
        buttons = [*remote.scenes, *remote.play, *remote.dim]
        links.append(RemoteLink(name=name, buttons=buttons, url=url, qr=_qr(url) if url else []))
    return RemoteLinks(remotes=links, is_local=_is_local(page))


def _is_local(page: URL) -> bool:
    try:
        return ip_address(page.host or "").is_loopback
    except ValueError:
        return page.host == "localhost"


def _qr(text: str) -> list[str]:
    import segno

    return ["".join(map(str, row)) for row in segno.make_qr(text, error="M").matrix]
