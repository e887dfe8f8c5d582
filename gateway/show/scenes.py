"""Whether the looks are still those of a scene."""

from collections.abc import Iterable, Mapping

from gateway.show.look import Look
from mappings.model.looks import Scene


def holds(scene: Scene, looks: Mapping[str, Look], segments: Iterable[str]) -> bool:
    """Whether recalling it would change none of these segments."""
    named = (name for name in segments if name in scene.segments and name in looks)
    return all(looks[name].changed(scene.segments[name]) == looks[name] for name in named)


def recognised(scenes: Mapping[str, Scene], looks: Mapping[str, Look]) -> str | None:
    """The one scene that saved looks show. Its name is not saved with them."""
    fitting = [
        name
        for name, scene in scenes.items()
        if scene.segments.keys() & looks.keys() and holds(scene, looks, scene.segments)
    ]
    return fitting[0] if len(fitting) == 1 else None
