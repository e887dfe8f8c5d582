"""The payload of each state topic."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager

from gateway.handles import Owners, Strips
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.home_assistant.lights import light_state
from gateway.inputs.mqtt.nodes.shared_zones import SharedZones
from gateway.inputs.mqtt.playing import idle_option, playing_state
from gateway.output.status import StripStatus
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.desk import Change, Desk
from mappings.model.playable import playable
from mappings.model.topics import Topics

_NO_OPTION = "None"
"""Makes a select unknown in Home Assistant."""


class States:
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
            is_show_wide = change.master_changed or change.scene or change.playing
            mark([*change.targets, None] if is_show_wide else change.targets)

        def note_owner(segment: str) -> None:
            mark([segment, *self._desk.targets.holding([segment])])

        with ExitStack() as stack:
            stack.callback(self._desk.changed.connect(note))
            stack.callback(self._owners.owner_changed.connect(note_owner))
            yield

    def of(self, target: str | None, device: Device) -> dict[str, str]:
        """None stands for the scene, what is playing, the master and the blackout."""
        desk, topics = self._desk, device.topics
        if target is None:
            return {
                f"{topics.master}/state": str(round(desk.master * 100)),
                f"{topics.blackout}/state": "ON" if desk.blackout else "OFF",
                f"{topics.current_scene}/state": desk.scene or _NO_OPTION,
            } | self._playing(device)
        if target not in desk.targets:  # a reload has removed it
            return {}
        look = desk.look(target)
        owner = desk.targets.owner(target, self._owners.owner)
        light = {
            f"{topics.light(target)}/state": json.dumps(light_state(look, desk.gamuts[target]))
        }
        if not look.is_lit and self._zones.is_lit_elsewhere(target):
            light = {}  # the node where it is lit speaks for it
        return light | {
            f"{topics.source(target)}/state": look.source,
            f"{topics.speed(target)}/state": str(round(look.speed * 100)),
            f"{topics.owner(target)}/state": json.dumps({"owner": owner.kind, "why": owner.why}),
        }

    def is_lit_here(self, target: str) -> bool:
        return target in self._desk.targets and self._desk.look(target).is_lit

    def _playing(self, device: Device) -> dict[str, str]:
        if not (names := playable(device.plan.mapping)):
            return {}
        playing, topics = self._desk.playing, device.topics
        return {
            f"{topics.play}/state": playing.name if playing else idle_option(names),
            f"{topics.playing}/state": playing_state(playing),
        }

    async def of_strips(self) -> dict[str, StripStatus]:
        return {
            name: each.status() async for name, each in TimeSlicer().through(self._strips().items())
        }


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
