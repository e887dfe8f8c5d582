"""Checks that each binding has a target that it can reach."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial

from hardware.problems import Key, Problem
from mappings.compiling.geometry import runs_of, size_of
from mappings.errors import UnusableError
from mappings.model.bindings import (
    SEGMENT_KINDS,
    SHOW_SETTINGS,
    SWITCHING_ON,
    Binding,
    Controls,
    MqttBinding,
    OscBinding,
)
from mappings.model.commands import PLAYER_VERBS
from mappings.model.mapping import Mapping
from mappings.model.names import wire_name
from mappings.model.segments import SegmentSettings
from mappings.model.topics import Topics
from mappings.model.triggers import TRIGGER_KINDS
from mappings.plan import Zones

_TARGETS = ("set", *TRIGGER_KINDS, "pixels")
_INPUT_EXAMPLES = {"osc": "osc: {port: 9000}", "mqtt": "mqtt: {host: broker.local}"}


def binding_problems(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    mqtt = mapping.inputs.mqtt
    topics = Topics.of(mapping, mqtt.prefix) if mqtt else None
    own_topics = topics.in_use(mapping, zones) if topics else set()
    zone_stems = {f"/segment/{wire_name(name)}": name for name in zones}
    sizes = cache(partial(_size, mapping))
    for key, segment, binding in bindings_of(mapping):
        protocol = str(key[-2])
        if getattr(mapping.inputs, protocol) is None and key[-1] == 0:
            cause = f"these bindings need {protocol.upper()}, which is not named under inputs"
            cure = f"Add `{_INPUT_EXAMPLES[protocol]}` there."
            yield Problem(cause, cure, key[:-1], missing=("inputs", protocol))
        yield from _target_problems(binding, segment, key)
        if segment and binding.pixels and 0 < (size := sizes(segment)) < binding.pixels[1]:
            cause = f'the run ends at pixel {binding.pixels[1]}, but segment "{segment}" has {size}'
            yield Problem(cause, f"End it at {size} or before.", (*key, "pixels"))
        if isinstance(binding, MqttBinding) and topics and binding.topic in own_topics:
            cause = f'"{binding.topic}" is one of the gateway\'s own topics'
            is_reserved = binding.topic in topics.reserved(mapping, zones)
            yield Problem(cause, "Bind another topic.", (*key, "topic"), fatal=is_reserved)
        if isinstance(binding, OscBinding):
            stem, _, kind = binding.address.rpartition("/")
            if stem in zone_stems and kind in SEGMENT_KINDS:
                cause = f'this binding takes {binding.address} from zone "{zone_stems[stem]}"'
                cure = "Bind another address, or the zone no longer hears that one."
                yield Problem(cause, cure, (*key, "address"), fatal=False)


def bindings_of(mapping: Mapping) -> Iterator[tuple[Key, str | None, Binding]]:
    holders: dict[str | None, Controls | SegmentSettings] = {None: mapping.controls}
    holders.update(mapping.segments.items())
    for segment, holder in holders.items():
        place = ("segments", segment) if segment else ("controls",)
        for protocol in _INPUT_EXAMPLES:
            for index, binding in enumerate(getattr(holder, protocol)):
                yield (*place, protocol, index), segment, binding


def _target_problems(binding: Binding, segment: str | None, key: Key) -> Iterator[Problem]:
    targets = [name for name in _TARGETS if getattr(binding, name)]
    if not targets:
        yield Problem(
            "this binding has no target", "Add set, scene, play, stop, do or pixels.", key
        )
    elif len(targets) > 1:
        cause = f"this binding has {len(targets)} targets, {' and '.join(targets)}"
        yield Problem(cause, "Write one binding for each.", key)
    elif segment and binding.set in SHOW_SETTINGS:
        cause = f"the {binding.set} belongs to no segment"
        yield Problem(cause, "Move this binding under controls.", (*key, "set"))
    elif not (segment or targets[0] in TRIGGER_KINDS or binding.set in SHOW_SETTINGS):
        cause = f"a binding for {binding.set or 'pixels'} needs a segment"
        yield Problem(cause, "Move it under that segment.", (*key, targets[0]))
    elif binding.fade and (binding.pixels or binding.set == "flash"):
        cause = f"{binding.set or 'pixels'} cannot fade"
        yield Problem(cause, "Remove fade.", (*key, "fade"))
    elif (timed := "style" if binding.style else "for" if binding.for_s else None) and not (
        binding.scene or binding.do or (segment and binding.set not in (None, "flash"))
    ):
        cause = f"{timed} means nothing for {binding.set or targets[0]}"
        yield Problem(cause, "Remove it. It is for looks, overlays and scenes.", (*key, timed))
    elif binding.player and (binding.set or targets[0]) not in PLAYER_VERBS:
        cause = f"player means nothing for {binding.set or targets[0]}"
        yield Problem(cause, f"Remove it. It is for {', '.join(PLAYER_VERBS)}.", (*key, "player"))
    elif not binding.switch_on and binding.set not in SWITCHING_ON:
        cause = f"switch_on means nothing for {binding.set or targets[0]}"
        cure = f"Remove it, or set one of {', '.join(SWITCHING_ON)}."
        yield Problem(cause, cure, (*key, "switch_on"))


def _size(mapping: Mapping, segment: str) -> int:
    """0 for a segment with a mistake of its own, which the compiler reports."""
    with suppress(UnusableError):
        return size_of(segment, mapping.segments[segment], runs_of(segment, mapping))
    return 0
