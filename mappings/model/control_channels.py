"""The four DMX channels with which a console runs the show, and what their levels mean."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.outputs.dmx.slots import parse_port_address
from hardware.values.settings import Settings
from mappings.addresses import LAST_UNIVERSE, SLOTS
from mappings.model.inputs import Priority, as_list
from mappings.model.names import Name
from mappings.model.properties import SourceName

DmxProtocol = Literal["sacn", "artnet"]

CHANNEL_NAMES = ("master", "scene", "play", "source")
MAX_CHOICES = 254
"""Level 1 is the first scene or clip, level 2 the second, and so on."""
STOP_LEVEL = 255
SOURCE_LEVELS: dict[SourceName, range] = {
    "auto": range(1, 86),
    "live": range(86, 171),
    "look": range(171, 256),
}

Choices = Annotated[tuple[Name, ...], Field(max_length=MAX_CHOICES), BeforeValidator(as_list)]


class ControlPatch(Settings):
    """Where the four control channels are: master, scene, clip or playlist, and source."""

    universe: int
    address: int = Field(1, ge=1, le=SLOTS - len(CHANNEL_NAMES) + 1)
    """The DMX address of the first of the four channels."""

    @property
    def window(self) -> slice:
        return slice(self.address - 1, self.address - 1 + len(CHANNEL_NAMES))


class SacnControls(ControlPatch):
    """The control channels in an sACN universe."""

    universe: int = Field(ge=1, le=LAST_UNIVERSE["sacn"])
    """The sACN universe, from 1 to 63999."""


class ArtnetControls(ControlPatch):
    """The control channels in an Art-Net universe."""

    universe: Annotated[
        int,
        Field(ge=0, le=LAST_UNIVERSE["artnet"]),
        BeforeValidator(parse_port_address),
        WithJsonSchema({"type": ["integer", "string"]}),
    ]
    """The Art-Net universe (Port-Address), from 0 to 32767, or "net:subnet:universe"."""
    priority: Priority | None = None
    """How these channels rank against sACN, from 0 to 200. By default, as in `inputs.artnet`."""
