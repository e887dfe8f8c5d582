"""Finds what in a mapping names each scene, clip and playlist.

It goes by the keys, wherever they are, so a new kind of user needs no code here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from pydantic import BaseModel

from hardware.problems import Key
from mappings.model.commands import Play
from mappings.model.mapping import Mapping

Kind = Literal["scene", "play"]
"""`play` is a clip or a playlist."""

_NAMING_KEYS: dict[str, Kind] = {"scene": "scene", "scenes": "scene", "play": "play"}

_USERS: dict[str | int, str] = {
    "playlists": 'the playlist "{name}"',
    "schedule": "the schedule at {it.at}",
    "cues": "the cue at {it.at}",
    "osc": "the OSC binding {it.address}",
    "mqtt": "the MQTT binding {it.topic}",
    "gpio": "the button on GPIO {it.gpio}",
    "remotes": 'the remote "{name}"',
}
"""What people call an entry, by the key of its list. Any other user is called by its key."""


def users_by_name(mapping: Mapping) -> dict[tuple[Kind, str], list[str]]:
    """For each name that is used, its users in words. It need not exist."""
    users: dict[tuple[Kind, str], dict[str, None]] = defaultdict(dict)
    for kind, name, user in _uses(mapping, (), None):
        users[kind, name][user] = None
    return {used: list(each) for used, each in users.items()}


def _uses(value: Any, key: Key, user: str | None) -> Iterator[tuple[Kind, str, str]]:
    for step, part in _parts(value):
        kind = _kind_named_by(value, step)
        if kind and isinstance(part, str | tuple):
            names = [part] if isinstance(part, str) else part
            yield from ((kind, name, user or ".".join(map(str, (*key, step)))) for name in names)
        elif isinstance(part, BaseModel) and not isinstance(value, BaseModel):  # a list's entry
            yield from _uses(part, (*key, step), user or _title(key, step, part))
        elif isinstance(part, BaseModel | dict | tuple):
            yield from _uses(part, (*key, step), user)


def _parts(value: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(value, BaseModel):
        return vars(value).items()
    return value.items() if isinstance(value, dict) else enumerate(value)


def _kind_named_by(value: Any, step: str) -> Kind | None:
    if isinstance(value, Play) and step == "name":
        return "play"
    return _NAMING_KEYS.get(step) if isinstance(value, BaseModel) else None


def _title(key: Key, name: str | int, entry: BaseModel) -> str | None:
    wording = _USERS.get(key[-1])
    return wording and wording.format(name=name, it=entry)
