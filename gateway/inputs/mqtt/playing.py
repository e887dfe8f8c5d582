"""What is playing, as MQTT's payloads and Home Assistant's options."""

import json
from collections.abc import Sequence

from gateway.show.clips.playing import Playing
from mappings.model.commands import Play, Stop
from mappings.model.names import wire_name

_STOPPING = ("off", "stop", "none")


def idle_option(names: Sequence[str]) -> str:
    """The select's word for nothing. It gives way to a clip of the same name."""
    option = "Off"
    while option in names:
        option = f"({option})"
    return option


def command_for(word: str, names: Sequence[str], player: str | None = None) -> Play | Stop:
    """The command for a select's option. An exact name goes before a loose one, or "stop"."""
    if word in names:
        return Play(name=word)
    if word == idle_option(names):
        return Stop(player=player)
    plain = loosely(word.strip('"'))
    if name := next((each for each in names if loosely(each) == plain), None):
        return Play(name=name)
    return Stop(player=player) if plain in _STOPPING else Play(name=word)


def playing_state(playing: Playing | None) -> str:
    """The payload for what is playing. It has no position, so a running clip sends nothing."""
    fields = ("name", "kind", "step", "clip", "scene")
    state = {field: playing and getattr(playing, field) for field in fields}
    return json.dumps(state | {"paused": True} if playing and playing.paused else state)


def loosely(name: str) -> str:
    return wire_name(name).casefold()
