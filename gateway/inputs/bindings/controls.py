"""What an OSC address or an MQTT topic controls."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from gateway.inputs.bindings.scales import Scale
from mappings.model.bindings import CHANNELS, Binding, MqttBinding, OscBinding, Property
from mappings.model.mapping import Mapping

Kind = Property | Literal["scene", "play", "stop", "playing", "pixels", "rgb", "fade"]


@dataclass(frozen=True)
class Control:
    kind: Kind
    target: str = ""
    """The segment, zone, scene, clip or playlist. The master and the like have none."""
    scale: Scale = field(default_factory=Scale)
    fade_s: float | None = None
    pixels: tuple[int, int] = (1, 1)
    switch_on: bool = True
    has_white_fader: bool = False
    """For a channel of the colour: whether its segment's bindings include one for white."""

    @property
    def is_trigger(self) -> bool:
        """Whether it acts on a message with no value."""
        return self.kind in ("scene", "play", "stop", "flash", "toggle", "blackout_toggle")

    @classmethod
    def of(cls, binding: Binding, segment: str = "", siblings: Iterable[Binding] = ()) -> "Control":
        kind, target = _aim(binding, segment)
        pixels = binding.pixels or (1, 1)
        scale = Scale(binding.range)
        has_white = kind in CHANNELS and any(each.set == "white" for each in siblings)
        return cls(kind, target, scale, binding.fade, pixels, binding.switch_on, has_white)


def osc_bindings(mapping: Mapping) -> Iterator[tuple[OscBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.osc)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name, segment.osc)) for each in segment.osc)


def mqtt_bindings(mapping: Mapping) -> Iterator[tuple[MqttBinding, Control]]:
    yield from ((each, Control.of(each)) for each in mapping.controls.mqtt)
    for name, segment in mapping.segments.items():
        yield from ((each, Control.of(each, name, segment.mqtt)) for each in segment.mqtt)


def _aim(binding: Binding, segment: str) -> tuple[Kind, str]:
    if binding.scene:
        return "scene", binding.scene
    if binding.play:
        return "play", binding.play
    if binding.stop:
        return "stop", ""
    return binding.set or "pixels", segment
