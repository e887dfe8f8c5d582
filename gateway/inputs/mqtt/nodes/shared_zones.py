"""Zones that go on to other nodes. Such a zone is on while any member is, on whichever node.

A node has no looks but its own, so it reads the states that the other nodes publish.
"""

from typing import NamedTuple

from pydantic_core import from_json

from gateway.show.targets import local_zones, strips_of
from mappings.model.topics import Topics
from mappings.plan import Plan


class Member(NamedTuple):
    """A segment that is on other nodes only."""

    state_topic: str
    status_topics: list[str]

    @property
    def topics(self) -> list[str]:
        return [self.state_topic, *self.status_topics]


Members = dict[str, list[Member]]
"""By zone."""


def nodes_of(plan: Plan, target: str) -> list[str]:
    """Those that hold a part of a segment or a zone."""
    nodes = (plan.mapping.strips[strip].node for strip in strips_of(plan, target))
    return list(dict.fromkeys(filter(None, nodes)))


def members_elsewhere(plan: Plan, topics: Topics) -> Members:
    """Of the zones that reach this node, and that may be lit on one node and dark on another."""
    if not plan.node:
        return {}
    return {
        zone: [
            Member(f"{topics.light(name)}/state", list(map(topics.status, nodes_of(plan, name))))
            for name in plan.zones[zone]
            if name not in plan.segments
        ]
        for zone in local_zones(plan)
        if len({frozenset(nodes_of(plan, name)) for name in plan.zones[zone]}) > 1
    }


def topics_of(members: Members) -> set[str]:
    return {topic for zone in members.values() for each in zone for topic in each.topics}


class SharedZones:
    """Tracks whether the members of a zone that are on other nodes are lit."""

    def __init__(self) -> None:
        self._members: Members = {}
        self._zones_by_topic: dict[str, set[str]] = {}
        self._on: set[str] = set()
        """The topics that say that a member is on, or that a node is online."""

    def configure(self, members: Members) -> None:
        self._members, self._zones_by_topic = members, {}
        for zone, its_members in members.items():
            for topic in topics_of({zone: its_members}):
                self._zones_by_topic.setdefault(topic, set()).add(zone)
        self._on &= self._zones_by_topic.keys()

    def reconnected(self) -> None:
        self._on.clear()

    def follows(self, topic: str) -> bool:
        return topic in self._zones_by_topic

    def hear(self, topic: str, payload: bytes) -> set[str]:
        """Returns the zones in which a member may have gone dark."""
        if says_on(payload):
            self._on.add(topic)
        elif topic in self._on:
            self._on.remove(topic)
            return self._zones_by_topic[topic]
        return set()

    def is_lit_elsewhere(self, target: str) -> bool:
        """A node that has died leaves its last state behind, and that does not count."""
        return any(
            state in self._on and not self._on.isdisjoint(statuses)
            for state, statuses in self._members.get(target, ())
        )


def says_on(payload: bytes) -> bool:
    try:
        state = from_json(payload)
    except ValueError:
        return payload == b"online"
    return isinstance(state, dict) and state.get("state") == "ON"
