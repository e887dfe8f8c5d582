"""This gateway's entities.

What several nodes share (a segment or zone that spans them, the scenes, the clips, the master
and the blackout) is announced by the first of them alone, and is available while any of them is.
"""

import re
import socket
from collections.abc import Iterator
from enum import IntEnum, auto

from effects import EFFECTS, ON_A_FADER
from gateway.inputs.mqtt.home_assistant import discovery
from gateway.inputs.mqtt.home_assistant.discovery import Component, Entity, identifier
from gateway.inputs.mqtt.home_assistant.players import player_components
from gateway.inputs.mqtt.nodes.shared_zones import members_elsewhere, nodes_of, topics_of
from gateway.show.looks.gamut import Gamuts
from gateway.show.targets import local_zones
from mappings.model.commands import SHOW_VALUES, offered_controls
from mappings.model.mqtt import MqttInput
from mappings.model.names import slug
from mappings.model.playable import playable
from mappings.model.properties import BESIDE_THE_LIGHT
from mappings.model.topics import Topics
from mappings.plan import Plan

MAX_CONFIG_BYTES = 1_000_000
"""Just under EMQX's default limit for a message."""
_FIRST_PROPERTIES = ("speed", "source")


class Detail(IntEnum):
    """How much is announced of each light. A large rig gets less, so that its message fits."""

    BASIC = auto()
    """No more than release 0.1.0 announced, so that a broker which took that takes this."""
    USUAL = auto()
    FULL = auto()
    """With the entities that are disabled at first."""


class Device:
    """The gateway as Home Assistant sees it. Making one takes long for a large plan."""

    def __init__(self, plan: Plan, settings: MqttInput) -> None:
        self.plan = plan
        self.topics = Topics.of(plan.mapping, settings.prefix)
        self.id = identifier(self.topics.prefix, *([plan.node] if plan.node else []))
        self.status_topic = self.topics.status(plan.node)
        self.config_topic = f"{settings.discovery_prefix}/device/{self.id}/config"
        # The same after a restart, so that the broker drops the connection that was left behind.
        whereabouts = plan.title, socket.gethostname(), str(plan.path.absolute())
        self.client_id = f"{self.id}-{discovery.digest(*whereabouts)}"
        if chosen := settings.client_id:
            self.client_id = f"{chosen}-{slug(plan.node)}" if plan.node else chosen
        self.mark_topic = self.topics.mark(plan.node)
        self.ledger_topic = plan.node and self.topics.ledger(plan.node)
        self.other_ledgers = {self.topics.ledger(node) for node in plan.nodes if node != plan.node}
        self.members_elsewhere = members_elsewhere(plan, self.topics)
        self.shared_zones = {f"{self.topics.light(e)}/state": e for e in self.members_elsewhere}
        """By their state topics."""
        self.other_topics = self.other_ledgers | topics_of(self.members_elsewhere)
        """What it must hear, apart from commands."""
        self.other_topics.update(self.shared_zones)
        if settings.discovery:
            self.other_topics.add(settings.birth_topic)
        self._gamuts = Gamuts(plan)
        self._nodes = plan.nodes
        self.announced = list(filter(self._announces, [None, *plan.segments, *local_zones(plan)]))
        """Segments, zones, and None for what belongs to the whole show."""
        self.entities = self._fitting_entities() if settings.discovery else {}
        self.config = self._config(self.entities)

    def entities_in(self, config: bytes) -> dict[str, Entity]:
        """After a lost connection the broker holds our own config, which needs no parsing."""
        return self.entities if config == self.config.encode() else discovery.parse_entities(config)

    def pruning(self, earlier: dict[str, Entity]) -> tuple[str, list[str]]:
        """Blocks. The config that only removes what is gone, and the state topics to clear."""
        stale = {key: each for key, each in earlier.items() if key not in self.entities}
        kept = {key: each for key, each in self.entities.items() if key in earlier}
        removals = {key: each.removal() for key, each in stale.items()}
        config = self._config(kept | removals) if self.entities else ""
        return config, sorted(self._abandoned({each.state_topic for each in stale.values()}))

    def _announces(self, target: str | None) -> bool:
        return self._nodes_of(target)[:1] in ([], [self.plan.node])

    def _config(self, entities: dict[str, Entity]) -> str:
        return discovery.config(self.id, self.plan.title, self.status_topic, entities)

    def _abandoned(self, topics: set[str]) -> set[str]:
        """Those that are state topics of ours, and that no node has a use for."""
        ours = re.compile(rf"{re.escape(self.topics.prefix)}/[^+#\0]{{1,100}}/state")
        return set(
            filter(ours.fullmatch, topics - self.topics.in_use(self.plan.mapping, self.plan.zones))
        )

    def _fitting_entities(self) -> dict[str, Entity]:
        """The entities in the most detail that `MAX_CONFIG_BYTES` has room for."""
        for detail in sorted(Detail, reverse=True):
            entities, size = {}, len(self._config({}))
            for key, each in self._components(detail):
                entities[key] = entity = Entity.of(each | {"unique_id": f"{self.id}-{key}"})
                size += len(f'"{key}":{entity.text},')
                if size > MAX_CONFIG_BYTES and detail > Detail.BASIC:
                    break
            else:
                break
        return entities

    def _light_components(self, detail: Detail) -> Iterator[tuple[str, Component]]:
        topics, values = self.topics, self.plan.values
        effects, beside = list(values["effect"].choices), BESIDE_THE_LIGHT
        if detail is Detail.USUAL:
            beside = {name: each for name, each in beside.items() if not each.is_rare}
        elif detail is Detail.BASIC:
            beside = {name: beside[name] for name in _FIRST_PROPERTIES}
            effects = [name for name in effects if name in ON_A_FADER or name not in EFFECTS]
        for name in filter(None, self.announced):
            key, shared = identifier(name), self._availability(name)
            light = discovery.light(name, topics.light(name), self._gamuts[name], effects)
            if detail > Detail.BASIC:  # for what else the effect uses
                light["json_attributes_topic"] = light["state_topic"]
            yield f"light-{key}", light | shared
            for end, each in beside.items():
                title, stem = f"{name} {each.title.lower()}", topics.beside_light(name, end)
                control = discovery.control(title, stem, values[end], each.icon) | shared
                yield (
                    f"{end}-{key}",
                    control | ({"enabled_by_default": False} if each.is_rare else {}),
                )
            yield f"owner-{key}", discovery.owner(name, topics.beside_light(name, "owner")) | shared

    def _components(self, detail: Detail) -> Iterator[tuple[str, Component]]:
        topics = self.topics
        yield from self._light_components(detail)
        if self._announces(None):
            shared = self._availability(None)
            yield from ((verb, each | shared) for verb, each in self._show_controls())
            if scenes := list(self.plan.mapping.scenes):
                yield "scene", discovery.current_scene(scenes, topics.current_scene) | shared
            for key, each in player_components(self.plan.mapping, topics):
                yield key, each | shared
            if self.plan.mapping.uses_timecode:
                yield from discovery.timecode(topics.timecode).items()
            for name in scenes:
                yield (
                    f"scene-{identifier(name)}",
                    discovery.scene(name, topics.scene(name)) | shared,
                )
        for name in self.plan.strips:
            for kind, sensor in discovery.diagnostics(name, topics.strip(name)).items():
                yield f"{kind}-{identifier(name)}", sensor

    def _show_controls(self) -> Iterator[tuple[str, Component]]:
        for verb, each in offered_controls(has_clips=bool(playable(self.plan.mapping))).items():
            if each.icon:
                title, stem = verb.capitalize(), self.topics.show(verb)
                yield verb, discovery.control(title, stem, SHOW_VALUES.get(verb), each.icon)

    def _nodes_of(self, target: str | None) -> list[str]:
        return self._nodes if target is None else nodes_of(self.plan, target)

    def _availability(self, target: str | None) -> Component:
        statuses = [self.topics.status(node) for node in self._nodes_of(target)]
        return discovery.available_with_any(statuses) if len(statuses) > 1 else {}
