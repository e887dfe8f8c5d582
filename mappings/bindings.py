"""The user's own OSC addresses and MQTT topics, and what each of them sets."""

from typing import Annotated, Literal

from hardware.settings import AnyCase, Number, Settings
from mappings.names import Name

Property = Annotated[
    Literal["on", "brightness", "color", "kelvin", "effect", "speed", "source"], AnyCase
]


class Binding(Settings):
    set: Property | None = None
    range: tuple[Number, Number] | None = None
    scene: Name | None = None


class OscBinding(Binding):
    address: str


class MqttBinding(Binding):
    topic: str


class Controls(Settings):
    """Bindings that belong to no segment."""

    osc: tuple[OscBinding, ...] = ()
    mqtt: tuple[MqttBinding, ...] = ()
