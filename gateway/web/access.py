"""Access control: checks a request's address, host name, origin and token."""

import hmac
import ipaddress
import re
import socket
from enum import IntEnum, auto
from http import HTTPStatus
from typing import NamedTuple

from aiohttp import web

from gateway.network.host_names import is_announced_name
from gateway.web.errors import HttpError
from gateway.web.guesses import GuessLimit
from gateway.web.tokens import Tokens
from mappings.model.discovery import OscQuery
from mappings.model.web import Web

_HOST = re.compile(r"(?P<name>\[[0-9a-f:.]+\]|[\w.-]*)(:\d+)?")
_TOKEN_PROTOCOL = "token."
"""Begins the subprotocol that carries a token in hex. A browser cannot give a WebSocket headers."""


class Needs(IntEnum):
    """What a route demands of its caller. Each level includes those before it."""

    NOTHING = auto()
    """Anyone who can connect may call it, and is not counted in the input's figures."""
    ALLOWED_SENDER = auto()
    """An address in `allow`, and a Host and an Origin that are the gateway's own."""
    REMOTE_TOKEN = auto()
    """Any token, even a remote's. The handler must keep a remote to the names that it lists."""
    TOKEN = auto()
    """The ordinary token, if the mapping sets one."""
    EDIT_TOKEN = auto()
    """The edit token. If the mapping sets none, nobody has it."""


class Caller(NamedTuple):
    """Who sends a request."""

    rank: Needs
    """The most that they have."""
    remote: str | None = None
    """The remote whose token they give."""


_CALLER = web.RequestKey("caller", Caller)


def caller_of(request: web.Request) -> Caller:
    """Who sends a request to a route that needs some token."""
    return request[_CALLER]


def is_from_a_remote(request: web.Request) -> bool:
    return _CALLER in request and caller_of(request).remote is not None


class Access:
    """The access rules of one server, with its present tokens."""

    def __init__(self, settings: Web | OscQuery, tokens: Tokens | None = None) -> None:
        self.tokens = tokens or Tokens()
        self._guesses = GuessLimit()
        self._settings = settings
        machine = socket.gethostname().lower()
        short = machine.partition(".")[0]
        self._names = {"localhost", machine, short, f"{short}.local", *settings.hosts}

    async def check(self, request: web.Request, needs: Needs) -> None:
        """Raises `HttpError` unless the request has what its route needs."""
        if needs >= Needs.ALLOWED_SENDER:
            self._check_sender(request)
        if needs >= Needs.REMOTE_TOKEN:
            request[_CALLER] = await self._check_token(request, needs)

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

    async def _check_token(self, request: web.Request, needs: Needs) -> Caller:
        caller, offered = None, _offered_token(request)
        if offered and self.tokens != Tokens():
            caller = await self._guesses.look_up(request.remote or "", offered, self._holder_of)
        is_for_editors = needs is Needs.EDIT_TOKEN and self.tokens.edit is not None
        if not caller and self.tokens.control is None and not (is_for_editors and offered):
            caller = Caller(Needs.TOKEN)
        if not caller:
            cause = 'the token is missing or wrong. Send it as "Authorization: Bearer TOKEN".'
            raise HttpError(HTTPStatus.UNAUTHORIZED, "not_allowed", cause)
        if caller.rank >= needs:
            return caller
        if caller.remote is not None:
            raise not_for_a_remote()
        if is_for_editors:
            raise _forbidden("this needs the edit token, from the file at web.edit_token_file.")
        raise _forbidden("nothing may edit this mapping. To allow that, set web.edit_token_file.")

    def _holder_of(self, offered: bytes) -> Caller | None:
        """A token that several keys hold gets the least rights. Two remotes have none in common."""
        tokens = self.tokens
        holders = [(each, Caller(Needs.REMOTE_TOKEN, n)) for n, each in tokens.remotes.items()]
        callers = (tokens.control, Caller(Needs.TOKEN)), (tokens.edit, Caller(Needs.EDIT_TOKEN))
        holders += ((token, caller) for token, caller in callers if token)
        found = [who for token, who in holders if hmac.compare_digest(offered, token.encode())]
        is_ambiguous = len(found) > 1 and found[1].remote is not None
        return found[0] if found and not is_ambiguous else None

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


def not_for_a_remote() -> HttpError:
    """One answer for all that a remote is refused, so that it cannot tell which names exist."""
    return _forbidden("a remote's token works only for the names that web.remotes lists for it.")


def _forbidden(cause: str) -> HttpError:
    return HttpError(HTTPStatus.FORBIDDEN, "not_allowed", cause)
