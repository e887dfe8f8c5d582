"""Carries out commands whose time has passed, so that the show is as it would be by now."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from mappings.model.commands import Command


class PastCommand(NamedTuple):
    """A command that should have been carried out some time ago."""

    command: Command | Callable[[Desk], Sequence[Command]]
    """Or what makes commands from the desk's state at that time."""
    age_s: float
    scheduled_at: float | None = None
    """As in `Change`. Without it, the command is a client's, and is being repeated."""


def catch_up(desk: Desk, past: Iterable[PastCommand], now: float) -> list[CommandError | None]:
    """Carries out commands as of their own times, oldest first. Returns each one's refusal.

    Their fades are as far on as they would be by now. Listeners see only the outcome.
    """
    changes: list[Change] = []
    refusals: list[CommandError | None] = []
    players = dict.fromkeys(desk.transport.busy)
    earlier = {player: player.changed_at for player in players}

    def perform(commands: Sequence[Command], age_s: float, at: float | None = None) -> None:
        change = Change(scheduled_at=at)
        if desk.perform(commands, change, now - age_s):
            change.segments = {n: max(s - age_s, 0) for n, s in change.segments.items()}
            change.show_wide = [] if at is None else change.show_wide
            changes.append(change)
        players.update(dict.fromkeys(desk.transport.busy))

    for command, age_s, scheduled_at in past:
        perform((), age_s)  # a playlist goes on until then
        try:
            perform(command(desk) if callable(command) else [command], age_s, scheduled_at)
        except CommandError as error:
            refusals.append(error)
        else:
            refusals.append(None)
            desk.last_command_at = now
    perform((), 0)
    for player in players:
        if player.changed_at != earlier.get(player):
            player.shorten_fades(now)
    for change in changes:
        desk.changed.emit(change)
    return refusals
