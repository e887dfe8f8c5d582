"""Whether the looks are still those of a scene."""

from collections.abc import Iterable, Mapping

from gateway.show.looks.look import Look
from gateway.show.targets import Targets
from mappings.model.looks import LookChange, Scene

Edits = dict[str, list[tuple[LookChange, str | None]]]
"""For each segment, its changes in order, each with the zone through which it comes."""


class Scenes:
    """A plan's scenes, as the changes that each makes on this node."""

    def __init__(self, scenes: Mapping[str, Scene], targets: Targets) -> None:
        self._scenes = scenes
        self._targets = targets
        self._edits: dict[str, Edits] = {}

    def edits(self, scene: str) -> Edits:
        """What a scene does to each of this node's segments."""
        if scene not in self._scenes:
            return {}
        if scene not in self._edits:
            edits = self._edits[scene] = {}
            for target, change in self._scenes[scene].segments.items():
                for name in self._targets.members(target):
                    edits.setdefault(name, []).append((change, None if name == target else target))
        return self._edits[scene]

    def holds(self, scene: str, looks: Mapping[str, Look], segments: Iterable[str]) -> bool:
        """Whether recalling it would change none of these segments."""
        if scene not in self._scenes:
            return False
        edits = self.edits(scene)
        named = (name for name in segments if name in edits and name in looks)
        return all(_edited(looks[name], edits[name]) == looks[name] for name in named)

    def recognised(self, looks: Mapping[str, Look]) -> str | None:
        """The one scene that saved looks show. Its name is not saved with them."""
        fitting = [
            name
            for name in (self._scenes if looks else ())
            if (edits := self.edits(name)).keys() & looks.keys() and self.holds(name, looks, edits)
        ]
        return fitting[0] if len(fitting) == 1 else None


def _edited(look: Look, edits: Iterable[tuple[LookChange, str | None]]) -> Look:
    for change, zone in edits:
        look = look.changed(change, zone)
    return look
