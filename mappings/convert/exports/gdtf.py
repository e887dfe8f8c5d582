"""GDTF 1.2: a fixture type for each kind of segment."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from mappings.convert.exports.files import Files, add, as_xml, as_zip, identity
from mappings.convert.exports.rig import MAKER, Fixture, Kind, Rig
from mappings.describing.charts import Channel, Role

_MAX_BREAKS = 255
_BODY = "Body"
_NOT_IN_A_NAME = re.compile(r"[!$&,.?\[\\\]^{|}~]")


@dataclass(frozen=True)
class _Attribute:
    name: str
    pretty: str
    feature: str
    unit: str = "None"
    main: str | None = None
    cie: str | None = None
    """A colour's x, y and Y."""


def _colour(letters: str, pretty: str, cie: str) -> _Attribute:
    return _Attribute(f"ColorAdd_{letters}", pretty, "Color.RGB", "ColorComponent", cie=cie)


_ATTRIBUTES: dict[Role, _Attribute] = {
    "dimmer": _Attribute("Dimmer", "Dim", "Dimmer.Dimmer"),
    "red": _colour("R", "R", "0.64,0.33,21.3"),
    "green": _colour("G", "G", "0.3,0.6,71.5"),
    "blue": _colour("B", "B", "0.15,0.06,7.2"),
    "white": _colour("W", "White", "0.313,0.329,100.0"),
    "cool_white": _colour("CW", "CW", "0.306,0.329,97.9"),
    "warm_white": _colour("WW", "WW", "0.319,0.340,99.3"),
    "strobe": _Attribute("Shutter1", "Sh1", "Beam.Beam"),
    "effect": _Attribute("Effects1", "FX1", "Beam.Beam"),
    "speed": _Attribute("Effects1Rate", "FX1 Rate", "Beam.Beam", "Frequency"),
}
"""As in Annex B of the standard."""
_FLASHING = _Attribute("Shutter1Strobe", "Strobe1", "Beam.Beam", "Frequency", main="Shutter1")


def write(rig: Rig) -> Files:
    return fixture_types(rig, rig.fixtures)


def fixture_types(rig: Rig, fixtures: list[Fixture]) -> Files:
    for fixture in fixtures:
        if (count := len(fixture.starts)) > _MAX_BREAKS:
            cause = f'"{fixture.name}" takes {count} universes, and GDTF allows {_MAX_BREAKS}'
            rig.refuse(fixture.key, cause, "Divide it into shorter segments.")
    kinds = dict.fromkeys(each.kind for each in fixtures if len(each.starts) <= _MAX_BREAKS)
    usual_m = (rig.options.pitch_mm / 1000,) * 2
    return {
        file_name(kind): as_zip(
            {"description.xml": as_xml(_description(kind, kind.pitch_m or usual_m))}
        )
        for kind in kinds
    }


def file_name(kind: Kind) -> str:
    return f"{MAKER}@{kind.model}.gdtf"


def _description(kind: Kind, pitch_m: tuple[float, float]) -> Element:
    root = Element("GDTF", DataVersion="1.2")
    fixture_type = add(
        root,
        "FixtureType",
        Name=kind.model,
        ShortName=kind.chart.name,
        LongName=f"{MAKER} {kind.model}",
        Manufacturer=MAKER,
        Description=f"Mode {kind.chart.name}. Pixels count row by row from the top left.",
        FixtureTypeID=identity("fixture type", kind.model),
    )
    _define_attributes(add(fixture_type, "AttributeDefinitions"), kind)
    models = add(fixture_type, "Models")
    for name, across, down in (_BODY, kind.width or 1, kind.height), ("Pixel", 0.5, 0.5):
        size = {"Length": f"{across * pitch_m[0]:.6f}", "Width": f"{down * pitch_m[1]:.6f}"}
        add(models, "Model", Name=name, **size, Height="0.002", PrimitiveType="Cube")
    templates = _lay_out(add(fixture_type, "Geometries"), kind, pitch_m)

    mode = add(add(fixture_type, "DMXModes"), "DMXMode", Name=kind.chart.name, Geometry=_BODY)
    channels = add(mode, "DMXChannels")
    _add_channels(channels, kind.chart.header, _BODY, 1)
    for template, dmx_break in templates.items():
        _add_channels(channels, kind.chart.pixel, template, dmx_break)
    return root


def _attribute(channel: Channel) -> _Attribute:
    own = _Attribute(re.sub(r"\W", "", channel.name.title()), channel.name, "Control.Control")
    return _ATTRIBUTES.get(channel.role, own)


def _define_attributes(definitions: Element, kind: Kind) -> None:
    channels = kind.chart.header + kind.chart.pixel
    used = [_attribute(channel) for channel in channels]
    if any(band.hz for channel in channels for band in channel.bands):
        used.append(_FLASHING)
    add(add(definitions, "ActivationGroups"), "ActivationGroup", Name="ColorRGB")
    groups, attributes = add(definitions, "FeatureGroups"), add(definitions, "Attributes")
    for feature in dict.fromkeys(each.feature for each in used):
        group, name = feature.split(".")
        add(add(groups, "FeatureGroup", Name=group, Pretty=group), "Feature", Name=name)
    for each in used:
        add(
            attributes,
            "Attribute",
            Name=each.name,
            Pretty=each.pretty,
            ActivationGroup="ColorRGB" if each.feature == "Color.RGB" else None,
            Feature=each.feature,
            MainAttribute=each.main,
            PhysicalUnit=each.unit,
            Color=each.cie,
        )


def _lay_out(geometries: Element, kind: Kind, pitch_m: tuple[float, float]) -> dict[str, int]:
    """Adds the pixels' geometries, and returns the templates that they refer to, with their breaks.

    Each break has its own, because readers lose breaks that a channel leaves to "Overwrite".
    """
    body = add(geometries, "Geometry", Name=_BODY, Model=_BODY)
    holes, templates = set(kind.holes), {}
    for pixel, dmx_break, offset in _addresses(kind):
        template = f"{'Hole' if pixel in holes else 'Beam'}{dmx_break}"
        if template not in templates:
            templates[template] = dmx_break
            if pixel in holes:
                add(geometries, "Geometry", Name=template)
            else:
                _add_beam(geometries, template, min(pitch_m))
        # Beams shine along -Z. Seen from there, with X to the right, Y points down.
        row, column = divmod(pixel, kind.width)
        x = (column - (kind.width - 1) / 2) * pitch_m[0]
        y = (row - (kind.height - 1) / 2) * pitch_m[1]
        position = f"{{1,0,0,{x:.6f}}}{{0,1,0,{y:.6f}}}{{0,0,1,-0.002}}{{0,0,0,1}}"
        name = f"Pixel {pixel + 1}"
        reference = add(body, "GeometryReference", Name=name, Geometry=template, Position=position)
        if kind.chart.pixel:
            add(reference, "Break", DMXBreak=dmx_break, DMXOffset=offset)
    return templates


def _addresses(kind: Kind) -> Iterator[tuple[int, int, int]]:
    """Each pixel with its break and its offset there. Both of those count from 1."""
    runs = kind.pixels_by_break() if kind.chart.pixel else [range(kind.size)]
    for dmx_break, pixels in enumerate(runs, 1):
        first = 1 + (kind.chart.header_slots if dmx_break == 1 else 0)
        for at, pixel in enumerate(pixels):
            yield pixel, dmx_break, first + at * kind.chart.pixel_slots


def _add_beam(geometries: Element, name: str, pitch_m: float) -> None:
    """Adds a beam with nominal figures. GDTF's defaults would make it a 1 kW discharge lamp."""
    add(
        geometries,
        "Beam",
        Name=name,
        Model="Pixel",
        LampType="LED",
        PowerConsumption=0.3,
        LuminousFlux=10,
        BeamAngle=120,
        FieldAngle=120,
        BeamRadius=f"{pitch_m / 4:.6f}",
        BeamType="Glow",
    )


def _add_channels(
    parent: Element, channels: tuple[Channel, ...], geometry: str, dmx_break: int
) -> None:
    offset = 1
    for channel in channels:
        attribute = _attribute(channel)
        gives_light = attribute.feature in ("Dimmer.Dimmer", "Color.RGB")
        element = add(
            parent,
            "DMXChannel",
            DMXBreak=dmx_break,
            Offset=",".join(str(offset + at) for at in range(channel.slots)),
            Highlight="255/1" if gives_light else "None",
            Geometry=geometry,
            InitialFunction=f"{geometry}_{attribute.name}.{attribute.name}.{attribute.name}",
        )
        logical = add(
            element,
            "LogicalChannel",
            Attribute=attribute.name,
            Snap="Yes" if channel.role in ("effect", "choice", "option") else "No",
            Master="Grand" if channel.role == "dimmer" else "None",
        )
        _add_functions(logical, channel, attribute)
        offset += channel.slots


def _add_functions(logical: Element, channel: Channel, attribute: _Attribute) -> None:
    def begin(of: _Attribute, first: int, default: int, ends: tuple[float, float]) -> Element:
        levels = {"DMXFrom": f"{first}/1", "Default": f"{default}/1"}
        physical = {"PhysicalFrom": ends[0], "PhysicalTo": ends[1]}
        return add(
            logical, "ChannelFunction", Name=of.name, Attribute=of.name, **levels, **physical
        )

    # A shutter at 1 is open.
    function = begin(attribute, 0, channel.default, (1, 1) if channel.role == "strobe" else (0, 1))
    labels: set[str] = set()
    for band in channel.bands:
        if band.hz:
            function = begin(_FLASHING, band.first, band.first, band.hz)
        label = _NOT_IN_A_NAME.sub("_", band.label)
        labels.add(label := f"{label} {band.first}" if label in labels else label)
        add(function, "ChannelSet", Name=label, DMXFrom=f"{band.first}/1")
