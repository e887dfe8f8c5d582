"""Settles which player has a segment. `players` are in the order of their starts."""

from collections.abc import Iterator, Sequence

from gateway.show.clips.player import Player, Recall
from mappings.model.commands import RecallScene
from mappings.plan import Plan


def holders(players: Sequence[Player]) -> dict[str, Player]:
    """For each segment that a clip or a playlist's scene wants, the latest start that does."""
    return {name: each for each in players for name in each.clip_segments | each.scene_segments}


def sparing_later_scenes(recall: Recall, own: Player, players: Sequence[Player]) -> Recall:
    """A player's recall, kept from a later one's scene. Under a later clip it does no harm."""
    later = (each.scene_segments for each in players if each.rank > own.rank)
    return recall._replace(spares=recall.spares.union(*later))


def regained_scenes(
    players: Sequence[Player], earlier: dict[str, Player], plan: Plan, now: float
) -> Iterator[Recall]:
    """The scene of each playlist's present step, on the segments that a later player has left."""
    present = holders(players)
    for player in players:
        held = (name for name in player.scene_segments if present[name] is player)
        regained = {name for name in held if earlier.get(name, player) is not player}
        if regained and player.playing and (scene := player.playing.scene):
            yield Recall(RecallScene(scene=scene), now, frozenset(plan.mapping.segments) - regained)
