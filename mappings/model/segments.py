"""The settings of a segment: where its pixels are, and which channels drive them."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.outputs.dmx.slots import parse_port_address
from hardware.values.settings import AnyCase, Seconds, Settings
from mappings.addresses import LAST_UNIVERSE
from mappings.maxima import MAX_DDP_BYTES, MAX_SEGMENTS
from mappings.model.bindings import MqttBinding, OscBinding
from mappings.model.inputs import Priority, as_list
from mappings.model.matrices import Matrix
from mappings.model.names import Name
from mappings.model.pixel_runs import Count, Offset, PixelRun
from mappings.model.short_forms import as_matrix, as_offset, as_universe

Mode = Literal["rgb", "rgbw", "rgbcw", "w", "cw", "rgb16", "drgb", "drgbw", "solid", "fixture"]


class DmxPatch(Settings):
    universe: int | None = None
    follows: Name | None = None
    """A segment or a zone. The patch begins at the first free slot after it."""
    new_universe: bool = False
    """With `repeat` or `follows`, begin each time in a fresh universe."""
    address: int = Field(1, ge=1, le=512)
    mode: Annotated[Mode, AnyCase] = "rgb"
    universe_size: int = Field(512, ge=1, le=512)
    """The last slot used in each universe."""
    split_pixels: bool = False
    """Fill every slot, even where a pixel then straddles two universes."""


class SacnPatch(DmxPatch):
    universe: int | None = Field(None, ge=1, le=LAST_UNIVERSE["sacn"])


class ArtnetPatch(DmxPatch):
    universe: Annotated[
        int | None,
        Field(ge=0, le=LAST_UNIVERSE["artnet"]),
        BeforeValidator(parse_port_address),
        WithJsonSchema({"type": ["integer", "string"]}),
    ] = None
    """The 15-bit Port-Address, or "net:subnet:universe"."""
    priority: Priority | None = None
    """By default, the listener's."""


class DdpPatch(Settings):
    offset: int = Field(0, ge=0, lt=MAX_DDP_BYTES)
    """In bytes."""
    follows: Name | None = None
    """A segment or a zone. The patch begins at the first free byte after it."""
    mode: Annotated[Mode, AnyCase] = "rgb"
    priority: Priority | None = None
    """By default, the listener's."""


class Span(Settings):
    strip: Name
    offset: Offset = 0
    count: Count | None = None
    reverse: bool = False


class SegmentSettings(Settings):
    strip: Name | None = None
    offset: Offset = 0
    """How many of the strip's pixels come before this segment."""
    count: Count | None = None
    """By default, to the strip's end."""
    repeat: int | None = Field(None, ge=1, le=MAX_SEGMENTS)
    """Makes NAME1, NAME2 and so on, end to end, and a zone NAME that holds them."""
    spans: tuple[Span, ...] = ()
    """Pieces of several strips, joined in this order, in place of `strip`."""
    reverse: bool = False
    mirror: bool = False
    """The second half repeats the first, backwards."""
    group: Count = 1
    """How many neighbouring LEDs act as one pixel."""
    dark: Annotated[tuple[PixelRun, ...], BeforeValidator(as_list)] = ()
    """LEDs that stay black and take no channels, counted from 1 before `reverse`."""
    matrix: Annotated[Matrix | None, BeforeValidator(as_matrix)] = None

    sacn: Annotated[SacnPatch | None, BeforeValidator(as_universe)] = None
    artnet: Annotated[ArtnetPatch | None, BeforeValidator(as_universe)] = None
    ddp: Annotated[DdpPatch | None, BeforeValidator(as_offset)] = None
    on_loss: Annotated[Literal["look", "hold", "black"], AnyCase] = "look"
    loss_hold: Seconds = 0
    loss_fade: Seconds = 1

    osc: tuple[OscBinding, ...] = ()
    mqtt: tuple[MqttBinding, ...] = ()
