"""Checks what clips and playlists refer to. The gateway checks their files."""

from collections.abc import Iterator

from hardware.problems import Key, Problem
from mappings.compiling.zones import unknown_target
from mappings.maxima import MAX_PLAYERS
from mappings.model.clips import MAIN_PLAYER, PlaylistStep
from mappings.model.mapping import Mapping
from mappings.model.names import wire_name
from mappings.plan import Zones


def clip_problems(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    for name, clip in mapping.clips.items():
        for index, target in enumerate(clip.segments or ()):
            if target not in mapping.segments and target not in zones:
                key = (
                    "clips",
                    name,
                    "segments",
                    target if isinstance(clip.segments, dict) else index,
                )
                yield unknown_target(target, (*mapping.segments, *zones), key)
    for name, playlist in mapping.playlists.items():
        for index, step in enumerate(playlist.steps):
            is_the_end = not playlist.loop and index == len(playlist.steps) - 1
            yield from _step_problems(
                step, ("playlists", name, "steps", index), is_the_end, mapping
            )
    yield from _name_clashes(mapping)
    yield from _player_problems(mapping)


def _step_problems(
    step: PlaylistStep, key: Key, is_the_end: bool, mapping: Mapping
) -> Iterator[Problem]:
    """Checks one step. A name that the mapping lacks passes: it may be a stored clip or scene."""
    where = f'step {int(key[3]) + 1} of playlist "{key[1]}"'
    if step.play and step.scene:
        yield Problem(f"{where} has both play and scene", "Make two steps of it.", key)
    elif step.play:
        if step.play in mapping.clips:
            return
        if step.play in mapping.playlists:
            yield Problem(f"{where} plays a playlist", "List that one's steps here.", key)
        elif step.play in mapping.scenes:
            yield Problem(f"{where} plays a scene", f"Write scene: {step.play}.", key)
    elif not step.scene:
        yield Problem(f"{where} shows nothing", "Name a clip with play, or a scene.", key)
    elif step.duration is None and not is_the_end:
        yield Problem(f"{where} does not say how long it lasts", "Add a time, like for: 5min.", key)


def _name_clashes(mapping: Mapping) -> Iterator[Problem]:
    """Finds clips and playlists that share a name, since one command plays both kinds."""
    seen: dict[str, str] = {}
    for section, names in ("clips", mapping.clips), ("playlists", mapping.playlists):
        for name in names:
            this = f'{section[:-1]} "{name}"'
            if (other := seen.setdefault(wire_name(name), this)) != this:
                cause = f'{this} and {other} are both played as "{wire_name(name)}"'
                yield Problem(cause, "Rename one.", (section, name))


def _player_problems(mapping: Mapping) -> Iterator[Problem]:
    """Finds too many players, and two whose names differ so little that one is a slip."""
    seen = {MAIN_PLAYER: MAIN_PLAYER}
    for section, entries in ("clips", mapping.clips), ("playlists", mapping.playlists):
        for name, entry in entries.items():
            key, player = (section, name, "player"), entry.player
            if (other := seen.setdefault(wire_name(player).casefold(), player)) != player:
                cause = f'the players "{player}" and "{other}" have nearly the same name'
                yield Problem(cause, f'Write "{other}", or another name.', key)
            elif len(seen) > MAX_PLAYERS:
                cause = f'"{player}" is one player too many'
                yield Problem(cause, f"Use {MAX_PLAYERS} at most, with {MAIN_PLAYER}.", key)
                return
