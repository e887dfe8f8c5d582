"""Turns a message into one change of the show."""

import time

from gateway.inputs.bindings import Control, Draft, look_of, mqtt_bindings
from gateway.inputs.mqtt.lights import parse_light_command
from gateway.inputs.mqtt.payloads import read_values
from gateway.inputs.mqtt.playing import command_for, loosely
from gateway.inputs.scales import Scale, first
from gateway.protocols import MalformedError
from gateway.runtime.tally import Tally
from gateway.show.commands import Command, CommandError, RecallScene, SetLook
from gateway.show.desk import Desk
from gateway.show.targets import venue_targets
from mappings.errors import suggest
from mappings.model.playable import playable
from mappings.model.topics import Topics
from mappings.plan import Plan

MAX_PAYLOAD_BYTES = 65_536


class Router:
    def __init__(self, desk: Desk, tally: Tally, plan: Plan, topics: Topics) -> None:
        mapping, targets = plan.mapping, venue_targets(plan)
        self._desk = desk
        self._tally = tally
        self._lights = {f"{topics.light(name)}/set": name for name in targets}
        self._controls: dict[str, list[tuple[Control, str | None]]] = {}
        """By topic, each with the JSON field that it reads."""
        for binding, control in mqtt_bindings(mapping):
            self._controls.setdefault(binding.topic, []).append((control, binding.field))
        self.subscriptions = topics.command_filters() | set(self._controls)
        built_in = {topics.master: Control("master_percent"), topics.blackout: Control("blackout")}
        built_in |= {topics.scene(name): Control("scene", name) for name in mapping.scenes}
        built_in |= {topics.source(name): Control("source", name) for name in targets}
        self._controls |= {f"{stem}/set": [(each, None)] for stem, each in built_in.items()}
        self._controls.setdefault(f"{topics.stop}/set", [(Control("stop"), None)])
        self._play_topic, self._playable = f"{topics.play}/set", playable(mapping)
        self._speeds = {f"{topics.speed(name)}/set": name for name in targets}
        self._scene_topic = f"{topics.current_scene}/set"
        self._scenes = {loosely(name): name for name in mapping.scenes}
        self._scenes |= {name: name for name in mapping.scenes}

    def receive(self, topic: str, payload: bytes, retained: bool) -> None:
        self._tally.received += 1
        what = f"a message on {topic}"
        if retained:
            self._tally.drop("rejected", f"{what}: it is retained, and so an old command")
        elif len(payload) > MAX_PAYLOAD_BYTES:
            self._tally.drop("over_limit", f"{what}: it is longer than {MAX_PAYLOAD_BYTES} bytes")
        else:
            try:
                self._desk.apply(self._commands(topic, payload), time.monotonic())
            except MalformedError as error:
                self._tally.drop("malformed", f"{what}: {error}")
            except CommandError as error:
                self._tally.drop("rejected", f"{what}: {error}")

    def _commands(self, topic: str, payload: bytes) -> list[Command]:
        if not payload:
            raise CommandError("it is empty, as when a retained message is cleared")
        if segment := self._lights.get(topic):
            command, remarks = parse_light_command(payload, segment, look_of(self._desk, segment))
            for remark in remarks:
                self._tally.notice(f"obeyed a message on {topic}, but for {remark}")
            return [command]
        if topic in self._controls:
            return self._controlled(topic, payload)
        if segment := self._speeds.get(topic):
            percent = Scale().number(first(read_values(payload, None, "speed") or []), (0, 100))
            return [SetLook(segment=segment, speed=percent / 100)]
        word = payload.decode("utf-8-sig", "replace").strip()
        if topic == self._scene_topic:
            return [self._recall(word)]
        if topic == self._play_topic:
            return [command_for(word, self._playable)]
        raise CommandError("no segment or scene has this name")

    def _recall(self, name: str) -> RecallScene:
        if scene := self._scenes.get(name) or self._scenes.get(loosely(name.strip('"'))):
            return RecallScene(scene=scene)
        known = dict.fromkeys(self._scenes.values())
        raise CommandError(f'there is no scene "{name[:64]}". {suggest(name[:64], known)}')

    def _controlled(self, topic: str, payload: bytes) -> list[Command]:
        draft, found = Draft(self._desk), False
        for control, field in self._controls[topic]:
            if (values := read_values(payload, field, control.kind)) is not None:
                draft.add(control, values)
                found = True
        if not found:
            fields = " or ".join(str(field) for _, field in self._controls[topic])
            raise CommandError(f"its JSON has no {fields}")
        return draft.commands
