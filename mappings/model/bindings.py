"""The user's own OSC addresses and MQTT topics, and what each of them sets."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hardware.values.settings import AnyCase, Number, Seconds, Settings
from mappings.model import properties
from mappings.model.commands import SHOW_CONTROLS, SHOW_VALUES
from mappings.model.control_channels import (
    ArtnetControls,
    Choices,
    ControlPatch,
    DmxProtocol,
    SacnControls,
)
from mappings.model.gpio import GpioControls
from mappings.model.mqtt import Topic
from mappings.model.names import Name
from mappings.model.osc import Address
from mappings.model.pixel_runs import PixelRun
from mappings.model.properties import PROPERTIES
from mappings.model.short_forms import as_universe
from mappings.model.timing import TIMING
from mappings.model.triggers import Trigger
from mappings.model.values import SWITCH

CHANNELS = ("red", "green", "blue", "white")
LOOK_SETTINGS = (*PROPERTIES, *CHANNELS, "flash", "toggle", "overlay")
"""What `set` may be in a segment's binding."""
SWITCHING_ON = (*properties.SWITCHING_ON, *CHANNELS)
"""Setting one of these switches a look on."""
SHOW_TOGGLES = {f"{verb}_toggle": verb for verb, each in SHOW_VALUES.items() if each is SWITCH}
SHOW_SETTINGS = (*SHOW_CONTROLS, *SHOW_TOGGLES)
"""What `set` may be under `controls`."""

if TYPE_CHECKING:
    Setting = str
else:
    Setting = Literal[*LOOK_SETTINGS, *SHOW_SETTINGS]

SEGMENT_KINDS = (
    "rgb",
    *(name for name in PROPERTIES if name != "on"),
    *TIMING,
    "on",
    "toggle",
    "overlay",
)
"""How a segment's or a zone's own OSC addresses end, in the order of feedback.

A later one overrules an earlier one, so replaying it does no harm.
"""


def _check_range(ends: tuple[float, float]) -> tuple[float, float]:
    if not 0 < abs(ends[1] - ends[0]) < math.inf:
        raise ValueError("cannot be scaled. Give the lowest and the highest value, like [0, 127].")
    return ends


def _check_field(path: str) -> str:
    if "" in path.split("."):
        raise ValueError(f'"{path}" is no path. Join the keys with dots, like light.level.')
    return path


Range = Annotated[tuple[Number, Number], AfterValidator(_check_range)]


class Binding(Trigger):
    """An address or a topic of the user's own. It has `set`, `pixels` or one thing to do."""

    set: Annotated[Setting, AnyCase] | None = None
    """The property that the value sets."""
    player: Name | None = None
    """The player that a `stop`, `pause`, `resume` or `seek` is for."""
    pixels: PixelRun | None = None
    """A run of the segment's pixels to paint, counted from 1, like 7-12."""
    range: Range | None = None
    """The sender's values for lowest and highest. By default, the property's own scale."""
    fade: Seconds | None = None
    """How long each change takes."""
    switch_on: bool = True
    """With false, a look that is off takes the new value and stays off."""


class OscBinding(Binding):
    """An OSC address of the user's own, and what it sets."""

    address: Address
    """The address to listen to, like /fader/1."""


class MqttBinding(Binding):
    """An MQTT topic of the user's own, and what it sets."""

    topic: Topic
    """The topic to subscribe to."""
    field: Annotated[str, Field(max_length=256), AfterValidator(_check_field)] | None = None
    """Where the value is in a JSON payload, like light.level. By default, it is the payload."""


class Controls(Settings):
    """What belongs to no segment: the master, the blackout, scenes and clips."""

    osc: tuple[OscBinding, ...] = ()
    """Your own OSC addresses."""
    mqtt: tuple[MqttBinding, ...] = ()
    """Your own MQTT topics."""
    gpio: GpioControls = ()
    """Buttons, switches and motion sensors."""
    sacn: Annotated[SacnControls | None, BeforeValidator(as_universe)] = None
    """A console's control channels: master, scene, clip or playlist, and source."""
    artnet: Annotated[ArtnetControls | None, BeforeValidator(as_universe)] = None
    """The same channels, in Art-Net."""
    scenes: Choices | None = None
    """What the scene channel's levels recall, from 1. By default, the mapping's scenes."""
    play: Choices | None = None
    """What the next channel's levels play. By default, the mapping's clips, then its playlists."""

    @property
    def patches(self) -> dict[DmxProtocol, ControlPatch]:
        both: dict[DmxProtocol, ControlPatch | None] = {"sacn": self.sacn, "artnet": self.artnet}
        return {protocol: patch for protocol, patch in both.items() if patch}
