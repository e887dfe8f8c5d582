"""The ledger's rules for players: their starts, their stops and their clocks."""

import logging
from collections.abc import Mapping

from gateway.inputs.mqtt.nodes.entries import Entry
from gateway.show.clips.commands import PlayFrom, SetClock
from gateway.show.clips.timeline import shuffle_seed
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import Play, ShowWide, Stop
from mappings.model.playable import player_of, players
from mappings.plan import Plan

log = logging.getLogger(__name__)

Ledger = Mapping[str, Entry]


def by_player(command: ShowWide, plan: Plan) -> list[tuple[ShowWide, str]]:
    """The command with its player. A stop of all is a stop of each."""
    match command:
        case Play():
            return [(command, player_of(plan.mapping, command.name) or MAIN_PLAYER)]
        case Stop(player=named):  # only its entry names the player, as when it is read back
            stop = Stop(fade=command.fade)
            return [(stop, each) for each in players(plan.mapping) if named in (None, each)]
        case SetClock(player=player):
            return [(command, player)]
    return [(command, MAIN_PLAYER)]


def would_look_alike(theirs: ShowWide, ours: ShowWide, plan: Plan) -> bool:
    """Whether it goes unseen that two nodes heard a command a few milliseconds apart.

    It shows in a paused picture, and if it has given them different shuffles.
    """
    match theirs, ours:
        case SetClock(at=at), SetClock(at=own_at):
            return at is not None and own_at is not None
        case Play(name=name, began_at=float(at)), Play(began_at=float(own_at)) as own:
            playlist = plan.mapping.playlists.get(name)
            is_shuffled = playlist and playlist.shuffle and name == own.name
            return not is_shuffled or shuffle_seed(at) == shuffle_seed(own_at)
    return True


def is_superseded(entry: Entry, ledger: Ledger) -> bool:
    """Whether it sets the clock of something that has since been stopped or started afresh."""
    start = ledger.get(f"playing {entry.player}")
    return isinstance(entry.command, SetClock) and bool(start and start.stamp > entry.stamp)


def for_this_node(
    command: ShowWide, entry: Entry, ledger: Ledger, desk: Desk, *, is_own: bool
) -> ShowWide | None:
    """An entry's command, as this node can carry it out. `is_own` is for a restart.

    A node that lacks a clip ends the one before it, as the others have.
    """
    if isinstance(command, Play):
        try:
            desk.transport.check([command])
        except CommandError as error:
            log.warning("MQTT: cannot play along with the other nodes: %s", error)
            command = Stop()
        else:
            clock = _clock_since(command, entry, ledger, desk, is_own=is_own)
            return PlayFrom.model_construct(**dict(command), clock=clock) if clock else command
    if isinstance(command, Stop):
        is_known = entry.player in players(desk.plan.mapping)
        return command.model_copy(update={"player": entry.player}) if is_known else None
    return command


def _clock_since(
    play: Play, entry: Entry, ledger: Ledger, desk: Desk, *, is_own: bool
) -> SetClock | None:
    """The pause, resume or seek that has followed a start.

    If that start is playing here, our own clock counts unless another node has set it, and always
    after a restart.
    """
    shared = ledger.get(f"clock {entry.player}")
    clock = shared.command if shared and shared.stamp > entry.stamp else None
    run = desk.transport.run_of(entry.player)
    is_here = run and (run.timeline.name, run.first_began_at) == (play.name, play.began_at)
    if run and is_here and (is_own or not clock):
        return run.as_set(entry.player)
    return clock if isinstance(clock, SetClock) and clock.name == play.name else None
