"""The names that the play command takes, which are clips and playlists, and their players."""

from mappings.model.clips import MAIN_PLAYER
from mappings.model.mapping import Mapping


def playable(mapping: Mapping, player: str | None = None) -> list[str]:
    """All, or those of one player."""
    names = [*mapping.clips, *mapping.playlists]
    return names if player is None else [n for n in names if player_of(mapping, n) == player]


def player_of(mapping: Mapping, name: str) -> str | None:
    """The player of a clip or a playlist. None if there is neither of this name."""
    found = mapping.clips.get(name) or mapping.playlists.get(name)
    return found.player if found else None


def players(mapping: Mapping) -> list[str]:
    """The main player, and each that a clip or a playlist names."""
    named = [each.player for each in mapping.clips.values()]
    named += (each.player for each in mapping.playlists.values())
    return list(dict.fromkeys([MAIN_PLAYER, *named]))
