"""What a remote's token may do. Any command or field that is not listed here is refused."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from aiohttp import web

from gateway.show.desk import Desk
from gateway.web.access import caller_of, not_for_a_remote
from mappings.model.names import tidy_name
from mappings.model.web import Remote

Fields = dict[str, Any]


class _Rule(NamedTuple):
    """The fields that a remote may give a command, and the test of the names in them."""

    fields: Collection[str]
    is_listed: Callable[[Remote, Fields, Desk], bool]


def _names(field: str, listing: str) -> Callable[[Remote, Fields, Desk], bool]:
    def is_listed(remote: Remote, fields: Fields, _: Desk) -> bool:
        name = fields.get(field)
        return isinstance(name, str) and tidy_name(name) in getattr(remote, listing)

    return is_listed


def _stops_its_own(remote: Remote, fields: Fields, desk: Desk) -> bool:
    if not isinstance(player := fields.get("player"), str | None):
        return False
    playing = desk.transport.playing.values()
    stopped = (each for each in playing if player is None or tidy_name(player) == each.player)
    return bool(remote.play) and all(each.name in remote.play for each in stopped)


REMOTE_COMMANDS = {
    "scene": _Rule({"scene", "fade"}, _names("scene", "scenes")),
    "play": _Rule({"name", "fade"}, _names("name", "play")),
    "stop": _Rule({"player", "fade"}, _stops_its_own),
    "look": _Rule({"segment", "brightness", "on", "fade"}, _names("segment", "dim")),
}


def require_listed(desk: Desk, name: str, verb: str, fields: object) -> None:
    """Raises `HttpError` unless the remote of that name may give the command."""
    settings, rule = desk.plan.mapping.web, REMOTE_COMMANDS.get(verb)
    remote = settings.remotes.get(name) if settings else None
    if not (remote and rule and isinstance(fields, dict)):
        raise not_for_a_remote()
    if any(key not in rule.fields for key in fields) or not rule.is_listed(remote, fields, desk):
        raise not_for_a_remote()


def require_remote(request: web.Request, name: str) -> None:
    """Raises `HttpError` if the request comes with another remote's token."""
    if caller_of(request).remote not in (None, name):
        raise not_for_a_remote()
