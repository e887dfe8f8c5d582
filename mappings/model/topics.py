"""The gateway's own MQTT topics.

A segment may have any name, so every other topic differs from a segment's in its depth or in a
level that no name fills.
"""

from collections.abc import Collection
from dataclasses import dataclass

from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import SHOW_CONTROLS
from mappings.model.mapping import Mapping
from mappings.model.names import slug, wire_name
from mappings.model.playable import playable, players
from mappings.model.properties import BESIDE_THE_LIGHT


@dataclass(frozen=True)
class Topics:
    """The topics under one prefix.

    Those from `light` to `strip` are stems: commands go to STEM/set, and state to STEM/state.
    """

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

    def beside_light(self, segment: str, name: str) -> str:
        """For a property that is no part of the light, and for the segment's owner."""
        return f"{self.light(segment)}/{name}"

    def overlay(self, segment: str) -> str:
        return self.beside_light(segment, "overlay")

    def show(self, verb: str) -> str:
        """For a command's control, such as the master."""
        return f"{self.prefix}/show/{verb}"

    @property
    def current_scene(self) -> str:
        return f"{self.prefix}/show/scene"

    def scene(self, scene: str) -> str:
        return f"{self.prefix}/show/scene/{wire_name(scene)}"

    def of_player(self, player: str, end: str) -> str:
        return f"{self.prefix}/show/player/{wire_name(player)}/{end}"

    def play(self, player: str = MAIN_PLAYER) -> str:
        return self.show("play") if player == MAIN_PLAYER else self.of_player(player, "play")

    def playing(self, player: str = MAIN_PLAYER) -> str:
        return self.show("playing") if player == MAIN_PLAYER else self.of_player(player, "playing")

    @property
    def timecode(self) -> str:
        return f"{self.prefix}/show/timecode"

    def strip(self, strip: str) -> str:
        return f"{self.prefix}/show/strip/{wire_name(strip)}"

    def command_filters(self) -> set[str]:
        """They cover any name, so that a misspelt one is heard and reported."""
        stems = ["+", "+/overlay", *(f"+/{name}" for name in BESIDE_THE_LIGHT)]
        stems += (f"show/{verb}" for verb in (*SHOW_CONTROLS, "scene", "scene/+", "play"))
        stems.append("show/player/+/+")
        return {f"{self.prefix}/{stem}/set" for stem in stems}

    def in_use(self, mapping: Mapping, zones: Collection[str] = ()) -> set[str]:
        """The whole venue's state topics, and the command topics that are `reserved`."""
        targets = [*mapping.segments, *zones]
        stems = [self.show(verb) for verb, each in SHOW_CONTROLS.items() if each.state]
        stems += (self.beside_light(each, name) for each in targets for name in BESIDE_THE_LIGHT)
        for player in players(mapping)[1:]:
            stems += self.play(player), self.playing(player)
        stems += [self.timecode] * mapping.uses_timecode
        return self.reserved(mapping, zones) | {f"{stem}/state" for stem in stems}

    def reserved(self, mapping: Mapping, zones: Collection[str] = ()) -> set[str]:
        """The topics that no binding may take. It never grows, so mappings stay valid."""
        stems = [self.show("master"), self.show("blackout")]
        stems += map(self.scene, mapping.scenes)
        stems += map(self.strip, mapping.strips)
        only_states = [
            self.current_scene,
            *((self.play(), self.playing()) if playable(mapping) else ()),
        ]
        for name in (*mapping.segments, *zones):
            stems += (
                self.light(name),
                *(self.beside_light(name, end) for end in ("source", "owner")),
            )
            only_states.append(self.beside_light(name, "speed"))
        return {
            *(self.status(strip.node) for strip in mapping.strips.values()),
            *(f"{stem}/set" for stem in stems),
            *(f"{stem}/state" for stem in stems + only_states),
        }
