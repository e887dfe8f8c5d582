"""The names that the play command takes: clips and playlists, as one list."""

from mappings.model.mapping import Mapping


def playable(mapping: Mapping) -> list[str]:
    return [*mapping.clips, *mapping.playlists]
