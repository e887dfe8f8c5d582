"""Whether the looks are still those of a scene."""

from collections.abc import Iterable, Mapping
from itertools import islice

from gateway.show.looks.look import Look
from gateway.show.targets import Targets
from mappings.model.looks import LookChange, Scene, delay_of

Edits = dict[str, list[tuple[LookChange, str | None]]]
"""For each segment, its changes in order, each with the zone through which it comes."""

_MAX_REMEMBERED = 8
"""Scenes. Their edits take far more memory than they do."""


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
            if len(self._edits) == _MAX_REMEMBERED:
                del self._edits[next(iter(self._edits))]
            edits = self._edits[scene] = {}
            for target, change in self._scenes[scene].in_order:
                for name in self._targets.members(target):
                    edits.setdefault(name, []).append((change, None if name == target else target))
        return self._edits[scene]

    def holds(
        self, scene: str, looks: Mapping[str, Look], segments: Iterable[str], master: float
    ) -> bool:
        """Whether recalling it would change neither the master nor any of these segments."""
        if scene not in self._scenes or self._scenes[scene].master not in (None, master):
            return False
        edits = self.edits(scene)
        named = (name for name in segments if name in edits and name in looks)
        return all(_edited(looks[name], edits[name]) == looks[name] for name in named)

    def recognised(self, looks: Mapping[str, Look], master: float) -> str | None:
        """The one scene that saved looks show. Its name is not saved with them."""
        names = (name for name, each in self._scenes.items() if each.master in (None, master))
        shown = (name for name in (names if looks else ()) if self._is_shown(name, looks))
        fitting = list(islice(shown, 2))
        return fitting[0] if len(fitting) == 1 else None

    def _is_shown(self, scene: str, looks: Mapping[str, Look]) -> bool:
        """Whether the looks are a scene's. It stops at the first segment that differs.

        Small targets come first, since scenes that set a large zone alike differ in those.
        """
        changes, is_seen = self._scenes[scene].segments, False
        order = {target: index for index, target in enumerate(changes)}
        for target in sorted(changes, key=lambda each: len(self._targets.members(each))):
            for name in filter(looks.__contains__, self._targets.members(target)):
                reaching = order.keys() & {name, *self._targets.holding([name])}
                in_order = sorted(reaching, key=lambda each: (delay_of(changes[each]), order[each]))
                edits = ((changes[each], None if each == name else each) for each in in_order)
                if _edited(looks[name], edits) != looks[name]:
                    return False
                is_seen = True
        return is_seen


def _edited(look: Look, edits: Iterable[tuple[LookChange, str | None]]) -> Look:
    for change, zone in edits:
        look = look.changed(change, zone)
    return look
