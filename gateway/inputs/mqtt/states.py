"""The payload of each state topic."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from effects.catalogue import Catalogue
from effects.effect import FURTHER_COLOURS
from effects.palette import COLORS
from gateway.handles import Owners, Strips
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.home_assistant.lights import light_state
from gateway.inputs.mqtt.nodes.shared_zones import SharedZones
from gateway.inputs.mqtt.playing import idle_option, playing_state
from gateway.output.status import StripStatus
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.show.timecode.status import timecode_status
from mappings.model.commands import SHOW_VALUES, offered_controls
from mappings.model.playable import playable, players
from mappings.model.properties import BESIDE_THE_LIGHT
from mappings.model.topics import Topics
from mappings.model.values import Value

_NO_OPTION = "None"
"""Makes a select unknown in Home Assistant."""


class States:
    """Works out the state topics' payloads from the show."""

    def __init__(
        self, desk: Desk, owners: Owners, strips: Strips, zones: SharedZones | None = None
    ) -> None:
        self._zones = zones or SharedZones()
        self._desk = desk
        self._owners = owners
        self._strips = strips

    @contextmanager
    def watched(self, mark: Callable[[Iterable[str | None]], None]) -> Iterator[None]:
        """Calls `mark` with what may have another state, as `of` names it."""

        def note(change: Change) -> None:
            is_show_wide = change.concerns_the_show or change.scene
            mark([*change.targets, None] if is_show_wide else change.targets)

        def note_owner(segment: str) -> None:
            mark([segment, *self._desk.targets.holding([segment])])

        with ExitStack() as stack:
            stack.callback(self._desk.changed.connect(note))
            stack.callback(self._desk.timecode.changed.connect(lambda _: mark([None])))
            stack.callback(self._owners.owner_changed.connect(note_owner))
            yield

    def of(self, target: str | None, device: Device) -> dict[str, str]:
        """A target's payloads by topic, or with None those that belong to no segment."""
        desk, topics = self._desk, device.topics
        if target is None:
            return self._of_the_show(device)
        if target not in desk.targets:  # a reload has removed it
            return {}
        look = desk.look(target)
        owner = desk.targets.owner(target, self._owners.owner)
        state = light_state(look, desk.gamuts[target]) | _of_the_effect(look, desk.plan.catalogue)
        light = {f"{topics.light(target)}/state": json.dumps(state)}
        if not look.is_lit and self._zones.is_lit_elsewhere(target):
            light = {}  # the node where it is lit speaks for it
        beside = {n: _payload(each.value, getattr(look, n)) for n, each in BESIDE_THE_LIGHT.items()}
        beside["owner"] = json.dumps({"owner": owner.kind, "why": owner.why})
        return light | {
            f"{topics.beside_light(target, n)}/state": each for n, each in beside.items()
        }

    def is_lit_here(self, target: str) -> bool:
        return target in self._desk.targets and self._desk.look(target).is_lit

    def _of_the_show(self, device: Device) -> dict[str, str]:
        desk, topics, names = self._desk, device.topics, playable(device.plan.mapping)
        by_stem = {
            topics.show(verb): _payload(SHOW_VALUES[verb], getattr(desk, each.state))
            for verb, each in offered_controls(has_clips=bool(names)).items()
            if each.state
        }
        by_stem[topics.current_scene] = desk.scene or _NO_OPTION
        for player in players(device.plan.mapping) if names else ():
            playing = desk.transport.playing.get(player)
            by_stem[topics.play(player)] = playing.name if playing else idle_option(names)
            by_stem[topics.playing(player)] = playing_state(playing)
        return {f"{stem}/state": payload for stem, payload in by_stem.items()} | self.of_timecode(
            device
        )

    def of_timecode(self, device: Device) -> dict[str, str]:
        """Each node has its own lock, so only the one that announces the show tells of it."""
        if not device.plan.mapping.uses_timecode or None not in device.announced[:1]:
            return {}
        status = timecode_status(self._desk, time.monotonic())
        return {f"{device.topics.timecode}/state": status.model_dump_json(exclude={"seconds"})}

    async def of_strips(self) -> dict[str, StripStatus]:
        return {
            name: each.status() async for name, each in TimeSlicer().through(self._strips().items())
        }


def _of_the_effect(look: Look, catalogue: Catalogue) -> dict[str, Any]:
    """The properties that its effect uses, as a light's command takes them."""
    used = {*effect.uses} if (effect := catalogue.effects.get(look.effect)) else set()
    if "palette" in used and look.palette == COLORS.name:
        used.update(FURTHER_COLOURS)
    values = ((name, getattr(look, name)) for name in BESIDE_THE_LIGHT if name in used)
    return {name: _hex(each) if isinstance(each, tuple) else each for name, each in values}


def _hex(color: tuple[float, ...]) -> str:
    """With a fourth pair only if it has white."""
    return f"#{bytes(round(level * 255) for level in color).hex()}".removesuffix("00")


def _payload(wanted: Value, value: Any) -> str:
    match wanted.kind:
        case "switch":
            return "ON" if value else "OFF"
        case "level":
            return str(round(value * 100))
        case "text":  # in quotes, since an empty payload would not be retained
            return json.dumps(value, ensure_ascii=False)
        case "color":
            return _hex(value)
    return str(value)


class Meter:
    """Rounds the strips' figures, so that a still picture gives the same payload every time."""

    def __init__(self) -> None:
        self._counted: dict[str, tuple[int, float]] = {}

    def read(self, strips: Mapping[str, StripStatus], topics: Topics, now: float) -> dict[str, str]:
        before, self._counted = self._counted, {n: (s.frames, now) for n, s in strips.items()}
        payloads = {}
        for name, status in strips.items():
            frames, since = before.get(name, (0, now))
            is_average = now - since >= 1 and status.frames >= frames
            figures = {
                "current_ma": round(status.current_ma),
                "fps": round(
                    (status.frames - frames) / (now - since) if is_average else status.fps
                ),
                "asleep": status.asleep,
            }
            payloads[f"{topics.strip(name)}/state"] = json.dumps(figures)
        return payloads
