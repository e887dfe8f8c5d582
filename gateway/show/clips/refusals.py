"""Why a player cannot carry out a command. Each check raises `CommandError`."""

from collections.abc import Sequence

from gateway.show.clips.info import ClipInfoCache
from gateway.show.clips.player import Player
from gateway.show.clips.timeline import Timeline
from gateway.show.errors import CommandError, unknown
from mappings.model.commands import Seek, SetsClock
from mappings.model.playable import playable, player_of, players
from mappings.plan import Plan


def require_playable(name: str, plan: Plan, info_cache: ClipInfoCache) -> None:
    if not player_of(plan.mapping, name):
        raise unknown("clip or playlist", name, playable(plan.mapping), "Record or upload one.")
    if refusal := Timeline(name, plan, info_cache).refusal():
        raise CommandError(refusal)


def require_player(name: str | None, plan: Plan) -> None:
    if name is not None and name not in (known := players(plan.mapping)):
        raise unknown("player", name, known)


def require_own_clock(command: SetsClock, meant: Sequence[Player]) -> None:
    """Passes if nothing is playing, as a stop does."""
    if not (runs := [each.run for each in meant if each.run]):
        return
    name, count = runs[0].timeline.name, len(runs[0].timeline.steps)
    if all(run.is_timecoded for run in runs):
        raise CommandError(f'"{name}" follows timecode. Pause or move that at its source.')
    if isinstance(command, Seek) and (command.step or 0) > count:
        raise CommandError(f'"{name}" has no step {command.step}. Its last is {count}.')
