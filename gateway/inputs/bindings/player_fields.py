"""Reads which player a stop, a pause, a resume or a seek is for, and where a seek goes."""

from typing import Any

from gateway.inputs.bindings.controls import Control
from gateway.show.desk import Desk
from gateway.show.errors import CommandError, unknown
from gateway.values import read
from gateway.values.scale import SWITCH_WORDS, Values, first
from mappings.model.names import tidy_name, wire_name
from mappings.model.playable import players
from mappings.model.timecode import position_in_seconds
from mappings.model.values import SECONDS

_PLAIN_PRESSES = {"", "press", *SWITCH_WORDS}


def player_fields(control: Control, values: Values, desk: Desk) -> dict[str, Any]:
    """The command's `player` and `position`. Raises `CommandError`.

    Where there are several players, a text among the values names one. Elsewhere it is a label.
    """
    player, known = control.player, players(desk.plan.mapping)
    if player is None and len(known) > 1:
        player, values = _named(values, known, control.kind, has_value=bool(control.value))
    if not control.value:
        return {"player": player}
    if not control.scale.range:
        return {"player": player, "position": read(SECONDS, [*map(position_in_seconds, values)])}
    share = control.scale.number(first(values))
    playing = desk.transport.sought(player)
    if playing and not playing.seconds:
        raise CommandError(f'"{playing.name}" has no length for a fader to move through')
    length_s = playing.seconds or 0 if playing else 0
    # The fader's top is the last frame. The very end would stop it.
    return {"player": player, "position": max(min(share * length_s, length_s - 0.001), 0)}


def _named(
    values: Values, known: list[str], verb: str, *, has_value: bool
) -> tuple[str | None, Values]:
    """The player that the values name, if any, and the other values."""
    by_wire_name = {wire_name(name): name for name in known}
    texts = [each for each in values if isinstance(each, str)]
    for text in texts:
        if name := by_wire_name.get(wire_name(tidy_name(text))):
            return name, [each for each in values if each is not text]
    labels = [each for each in texts if each.strip().lower() not in _PLAIN_PRESSES | {verb}]
    if labels and (len(values) > 1 or not has_value):
        raise unknown("player", labels[-1], known)
    return None, values
