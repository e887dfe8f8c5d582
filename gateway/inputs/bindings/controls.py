"""What an OSC address or an MQTT topic controls."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from gateway.values.scale import Scale
from mappings.model.bindings import (
    CHANNELS,
    LOOK_SETTINGS,
    SEGMENT_KINDS,
    SHOW_TOGGLES,
    Binding,
    MqttBinding,
    OscBinding,
)
from mappings.model.commands import SHOW_CONTROLS, SHOW_VALUES
from mappings.model.mapping import Mapping
from mappings.model.properties import PROPERTIES
from mappings.model.timing import FLASH, TIMING, Style
from mappings.model.triggers import TRIGGER_KINDS, Trigger
from mappings.model.values import COLORS, LEVEL, TEXT, Value

_VALUES: dict[str, Value] = {
    **{name: each.value for name, each in PROPERTIES.items()},
    **dict.fromkeys(CHANNELS, LEVEL),
    **SHOW_VALUES,
    **TIMING,
    "overlay": TEXT,
    "flash": FLASH,
    "pixels": COLORS,
}
_BUTTONS = {*TRIGGER_KINDS, "toggle", *SHOW_TOGGLES, *(SHOW_CONTROLS.keys() - SHOW_VALUES.keys())}
_OF_A_LOOK = {*LOOK_SETTINGS, *SEGMENT_KINDS, "pixels"}
_OWN_SCALE = Scale()

Timings = dict[tuple[str, str], Any]
"""What OSC has set for a target's later changes, by the target and a key of `TIMING`."""
PLAIN_TIMING = {"fade": 0.0, "style": "fade", "for": 0.0}


@dataclass(frozen=True, slots=True)
class Control:
    """What one address or topic sets, and on which scale."""

    kind: str
    """What a binding may `set`, a key of `TIMING`, or one of OSC's own, such as scene and rgb."""
    target: str = ""
    """The segment, zone, scene, clip or playlist. The master and the like have none."""
    scale: Scale = _OWN_SCALE
    fade_s: float | None = None
    pixels: tuple[int, int] = (1, 1)
    switch_on: bool = True
    has_white_fader: bool = False
    """For a channel of the colour: whether its segment's bindings include one for white."""
    style: Style | None = None
    for_s: float | None = None
    trigger: Trigger | None = None
    """For `do`: what has the commands."""
    player: str | None = None
    """The one that it is for, if it is for only one."""

    @property
    def timing(self) -> dict[str, Any]:
        """The keys of `TIMING` that its binding gives."""
        given = zip(TIMING, (self.fade_s, self.style, self.for_s), strict=True)
        return {key: value for key, value in given if value is not None}

    @property
    def value(self) -> Value | None:
        """What it takes. None for a button, and for OSC's `rgb`, `playing` and `timecode`."""
        return _VALUES.get(self.kind)

    @property
    def is_button(self) -> bool:
        """Whether it acts on a press, and not on its release."""
        return self.kind in _BUTTONS

    @property
    def is_trigger(self) -> bool:
        """Whether it acts on a message with no value."""
        return self.is_button or self.kind == "flash"

    @property
    def is_readable(self) -> bool:
        """Whether it has a value to report."""
        return not self.is_trigger and self.kind not in ("overlay", "seek", "timecode")

    @property
    def is_of_a_look(self) -> bool:
        return self.kind in _OF_A_LOOK

    @classmethod
    def of(cls, binding: Binding, segment: str = "", siblings: Iterable[Binding] = ()) -> "Control":
        kind, target = _kind_and_target(binding, segment)
        pixels = binding.pixels or (1, 1)
        scale = Scale(binding.range)
        has_white = kind in CHANNELS and any(each.set == "white" for each in siblings)
        return cls(
            kind,
            target,
            scale,
            binding.fade,
            pixels,
            binding.switch_on,
            has_white,
            binding.style,
            binding.for_s,
            binding if binding.do else None,
            binding.stop if isinstance(binding.stop, str) else binding.player,
        )


def osc_bindings(mapping: Mapping) -> Iterator[tuple[OscBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.osc)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name, segment.osc)) for each in segment.osc)


def mqtt_bindings(mapping: Mapping) -> Iterator[tuple[MqttBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.mqtt)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name, segment.mqtt)) for each in segment.mqtt)


def _kind_and_target(binding: Binding, segment: str) -> tuple[str, str]:
    if binding.scene:
        return "scene", binding.scene
    if binding.play:
        return "play", binding.play
    if binding.do:
        return "do", ""
    if binding.stop:
        return "stop", ""
    return binding.set or "pixels", segment
