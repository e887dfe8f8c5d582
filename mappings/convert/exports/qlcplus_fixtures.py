"""QLC+'s fixture definitions. Each fits one universe, so a long segment needs several."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from mappings.convert.exports.files import add, add_texts, as_xml
from mappings.convert.exports.rig import MAKER, Kind
from mappings.describing.charts import Band, Channel, Role

_PRESETS: dict[Role, str] = {
    "dimmer": "IntensityMasterDimmer",
    "red": "IntensityRed",
    "green": "IntensityGreen",
    "blue": "IntensityBlue",
    # QLC+ knows one white. The channels' names tell them apart.
    "white": "IntensityWhite",
    "cool_white": "IntensityWhite",
    "warm_white": "IntensityWhite",
}
_GROUPS: dict[Role, str] = {
    "strobe": "Shutter",
    "effect": "Effect",
    "speed": "Speed",
    "choice": "Maintenance",
    "level": "Maintenance",
    "option": "Effect",
    "amount": "Effect",
}


def pieces(kind: Kind) -> list[Kind]:
    """Splits a kind into one for each universe. The workspace's groups keep its shape and holes."""
    if not kind.chart.pixel:
        return [Kind(kind.chart, min(kind.width, 1))]
    if len(kind.breaks) == 1:
        return [replace(kind, holes=())]
    later = kind.chart
    if later.header:
        later = replace(later, name=f"{later.name}-continued", header=())
    return [
        Kind(later if at else kind.chart, count, breaks=(count,))
        for at, count in enumerate(kind.breaks)
    ]


def slots_of(piece: Kind) -> int:
    return piece.chart.header_slots + piece.breaks[0] * piece.chart.pixel_slots


def file_name(piece: Kind) -> str:
    """The name under which QLC+ looks for a definition beside the workspace."""
    return f"{MAKER}-{piece.model}.qxf"


def document(tag: str) -> Element:
    root = Element(tag, xmlns=f"http://www.qlcplus.org/{tag}")
    add_texts(add(root, "Creator"), Name="Q Light Controller Plus", Version="4.12.6", Author=MAKER)
    return root


def definition(piece: Kind, pitch_mm: float) -> bytes:
    root, chart = document("FixtureDefinition"), piece.chart
    sort = "LED Bar (Pixels)" if chart.pixel else "Color Changer" if piece.size else "Other"
    add_texts(root, Manufacturer=MAKER, Model=piece.model, Type=sort)
    names = [name for channel in chart.header for name in _define(root, channel, channel.name)]
    heads = [] if chart.pixel or not piece.size else [range(len(names))]
    for pixel in range(1, piece.breaks[0] + 1):
        heads.append(range(len(names), len(names) + chart.pixel_slots))
        for channel in chart.pixel:
            names += _define(root, channel, f"{channel.name} {pixel}")

    mode = add(root, "Mode", Name=chart.name)
    for number, name in enumerate(names):
        add(mode, "Channel", name, Number=number)
    for numbers in heads:
        head = add(mode, "Head")
        for number in numbers:
            add(head, "Channel", number)
    _add_physical(add(root, "Physical"), piece, pitch_mm)
    return as_xml(root, "<!DOCTYPE FixtureDefinition>")


def _define(root: Element, channel: Channel, name: str) -> list[str]:
    """Adds a channel, and returns the names of its slots.

    Colours rest at 0, since QLC+ could not fade below a default.
    """
    if preset := _PRESETS.get(channel.role):
        slots = [(name, preset), (f"{name} fine", f"{preset}Fine")][: channel.slots]
        for slot_name, slot_preset in slots:
            add(root, "Channel", Name=slot_name, Preset=slot_preset)
        return [slot_name for slot_name, _ in slots]
    element = add(root, "Channel", Name=name, Default=channel.default or None)
    add(element, "Group", _GROUPS[channel.role], Byte=0)
    for band in channel.bands or [Band(0, 255, name)]:
        meaning: dict[str, object] = {"Preset": "ShutterOpen"} if channel.role == "strobe" else {}
        if band.hz:
            meaning = {"Preset": "StrobeFreqRange", "Res1": band.hz[0], "Res2": band.hz[1]}
        add(element, "Capability", band.label, Min=band.first, Max=band.last, **meaning)
    return [name]


def _add_physical(physical: Element, piece: Kind, pitch_mm: float) -> None:
    """Adds nominal physical figures. QLC+'s schema refuses a weight or a size of 0."""
    width_mm, height_mm = (max(round(n * pitch_mm), 1) for n in (piece.width, piece.height))
    add(physical, "Bulb", Type="LED", Lumens=0, ColourTemperature=0)
    add(physical, "Dimensions", Weight=0.1, Width=width_mm, Height=height_mm, Depth=2)
    add(physical, "Lens", Name="Other", DegreesMin=120, DegreesMax=120)
    add(physical, "Focus", Type="Fixed", PanMax=0, TiltMax=0)
    add(physical, "Layout", Width=piece.width or 1, Height=piece.height)
    add(physical, "Technical", PowerConsumption=1, DmxConnector="Other")
