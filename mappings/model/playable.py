"""One command plays clips and playlists, so clients see one list of them."""

from mappings.model.mapping import Mapping


def playable(mapping: Mapping) -> list[str]:
    return [*mapping.clips, *mapping.playlists]
