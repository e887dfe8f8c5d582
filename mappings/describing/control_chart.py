"""The control channels' chart, for the patch sheet and the exports."""

from collections.abc import Sequence

from mappings.describing.charts import Band, Channel, Chart
from mappings.describing.entry import Entry
from mappings.model.bindings import Controls
from mappings.model.control_channels import SOURCE_LEVELS, STOP_LEVEL, DmxProtocol

_FULL = 255
_NOTHING = Band(0, 0, "No change")


class LevelsEntry(Entry):
    """A range of a control channel's levels, and what it means."""

    first: int
    last: int
    meaning: str


class ControlChannelEntry(Entry):
    """One control channel, with its DMX address."""

    name: str
    address: int
    levels: list[LevelsEntry]


class ControlsEntry(Entry):
    """The control channels in one protocol."""

    protocol: DmxProtocol
    universe: int
    channels: list[ControlChannelEntry]


def control_chart(controls: Controls) -> Chart:
    """The chart of the four control channels.

    The master is no dimmer, or a console's own blackout and clear would move it.
    """
    sources = (Band(at[0], at[-1], name.capitalize()) for name, at in SOURCE_LEVELS.items())
    master = Band(0, 0, "Dark once it has been raised"), Band(1, _FULL, "Level")
    stop = Band(STOP_LEVEL, STOP_LEVEL, "Stop")
    bands = {
        "Master": master,
        "Scene": _one_each(controls.scenes or (), _FULL),
        "Play": (*_one_each(controls.play or (), STOP_LEVEL - 1), stop),
        "Source": (_NOTHING, *sources),
    }
    return Chart(
        "controls",
        tuple(
            Channel(name, "level" if name == "Master" else "choice", bands=each)
            for name, each in bands.items()
        ),
    )


def controls_entries(controls: Controls) -> list[ControlsEntry]:
    return [
        ControlsEntry(
            protocol=protocol,
            universe=patch.universe,
            channels=[
                _channel_entry(channel, address)
                for address, channel in enumerate(control_chart(controls).header, patch.address)
            ],
        )
        for protocol, patch in controls.patches.items()
    ]


def _channel_entry(channel: Channel, address: int) -> ControlChannelEntry:
    levels = [LevelsEntry(first=b.first, last=b.last, meaning=b.label) for b in channel.bands]
    return ControlChannelEntry(name=channel.name, address=address, levels=levels)


def _one_each(names: Sequence[str], last: int) -> tuple[Band, ...]:
    named = (Band(level, level, name) for level, name in enumerate(names, 1))
    rest = [Band(len(names) + 1, last, "Unused")] if len(names) < last else []
    return _NOTHING, *named, *rest
