"""The control channels of the printed patch sheet."""

from gateway.cli.printing.text import Page, span, table
from mappings.addresses import PROTOCOL_TITLES
from mappings.describing.sheet import PatchSheet


def print_controls(page: Page, sheet: PatchSheet) -> None:
    for patch in sheet.controls:
        title = PROTOCOL_TITLES[patch.protocol]
        page.heading(f"Control channels, {title} universe {patch.universe}")
        rows = (
            [
                *(("", "") if levels.first else (channel.address, channel.name)),
                span(levels.first, levels.last),
                levels.meaning,
            ]
            for channel in patch.channels
            for levels in channel.levels
        )
        headers = "Address", "Channel", "Levels", "Meaning"
        page.show(table(headers, rows, figures=["Address", "Levels"]))
