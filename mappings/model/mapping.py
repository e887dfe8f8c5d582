"""A mapping file, as typed values."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hardware.colour.emitters import WhiteKelvin
from hardware.outputs import AnyOutput
from hardware.parts import ColourOrder, Part
from hardware.power.supply import Supply
from hardware.values.settings import AnyCase, Fraction, Milliamps, Number, Rate, Seconds, Settings
from mappings.maxima import MAX_SCENES, MAX_SEGMENTS, MAX_STRIP_PIXELS, MAX_STRIPS, MAX_ZONES
from mappings.model.bindings import Controls
from mappings.model.clips import Clips, Playlists
from mappings.model.cues import Cues
from mappings.model.effects import Effects, Palettes
from mappings.model.inputs import ArtnetInput, DdpInput, SacnInput, as_switch, or_boolean
from mappings.model.looks import Scene
from mappings.model.mqtt import MqttInput
from mappings.model.names import Name
from mappings.model.osc import OscInput
from mappings.model.schedule import Location, Schedule
from mappings.model.segments import SegmentSettings
from mappings.model.short_forms import as_output
from mappings.model.timecode import TimecodeInput
from mappings.model.web import Web
from mappings.model.zones import Zone, ZoneSettings

FORMAT_VERSION = 1
USERS_OWN_KEY = "^[xX]-"
"""A top-level key that is not read, and can so hold anchors."""


def _known_version(version: int) -> int:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"is {version}, but this release reads version {FORMAT_VERSION}. "
            "Correct it, or upgrade pixelgate."
        )
    return version


def _never(value: Any) -> Any:
    return None if str(value).strip().lower() in ("never", "off", "no", "false", "none") else value


Gamma = Annotated[Number, Field(ge=0.2, le=5)]


class StripSettings(Settings):
    """A chain of LEDs on one output."""

    part: Name
    """The kind of LED chip: one that `pixelgate parts` lists, or one under `parts`."""
    pixels: int = Field(ge=1, le=MAX_STRIP_PIXELS)
    """How many pixels the strip has."""
    output: Annotated[AnyOutput, Field(discriminator="type"), BeforeValidator(as_output)]
    """Where it is plugged in: a block with a `type`, or a short form such as `spi` or `pio 4`."""
    node: Name | None = None
    """Which gateway drives this strip, where one mapping serves several."""
    order: ColourOrder | None = None
    """The colours in wire order, where the strip differs from its part's profile."""
    end_frame: Annotated[Literal["datasheet", "zeros"], AnyCase] = "datasheet"
    """`zeros` keeps a chain dark where it is longer than configured."""
    sleep_after: Annotated[Seconds | None, BeforeValidator(_never)] = 30
    """How long a pixel is black before it sleeps, or `never`."""
    max_fps: Annotated[Rate, Field(ge=1, le=1000)] | None = None
    """The most frames a second. By default 120, with 60 for effects and fades, or 44 on `sacn` and
    `artnet` outputs."""
    max_current: Milliamps | None = None
    """The most that the strip may draw, such as `4A`. Brighter frames are dimmed to fit."""
    supply: Name | None = None
    """The entry under `supplies` that powers it."""
    gamma: Gamma = 1.0
    """The gamma for live data and clips. At 1, a console's bytes reach the LED unchanged."""
    look_gamma: Gamma = 2.2
    """The gamma for looks, which makes equal steps of brightness look equal."""
    white_balance: Annotated[tuple[Fraction, ...], Field(min_length=1, max_length=5)] | None = None
    """A factor for each colour that the part has, in the order R, G, B, W, C, A."""
    white_kelvin: WhiteKelvin | None = None
    """The temperature of each white LED. By default, the part's."""
    extract_white: bool = False
    """Show the white share of an RGB colour on the white LEDs."""
    hd: bool = False
    """Use the 5-bit current field for fine dark levels."""
    dither: bool = False
    """Alternate between neighbouring levels, to show those between them."""


class Inputs(Settings):
    """The protocols that the gateway listens to."""

    sacn: SacnInput = SacnInput()
    """The sACN listener, which runs when the mapping patches an sACN universe."""
    artnet: ArtnetInput = ArtnetInput()
    """The Art-Net listener, which runs when the mapping patches an Art-Net universe."""
    ddp: DdpInput = DdpInput()
    """The DDP listener, which runs when a segment has a DDP patch."""
    osc: Annotated[OscInput | None, BeforeValidator(as_switch)] = Field(
        None, json_schema_extra=or_boolean
    )
    """The OSC listener, which runs only if it is named here."""
    mqtt: Annotated[MqttInput | None, BeforeValidator(as_switch)] = Field(
        None, json_schema_extra=or_boolean
    )
    """The MQTT client, which runs only if it is named here."""
    timecode: Annotated[TimecodeInput | None, BeforeValidator(as_switch)] = Field(
        None, json_schema_extra=or_boolean
    )
    """Where the timecode comes from that cues and clips follow."""


class Mapping(Settings):
    """Which channel goes where."""

    version: Annotated[int, AfterValidator(_known_version)]
    """The version of the file's format. It is always 1."""
    name: Name = "pixelgate"
    """The gateway's name, which consoles and Home Assistant show."""
    state_dir: Path | None = None
    """The folder for looks, recordings and saved scenes. By default, one made from `name`."""
    inputs: Inputs = Inputs()
    """The protocols that the gateway listens to."""
    web: Annotated[Web | None, BeforeValidator(as_switch)] = Field(
        Web(), json_schema_extra=or_boolean
    )
    """The dashboard and the API. `false` turns them off."""
    announce: bool = True
    """Tell the network of OSC, OSCQuery and the dashboard, unless they are on loopback."""
    parts: dict[Name, Part] = {}
    """Your own parts, by name. They win over built-in parts of the same name."""
    supplies: dict[Name, Supply] = {}
    """The power supplies that strips share, by name."""
    strips: dict[Name, StripSettings] = Field(max_length=MAX_STRIPS)
    """The strips, by name. Each is a chain of LEDs on one output."""
    segments: dict[Name, SegmentSettings] = Field({}, max_length=MAX_SEGMENTS)
    """The segments, by name. Each is a piece of a strip that is controlled as one."""
    zones: dict[Name, Zone] = Field({}, max_length=MAX_ZONES)
    """Segments and other zones that act as one, in the order in which effects cross them."""
    palettes: Palettes = {}
    """Your own palettes, by name: a list of colours, or stops like `{0: red, 30%: blue}`."""
    effects: Effects = {}
    """Your own effects, by name. They win over built-in ones of the same name, as palettes do."""
    scenes: dict[Name, Scene] = Field({}, max_length=MAX_SCENES)
    """The scenes, by name. Each sets the looks of some segments."""
    clips: Clips = {}
    """Sequences from xLights, Falcon Player or the recorder."""
    playlists: Playlists = {}
    """The playlists, by name. Each lines up clips and scenes."""
    location: Location = Location()
    """Where the gateway is, for the schedule's sun and time zone."""
    schedule: Schedule = ()
    """What starts by the clock or the sun."""
    cues: Cues = ()
    """What happens when the timecode reaches a time."""
    controls: Controls = Controls()
    """Your own OSC addresses, MQTT topics and DMX channels for the show as a whole."""

    @model_validator(mode="before")
    @classmethod
    def _without_users_own_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if not re.match(USERS_OWN_KEY, key)}

    @property
    def uses_timecode(self) -> bool:
        has_clips = any(clip.timecode for clip in self.clips.values())
        return bool(self.inputs.timecode or self.cues or has_clips)

    @property
    def patched_zones(self) -> dict[str, ZoneSettings]:
        """The zones that a console runs as one fixture."""
        return {
            name: zone
            for name, zone in self.zones.items()
            if isinstance(zone, ZoneSettings) and (zone.sacn or zone.artnet)
        }

    @property
    def own_parts(self) -> dict[str, Part]:
        """The profiles under `parts`, each named after its key."""
        return {name: part.model_copy(update={"name": name}) for name, part in self.parts.items()}
