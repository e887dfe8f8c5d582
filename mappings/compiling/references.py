"""Checks that the names in a mapping refer to something, and can be told apart."""

from collections.abc import Iterable, Iterator

from hardware.problems import Key, Problem
from hardware.values.hosts import Addressed
from mappings.addresses import PROTOCOLS
from mappings.compiling.binding_checks import binding_problems
from mappings.compiling.effect_checks import effect_problems
from mappings.errors import unknown_name
from mappings.model.mapping import Mapping
from mappings.model.names import slug, slug_loses_letters, wire_name
from mappings.model.topics import Topics
from mappings.plan import Zones


def reference_problems(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    if not mapping.strips:
        # A fresh install has none, and runs so that the first can be added in the browser.
        is_editable = bool(mapping.web and mapping.web.edit_token_file)
        cure = "Add one under Set-up, in the dashboard." if is_editable else "Add one."
        yield Problem(
            "there are no strips", cure, ("strips",), fatal=not is_editable, missing=("strips",)
        )
    elif not mapping.segments:
        cause = "there are no segments, so every strip stays dark"
        yield Problem(cause, "Add one.", ("segments",), fatal=False, missing=("segments",))
    targets = (*mapping.segments, *zones)
    for name, scene in mapping.scenes.items():
        for kind, lines in scene.lines.items():
            for segment in lines:
                if segment not in mapping.segments and segment not in zones:
                    key = ("scenes", name, kind, segment)
                    yield unknown_name("segments", segment, targets, key)
    yield from _name_clashes(
        ("zones" if name in mapping.zones else "segments", name) for name in targets
    )
    yield from _name_clashes(("scenes", name) for name in mapping.scenes)
    if mapping.inputs.mqtt:
        yield from _name_clashes(("strips", name) for name in mapping.strips)
    yield from _node_problems(mapping)
    yield from _node_clashes(mapping)
    yield from _port_clashes(mapping)
    yield from _feedback_to_itself(mapping)
    yield from _mistaken_hosts(mapping)
    yield from _prefix_clash(mapping)
    yield from _mqtt_warnings(mapping)
    yield from binding_problems(mapping, zones)
    yield from effect_problems(mapping)


def _name_clashes(keys: Iterable[tuple[str, str]]) -> Iterator[Problem]:
    seen: dict[str, str] = {}
    for section, name in keys:
        if (other := seen.setdefault(wire_name(name), name)) != name:
            cause = f'"{name}" and "{other}" are both "{wire_name(name)}" over OSC and MQTT'
            yield Problem(cause, "Rename one.", (section, name))


def _node_problems(mapping: Mapping) -> Iterator[Problem]:
    if not any(strip.node for strip in mapping.strips.values()):
        return
    supply_nodes: dict[str, str] = {}
    for name, strip in mapping.strips.items():
        if strip.node is None:
            cause = f'strip "{name}" names no node, but other strips do'
            yield Problem(cause, "Add the node that drives it.", ("strips", name))
        elif strip.supply and supply_nodes.setdefault(strip.supply, strip.node) != strip.node:
            cause = f'supply "{strip.supply}" feeds two nodes, which cannot share one limit'
            cure = "Give each node a supply entry with its share."
            yield Problem(cause, cure, ("strips", name, "supply"))


def _node_clashes(mapping: Mapping) -> Iterator[Problem]:
    """Finds nodes whose names would give the same status topic or state file."""
    for form in wire_name, slug:
        seen: dict[str, str] = {}
        for name, strip in mapping.strips.items():
            if (
                strip.node
                and (other := seen.setdefault(form(strip.node), strip.node)) != strip.node
            ):
                cause = f'nodes "{strip.node}" and "{other}" are too much alike'
                yield Problem(
                    cause, "Spell them the same, or rename one.", ("strips", name, "node")
                )


def _feedback_to_itself(mapping: Mapping) -> Iterator[Problem]:
    if (osc := mapping.inputs.osc) is None:
        return
    own = {str(osc.bind)}
    if str(osc.bind) in ("0.0.0.0", "127.0.0.1"):
        own |= {"127.0.0.1", "localhost"}
    for index, target in enumerate(osc.feedback):
        if target.port == osc.port and target.host.lower() in own:
            cause = f"OSC feedback to {target.host}:{target.port} would come straight back"
            cure = "Name the host and port on which the controller listens."
            yield Problem(cause, cure, ("inputs", "osc", "feedback", index))


def _mistaken_hosts(mapping: Mapping) -> Iterator[Problem]:
    """Warns of hosts that cannot be read. The rest of the show runs without them."""
    osc, mqtt = mapping.inputs.osc, mapping.inputs.mqtt
    places: list[tuple[str, Key, Addressed]] = [("MQTT", ("mqtt",), mqtt)] if mqtt else []
    for index, target in enumerate(osc.feedback if osc else ()):
        places.append(("OSC feedback", ("osc", "feedback", index), target))
    for title, key, settings in places:
        if settings.mistake:
            cause, cure = settings.mistake
            yield Problem(
                f"the {title} {cause.rstrip('.')}", cure, ("inputs", *key, "host"), fatal=False
            )


def _prefix_clash(mapping: Mapping) -> Iterator[Problem]:
    mqtt = mapping.inputs.mqtt
    if mqtt and Topics.of(mapping, mqtt.prefix).status(None) == mqtt.birth_topic:
        cause = f'"{mqtt.birth_topic}" would be the status of both Home Assistant and the gateway'
        yield Problem(cause, "Choose another prefix.", ("inputs", "mqtt", "prefix"))


def _mqtt_warnings(mapping: Mapping) -> Iterator[Problem]:
    if (mqtt := mapping.inputs.mqtt) is None:
        return
    if not mqtt.prefix and slug_loses_letters(mapping.name):
        prefix = Topics.of(mapping, None).prefix
        cause = f'"{mapping.name}" loses letters in its MQTT topics, which begin with {prefix}'
        cure = "Set inputs.mqtt.prefix: to that to keep them, unless another gateway has it too."
        yield Problem(cause, cure, ("name",), fatal=False)
    if mqtt.share and not any(strip.node for strip in mapping.strips.values()):
        cause = "share has no effect, because the mapping has no nodes"
        cure = "Give each strip a node, or remove it."
        yield Problem(cause, cure, ("inputs", "mqtt", "share"), fatal=False)


def _port_clashes(mapping: Mapping) -> Iterator[Problem]:
    inputs, patched = mapping.inputs, (*mapping.segments.values(), *mapping.patched_zones.values())
    udp = {
        name: getattr(inputs, name)
        for name in PROTOCOLS
        if name in mapping.controls.patches or any(getattr(each, name, None) for each in patched)
    } | {"osc": inputs.osc}
    for listeners in udp, {"web": mapping.web, "osc": inputs.osc}:
        users: dict[int, str] = {}
        for name, listener in listeners.items():
            if listener and (other := users.setdefault(listener.port, name)) != name:
                cause = f"{name} and {other} both listen on port {listener.port}"
                yield Problem(cause, "Give one of them another port.", ("inputs", name, "port"))
    for name, listener in {"web": mapping.web, "osc": inputs.osc}.items():
        if listener and inputs.osc and listener.port == inputs.osc.query:
            cause = f"OSCQuery and {name} both listen on TCP port {listener.port}"
            yield Problem(cause, "Give query a port of its own.", ("inputs", "osc", "query"))
