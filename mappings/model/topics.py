"""The gateway's own MQTT topics.

A segment may have any name, so every other topic differs from a segment's in its depth or in a
level that no name fills.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from mappings.model.mapping import Mapping
from mappings.model.names import slug, wire_name
from mappings.model.playable import playable


@dataclass(frozen=True)
class Topics:
    """Those from `light` to `strip` are stems: commands go to STEM/set, state to STEM/state."""

    prefix: str

    @classmethod
    def of(cls, mapping: Mapping, prefix: str | None) -> "Topics":
        return cls(prefix or f"pixelgate/{slug(mapping.name)}")

    def status(self, node: str | None) -> str:
        return f"{self.prefix}/node/{wire_name(node)}/status" if node else f"{self.prefix}/status"

    def mark(self, node: str | None) -> str:
        """Where a gateway shows that this status is its own."""
        return f"{self.status(node)}/mark"

    def ledger(self, node: str) -> str:
        return f"{self.prefix}/node/{wire_name(node)}/ledger"

    @property
    def echo(self) -> str:
        """Where a gateway tries whether commands reach it. No name's wire form has a $."""
        return f"{self.prefix}/$echo/set"

    def light(self, segment: str) -> str:
        return f"{self.prefix}/{wire_name(segment)}"

    def source(self, segment: str) -> str:
        return f"{self.light(segment)}/source"

    def speed(self, segment: str) -> str:
        return f"{self.light(segment)}/speed"

    def owner(self, segment: str) -> str:
        return f"{self.light(segment)}/owner"

    @property
    def master(self) -> str:
        return f"{self.prefix}/show/master"

    @property
    def blackout(self) -> str:
        return f"{self.prefix}/show/blackout"

    @property
    def current_scene(self) -> str:
        return f"{self.prefix}/show/scene"

    def scene(self, scene: str) -> str:
        return f"{self.prefix}/show/scene/{wire_name(scene)}"

    @property
    def play(self) -> str:
        return f"{self.prefix}/show/play"

    @property
    def stop(self) -> str:
        return f"{self.prefix}/show/stop"

    @property
    def playing(self) -> str:
        return f"{self.prefix}/show/playing"

    def strip(self, strip: str) -> str:
        return f"{self.prefix}/show/strip/{wire_name(strip)}"

    def command_filters(self) -> set[str]:
        """They cover any name, so that a misspelt one is heard and reported."""
        stems = ["+", "+/source", "+/speed"]
        stems += "show/master", "show/blackout", "show/scene", "show/scene/+"
        stems += "show/play", "show/stop"
        return {f"{self.prefix}/{stem}/set" for stem in stems}

    def in_use(self, mapping: Mapping, zones: Iterable[str] = ()) -> set[str]:
        """Those of the whole venue."""
        targets = [*mapping.segments, *zones]
        stems = [self.master, self.blackout]
        stems += map(self.scene, mapping.scenes)
        stems += map(self.strip, mapping.strips)
        for name in targets:
            stems += self.light(name), self.source(name), self.owner(name)
        statuses = {self.status(strip.node) for strip in mapping.strips.values()}
        # A binding may take the command topics of these, as mappings could before they were ours.
        states = {f"{stem}/state" for stem in (self.current_scene, *map(self.speed, targets))}
        if playable(mapping):
            states |= {f"{self.play}/state", f"{self.playing}/state"}
        return statuses | states | {f"{stem}/{end}" for stem in stems for end in ("set", "state")}
