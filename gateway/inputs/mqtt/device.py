"""This gateway's entities.

What several nodes share (a segment that spans them, the scenes, the master and the blackout) is
announced by the first of them alone, and is available while any of them is.
"""

import re
from collections.abc import Iterator

from gateway.inputs.bindings import has_white, strips_of
from gateway.inputs.mqtt import discovery
from gateway.inputs.mqtt.discovery import Component, identifier
from mappings.model.mqtt import MqttInput
from mappings.model.topics import Topics
from mappings.plan import Plan


class Device:
    def __init__(self, plan: Plan, settings: MqttInput) -> None:
        self.plan = plan
        self.topics = Topics.of(plan.mapping, settings.prefix)
        self.id = identifier(self.topics.prefix, *([plan.node] if plan.node else []))
        self.status_topic = self.topics.status(plan.node)
        self.config_topic = f"{settings.discovery_prefix}/device/{self.id}/config"
        self.white = {name for name in plan.segments if has_white(plan.mapping, name)}
        self._nodes = plan.nodes

    def announces(self, segment: str | None) -> bool:
        """None stands for what belongs to the whole show."""
        return self._nodes_of(segment)[:1] in ([], [self.plan.node])

    def components(self) -> dict[str, Component]:
        return {key: each | {"unique_id": f"{self.id}-{key}"} for key, each in self._entities()}

    def config(self, components: dict[str, Component]) -> Component:
        return discovery.config(self.id, self.plan.title, self.status_topic, components)

    def abandoned(self, topics: set[str]) -> set[str]:
        """Those that are state topics of ours, and that no node has a use for."""
        ours = re.compile(rf"{re.escape(self.topics.prefix)}/[^+#\0]{{1,100}}/state")
        return set(filter(ours.fullmatch, topics - self.topics.in_use(self.plan.mapping)))

    def _entities(self) -> Iterator[tuple[str, Component]]:
        topics = self.topics
        for name in filter(self.announces, self.plan.segments):
            key, shared = identifier(name), self._availability(name)
            light = discovery.light(name, topics.light(name), white=name in self.white)
            yield f"light-{key}", light | shared
            yield f"source-{key}", discovery.source(name, topics.source(name)) | shared
            yield f"owner-{key}", discovery.owner(name, topics.owner(name)) | shared
        if self.announces(None):
            shared = self._availability(None)
            yield "master", discovery.master(topics.master) | shared
            yield "blackout", discovery.blackout(topics.blackout) | shared
            for name in self.plan.mapping.scenes:
                yield (
                    f"scene-{identifier(name)}",
                    discovery.scene(name, topics.scene(name)) | shared,
                )
        for name in self.plan.strips:
            for kind, sensor in discovery.diagnostics(name, topics.strip(name)).items():
                yield f"{kind}-{identifier(name)}", sensor

    def _nodes_of(self, segment: str | None) -> list[str]:
        if segment is None:
            return self._nodes
        mapping = self.plan.mapping
        nodes = (mapping.strips[strip].node for strip in strips_of(mapping, segment))
        return list(dict.fromkeys(filter(None, nodes)))

    def _availability(self, segment: str | None) -> Component:
        statuses = [self.topics.status(node) for node in self._nodes_of(segment)]
        return discovery.available_with_any(statuses) if len(statuses) > 1 else {}
