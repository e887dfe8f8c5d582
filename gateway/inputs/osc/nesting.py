"""Where OSCQuery's tree lists an address, and how ossia then spells it."""

import re
from collections.abc import Collection, Container

_NOT_IN_AN_OSSIA_NAME = re.compile(rb"[^A-Za-z0-9_~().-]")


def container_of(path: str, methods: Container[str]) -> str:
    """The container that lists a path, or "" for the root.

    Clients never take a method for a container too. So what lies under a method is listed beside
    it: "blackout/toggle" beside "blackout".
    """
    parent = path.rpartition("/")[0]
    while parent and parent in methods:
        parent = parent.rpartition("/")[0]
    return parent


def ossia_aliases(methods: Collection[str]) -> dict[str, str]:
    """The addresses that ossia spells differently, by its spelling. A real path is no alias.

    ossia joins the tree's keys, with "_" for each byte that it does not allow in a name.
    """
    containers = {container_of(address, methods) for address in methods}
    stems = {each: _as_ossia_spells(each, methods) for each in containers}
    aliases: dict[str, str] = {}
    for address in methods:
        parent = container_of(address, methods)
        alias = stems[parent] + _last_key(address, parent)
        if alias not in methods and alias not in containers:
            aliases.setdefault(alias, address)
    return aliases


def _as_ossia_spells(path: str, methods: Container[str]) -> str:
    if not path:
        return ""
    parent = container_of(path, methods)
    return _as_ossia_spells(parent, methods) + _last_key(path, parent)


def _last_key(path: str, parent: str) -> str:
    return "/" + _NOT_IN_AN_OSSIA_NAME.sub(b"_", path[len(parent) + 1 :].encode()).decode()
