"""Access control: checks a request's address, host name, origin and token."""

import asyncio
import hmac
import ipaddress
import os
import re
import socket
from enum import IntEnum, auto
from http import HTTPStatus
from pathlib import Path

from aiohttp import web

from gateway.network.host_names import is_announced_name
from gateway.runtime.errors import StartError
from gateway.runtime.secrets import file_named
from gateway.web.errors import HttpError
from mappings.model.discovery import OscQuery
from mappings.model.web import Web
from mappings.plan import Plan

MIN_TOKEN_LENGTH, MAX_TOKEN_LENGTH = 12, 512

_TOKEN = re.compile(rf"[ -~]{{{MIN_TOKEN_LENGTH},{MAX_TOKEN_LENGTH}}}")
_HOST = re.compile(r"(?P<name>\[[0-9a-f:.]+\]|[\w.-]*)(:\d+)?")
_TOKEN_PROTOCOL = "token."
"""Begins the subprotocol that carries a token in hex. A browser cannot give a WebSocket headers."""


class Needs(IntEnum):
    """What a route demands of its caller. Each level includes those before it."""

    NOTHING = auto()
    """Anyone who can connect may call it, and is not counted in the input's figures."""
    ALLOWED_SENDER = auto()
    """An address in `allow`, and a Host and an Origin that are the gateway's own."""
    TOKEN = auto()
    """The token too, if the mapping sets one."""


async def read_token(settings: Web, plan: Plan) -> str | None:
    """The token, if the mapping sets one. Raises `StartError`, which never quotes the token."""
    if settings.token_file:
        path = plan.resolve(settings.token_file)
        place = await asyncio.to_thread(file_named, "token_file", settings.token_file, path)
        token = await asyncio.to_thread(_read, path, place)
    elif settings.token_env:
        # Its name is left out too, since people put the token itself there by mistake.
        place, token = "the variable that token_env names", os.environ.get(settings.token_env, "")
    else:
        return None
    if not _TOKEN.fullmatch(token := token.strip()):
        raise StartError(
            f"The dashboard finds no usable token in {place}. Give it {MIN_TOKEN_LENGTH} to "
            f"{MAX_TOKEN_LENGTH} ASCII characters on one line, as from `openssl rand -hex 16`."
        )
    return token


def _read(path: Path, place: str) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(2 * MAX_TOKEN_LENGTH)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        cure = "Give the path of a file that holds the token, and that the gateway's user may read."
        raise StartError(f"The dashboard cannot read {place}: {cause}. {cure}") from None


class Access:
    """The access rules of one server, with its present token."""

    def __init__(self, settings: Web | OscQuery, token: str | None) -> None:
        self.token = token
        self._settings = settings
        machine = socket.gethostname().lower()
        short = machine.partition(".")[0]
        self._names = {"localhost", machine, short, f"{short}.local", *settings.hosts}

    def check(self, request: web.Request, needs: Needs) -> None:
        """Raises `HttpError` unless the request has what its route needs."""
        if needs >= Needs.ALLOWED_SENDER:
            self._check_sender(request)
        if needs >= Needs.TOKEN:
            self._check_token(request)

    def _check_sender(self, request: web.Request) -> None:
        if not self._settings.allows(request.remote or ""):
            raise _forbidden(
                f"{request.remote} is outside {self._settings.key}.allow. Add it there."
            )
        host = request.headers.get("Host", "").lower()
        if not self._is_our_host(host):
            raise _forbidden(f'"{host[:80]}" is no name of this gateway. Add it to web.hosts.')
        origin = request.headers.get("Origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise _forbidden(
                "this comes from another site's page. Behind a proxy, pass the Host header on."
            )

    def _check_token(self, request: web.Request) -> None:
        if self.token is None:
            return
        if not hmac.compare_digest(_offered_token(request), self.token.encode()):
            cause = 'the token is missing or wrong. Send it as "Authorization: Bearer TOKEN".'
            raise HttpError(HTTPStatus.UNAUTHORIZED, "not_allowed", cause)

    def _is_our_host(self, host: str) -> bool:
        """Any bare address is ours, since DNS rebinding needs a name that an attacker controls."""
        if not (match := _HOST.fullmatch(host)):
            return False
        try:
            ipaddress.ip_address(match["name"].strip("[]"))
        except ValueError:
            name = match["name"].removesuffix(".")
            return not host or name in self._names or is_announced_name(name)
        return True


def offered_protocols(request: web.Request) -> list[str]:
    """The WebSocket subprotocols that the client offers."""
    header = request.headers.get("Sec-WebSocket-Protocol")
    return [] if header is None else [each.strip() for each in header.split(",")]


def _offered_token(request: web.Request) -> bytes:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return token.strip().encode(errors="replace")
    for protocol in offered_protocols(request):
        digits = protocol.removeprefix(_TOKEN_PROTOCOL)
        if digits != protocol and re.fullmatch("([0-9a-f]{2})+", digits):
            return bytes.fromhex(digits)
    return b""


def _forbidden(cause: str) -> HttpError:
    return HttpError(HTTPStatus.FORBIDDEN, "not_allowed", cause)
