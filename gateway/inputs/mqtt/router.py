"""Turns a message into one change of the show."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gateway.inputs.bindings.builder import CommandBuilder
from gateway.inputs.bindings.controls import Control, mqtt_bindings
from gateway.inputs.mqtt.home_assistant.lights import parse_light_command
from gateway.inputs.mqtt.payloads import read_values
from gateway.inputs.mqtt.playing import command_for, loosely
from gateway.protocols import MalformedError
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.show.errors import CommandError, unknown
from gateway.show.targets import venue_targets
from gateway.values.scale import Scale, numbers_in
from mappings.model.commands import PLAYER_VERBS, SHOW_CONTROLS, Command, RecallScene
from mappings.model.names import wire_name
from mappings.model.playable import playable, players
from mappings.model.properties import BESIDE_THE_LIGHT
from mappings.model.topics import Topics
from mappings.plan import Plan

MAX_PAYLOAD_BYTES = 65_536

_PERCENT = Scale(full=100)

_Reader = Callable[[str, bytes], list[Command]]
"""Takes a topic and a payload. Raises `MalformedError` or `CommandError`."""


class _Bound(NamedTuple):
    control: Control
    field: str | None = None
    """Where its value is in a JSON payload."""


class Router:
    """Carries out the messages on the command topics and on the bindings' topics."""

    def __init__(
        self,
        desk: Desk,
        stats: InputStats,
        plan: Plan,
        topics: Topics,
        is_lit_elsewhere: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self._desk = desk
        self._stats = stats
        self._prefix = topics.prefix
        self._is_lit_elsewhere = is_lit_elsewhere
        self._playable = playable(plan.mapping)
        self._scenes = {loosely(name): name for name in plan.mapping.scenes}
        self._scenes |= {name: name for name in plan.mapping.scenes}
        bound: dict[str, list[_Bound]] = {}
        for binding, control in mqtt_bindings(plan.mapping):
            bound.setdefault(binding.topic, []).append(_Bound(control, binding.field))
        self.subscriptions = topics.command_filters() | bound.keys()
        # A binding takes the place of a built-in topic, where the mapping's check allows it one.
        self._readers = {f"{stem}/set": each for stem, each in self._built_in(plan, topics).items()}
        self._readers |= {topic: partial(self._control, each) for topic, each in bound.items()}

    def receive(self, topic: str, payload: bytes, retained: bool) -> None:
        self._stats.received += 1
        what = f"a message on {topic}"
        if retained:
            self._stats.drop("rejected", f"{what}: it is retained, and so an old command")
        elif len(payload) > MAX_PAYLOAD_BYTES:
            self._stats.drop("over_limit", f"{what}: it is longer than {MAX_PAYLOAD_BYTES} bytes")
        else:
            try:
                self._desk.apply(self._commands(topic, payload), time.monotonic())
            except MalformedError as error:
                self._stats.drop("malformed", f"{what}: {error}")
            except CommandError as error:
                self._stats.drop("rejected", f"{what}: {error}")

    def _built_in(self, plan: Plan, topics: Topics) -> dict[str, _Reader]:
        """By stem."""
        readers: dict[str, _Reader] = {topics.current_scene: self._recall}
        controls = {topics.show(verb): Control(verb, scale=_PERCENT) for verb in SHOW_CONTROLS}
        controls |= {topics.scene(name): Control("scene", name) for name in plan.mapping.scenes}
        for name in (known := players(plan.mapping)):
            play = partial(self._play, name if len(known) > 1 else None)
            readers |= dict.fromkeys((topics.play(name), topics.of_player(name, "play")), play)
            controls |= {topics.of_player(name, v): Control(v, player=name) for v in PLAYER_VERBS}
        for name in venue_targets(plan):
            readers[topics.light(name)] = partial(self._light, name)
            controls[topics.overlay(name)] = Control("overlay", name)
            for each in BESIDE_THE_LIGHT:
                controls[topics.beside_light(name, each)] = Control(each, name, _PERCENT)
        return readers | {stem: partial(self._control, [_Bound(c)]) for stem, c in controls.items()}

    def _commands(self, topic: str, payload: bytes) -> list[Command]:
        if not payload:
            raise CommandError("it is empty, as when a retained message is cleared")
        levels = topic.removeprefix(self._prefix).split("/")
        as_on_the_wire = self._prefix + "/".join(map(wire_name, levels))
        if not (read := self._readers.get(topic) or self._readers.get(as_on_the_wire)):
            kind = "player or command" if levels[1:3] == ["show", "player"] else "segment or scene"
            raise CommandError(f"no {kind} has this name")
        return read(topic, payload)

    def _light(self, target: str, topic: str, payload: bytes) -> list[Command]:
        is_lit_here = target in self._desk.targets and self._desk.look(target).is_lit
        is_lit = is_lit_here or self._is_lit_elsewhere(target)
        command, remarks = parse_light_command(
            payload, target, self._desk.plan.values, is_lit=is_lit
        )
        self._remark_on(topic, remarks)
        return [command]

    def _recall(self, _topic: str, payload: bytes) -> list[Command]:
        name = _text(payload)
        if scene := self._scenes.get(name) or self._scenes.get(loosely(name.strip('"'))):
            return [RecallScene(scene=scene)]
        raise unknown("scene", name, dict.fromkeys(self._scenes.values()))

    def _play(self, player: str | None, _topic: str, payload: bytes) -> list[Command]:
        return [command_for(_text(payload), self._playable, player)]

    def _control(self, bound: list[_Bound], topic: str, payload: bytes) -> list[Command]:
        """A word that one binding cannot use, such as "unknown", does not hold up the others."""
        builder, is_used = CommandBuilder(self._desk), False
        odd: dict[str, CommandError | MalformedError] = {}
        for control, field in bound:
            values = None
            try:
                if (values := read_values(payload, field, control)) is not None:
                    builder.add(control, values)
                    is_used = True
            except (CommandError, MalformedError) as error:
                if values and numbers_in(values):  # NaN or far off its scale: the sender is broken
                    raise
                odd[field or control.kind] = error
        if not is_used:
            fields = " or ".join(str(field) for _, field in bound)
            raise next(iter(odd.values()), CommandError(f"its JSON has no {fields}"))
        self._remark_on(topic, [f"{name}: {error}" for name, error in odd.items()])
        for refusal in builder.refusals:
            self._stats.drop("rejected", f"a command of the binding for {topic}: {refusal}")
        return builder.commands

    def _remark_on(self, topic: str, remarks: list[str]) -> None:
        for remark in remarks:
            self._stats.notice(f"obeyed a message on {topic}, but left out {remark}")


def _text(payload: bytes) -> str:
    return payload.decode("utf-8-sig", "replace").strip()
