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
from mappings.model.positions import Position
from mappings.model.short_forms import as_matrix, as_offset, as_universe

Mode = Literal[
    "rgb", "rgbw", "rgbcw", "w", "cw", "rgb16", "drgb", "drgbw", "solid", "fixture", "effect"
]


class DmxPatch(Settings):
    """The DMX channels that drive a segment."""

    universe: int | None = None
    follows: Name | None = None
    """A segment or a zone, in place of `universe` and `address`. The patch begins at the first free
    slot after it."""
    new_universe: bool = False
    """With `repeat` or `follows`, begin each time in a fresh universe."""
    address: int = Field(1, ge=1, le=512)
    """The DMX address of the first channel, from 1 to 512."""
    mode: Annotated[Mode, AnyCase] = "rgb"
    """What the channels mean: `rgb`, `rgbw`, `rgbcw`, `w`, `cw`, `rgb16`, `drgb`, `drgbw`, `solid`,
    `fixture` or `effect`."""
    universe_size: int = Field(512, ge=1, le=512)
    """The last slot used in each universe."""
    split_pixels: bool = False
    """Fill every slot, even where a pixel then straddles two universes."""


class SacnPatch(DmxPatch):
    """The sACN channels that drive a segment. A number alone is short for `universe`."""

    universe: int | None = Field(None, ge=1, le=LAST_UNIVERSE["sacn"])
    """The first universe, from 1 to 63999. A long segment runs on into the next."""


class ArtnetPatch(DmxPatch):
    """The Art-Net channels that drive a segment. A number alone is short for `universe`."""

    universe: Annotated[
        int | None,
        Field(ge=0, le=LAST_UNIVERSE["artnet"]),
        BeforeValidator(parse_port_address),
        WithJsonSchema({"type": ["integer", "string"]}),
    ] = None
    """The first universe (Port-Address), from 0 to 32767, or "net:subnet:universe"."""
    priority: Priority | None = None
    """How this patch ranks against sACN, from 0 to 200. By default, as in `inputs.artnet`."""


class DdpPatch(Settings):
    """The bytes of a DDP stream that drive a segment."""

    offset: int = Field(0, ge=0, lt=MAX_DDP_BYTES)
    """How many bytes of the stream come before this segment."""
    follows: Name | None = None
    """A segment or a zone, in place of `offset`. The patch begins at the first free byte after
    it."""
    mode: Annotated[Mode, AnyCase] = "rgb"
    """What the bytes mean. The modes are those of an sACN patch."""
    priority: Priority | None = None
    """How this patch ranks against sACN, from 0 to 200. By default, as in `inputs.ddp`."""


class Span(Settings):
    """A run of pixels on one strip, as one piece of a segment."""

    strip: Name
    """The strip that the piece is on."""
    offset: Offset = 0
    """How many of the strip's pixels come before the piece."""
    count: Count | None = None
    """How many pixels the piece has. By default, it runs to the strip's end."""
    reverse: bool = False
    """The piece's first pixel is at its far end."""


class SegmentSettings(Settings):
    """A piece of a strip, or of several, that is controlled as one."""

    strip: Name | None = None
    """The strip that the segment is on."""
    offset: Offset = 0
    """How many of the strip's pixels come before this segment."""
    count: Count | None = None
    """How many of the strip's pixels it takes. By default, it runs to the strip's end."""
    repeat: int | None = Field(None, ge=1, le=MAX_SEGMENTS)
    """Make this many copies, end to end: NAME1, NAME2 and so on, and a zone NAME that holds
    them."""
    spans: tuple[Span, ...] = ()
    """Pieces of several strips, joined in this order, in place of `strip`, `offset` and `count`."""
    reverse: bool = False
    """The first pixel is at the far end."""
    mirror: bool = False
    """The second half repeats the first, backwards. A matrix folds left onto right."""
    group: Count = 1
    """How many neighbouring LEDs act as one pixel."""
    dark: Annotated[tuple[PixelRun, ...], BeforeValidator(as_list)] = ()
    """LEDs that stay black and take no channels, counted from 1 before `reverse`: `[1, 20-24]`."""
    matrix: Annotated[Matrix | None, BeforeValidator(as_matrix)] = None
    """Makes the segment a grid: a size such as `16x16`, a map's file, or a block with the
    wiring."""
    position: Position | None = None
    """Where its LEDs stand, in metres: a path such as `[[0, 0], [3, 0]]`, three corners of a
    matrix, or a CSV file."""

    sacn: Annotated[SacnPatch | None, BeforeValidator(as_universe)] = None
    """The sACN channels that drive it."""
    artnet: Annotated[ArtnetPatch | None, BeforeValidator(as_universe)] = None
    """The Art-Net channels that drive it."""
    ddp: Annotated[DdpPatch | None, BeforeValidator(as_offset)] = None
    """The bytes of a DDP stream that drive it."""
    on_loss: Annotated[Literal["look", "hold", "black"], AnyCase] = "look"
    """What shows when live data is lost: its `look`, `black`, or with `hold` the last frame."""
    loss_hold: Seconds = 0
    """How long the last frame stays lit after live data is lost, before `on_loss` applies."""
    loss_fade: Seconds = 1
    """How long the fade to the look or to black then takes."""

    osc: tuple[OscBinding, ...] = ()
    """Your own OSC addresses for this segment."""
    mqtt: tuple[MqttBinding, ...] = ()
    """Your own MQTT topics for this segment."""
