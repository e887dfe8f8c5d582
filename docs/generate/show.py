"""What consoles and clients can set: looks, effects, addresses, topics and channel charts."""

from collections.abc import Iterator

from docs.generate.markdown import codes, table
from docs.generate.schemas import MOST_CHOICES, default
from mappings.describing.charts import CHARTS, Band, Channel, Chart
from mappings.model.commands import COMMANDS, SHOW_CONTROLS, SHOW_VALUES
from mappings.model.properties import BESIDE_THE_LIGHT, PROPERTIES, Properties, Property
from mappings.model.values import COLOR, Value

_SLOTS = 512
_MOST_IN_A_CELL = 8


def properties() -> str:
    first = Properties.model_json_schema()["properties"]
    rows = (
        (f"`{name}`", "" if each.value is COLOR else default(first[name]), each.description)
        for name, each in PROPERTIES.items()
    )
    return table(("Property", "At first", "Meaning"), rows)


def addresses() -> str:
    rows = (
        (f"`/{stem}`", _takes(value, full=1) if value else "None", about)
        for stem, value, about in _controls("segment/NAME", PROPERTIES, "")
    )
    return table(("Address", "Arguments", "Purpose"), rows)


def topics() -> str:
    rows = (
        (f"`{stem}`", _takes(value, full=100) if value else "`ON`", about)
        for stem, value, about in _controls("SEGMENT", BESIDE_THE_LIGHT, "show/")
    )
    return table(("Stem", "Payload", "Purpose"), rows)


def modes() -> str:
    rows = (
        (f"`{name}`", _summary(chart), _names(chart.pixel), _pixels_in_a_universe(chart))
        for name, chart in CHARTS.items()
    )
    return table(("`mode`", "Channels", "Then, for each pixel", "Pixels in a universe"), rows)


def charts() -> str:
    """A table for each mode whose channels have ranges of levels."""
    return "\n\n".join(
        table((f"`{name}` channel", "Function", "Levels"), _channel_rows(chart))
        for name, chart in CHARTS.items()
        if any(channel.bands for channel in chart.header)
    )


def _controls(
    segment: str, offered: dict[str, Property], show: str
) -> Iterator[tuple[str, Value | None, str]]:
    """The path, the value and the purpose of some properties, and of the commands' controls."""
    for name, each in offered.items():
        yield f"{segment}/{name}", each.value, f"Set the look's [`{name}`](looks.md)"
    for verb in SHOW_CONTROLS:
        yield f"{show}{verb}", SHOW_VALUES.get(verb), COMMANDS[verb].summary()


def _takes(value: Value, full: int) -> str:
    match value.kind:
        case "switch":
            return "`ON`, `OFF` or `TOGGLE`; or 1 or 0"
        case "color":
            return 'Three or four numbers 0-1, a name, or `"#rrggbb"`'
        case "text":
            return "A text"
        case "choice" if len(value.choices) > MOST_CHOICES:
            return "A name from the [gallery](effects.md), or one of the mapping's own"
        case "choice":
            return codes(value.choices)
        case "level":
            return f"0-{full}"
    return "{:g}-{:g}".format(*value.ends)


def _names(channels: tuple[Channel, ...]) -> str:
    names = (
        f"{each.name}, {each.name} fine" if each.slots == 2 else each.name for each in channels
    )
    return ", ".join(names).lower()


def _summary(chart: Chart) -> str:
    is_long = chart.header_slots > _MOST_IN_A_CELL
    return f"{chart.header_slots}, as below" if is_long else _names(chart.header)


def _pixels_in_a_universe(chart: Chart) -> str:
    if not chart.pixel:
        return "any number"
    first, later = ((_SLOTS - taken) // chart.pixel_slots for taken in (chart.header_slots, 0))
    return f"{first}" if first == later else f"{first}, then {later}"


def _channel_rows(chart: Chart) -> Iterator[tuple[str, str, str]]:
    address = 1
    for channel in chart.header:
        addresses = ", ".join(map(str, range(address, address + channel.slots)))
        levels = ", ".join(map(_band, channel.bands)) or f"0-{256**channel.slots - 1}"
        yield addresses, _names((channel,)).capitalize(), levels
        address += channel.slots


def _band(band: Band) -> str:
    levels = f"{band.first}" if band.first == band.last else f"{band.first}-{band.last}"
    rate = " from {:g} to {:g} Hz".format(*band.hz) if band.hz else ""
    return f"{levels} {band.label.lower()}{rate}"
