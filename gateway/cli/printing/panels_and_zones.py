"""The panels and the zones of the printed patch sheet."""

from collections.abc import Iterator

from gateway.cli.printing.text import Page, count, span, table
from mappings.describing.rigging import ZoneEntry
from mappings.describing.sheet import PatchSheet, SegmentEntry


def shape_of(segment: SegmentEntry) -> str:
    """A matrix's size, panels and holes, to follow the segment's LEDs in its row."""
    facts = [
        f"as {segment.width}x{segment.height}" if segment.height > 1 or segment.holes else "",
        count(len(segment.panels), "panel") if segment.panels else "",
        "by map" if segment.mapped else "",
        count(segment.holes, "hole") if segment.holes else "",
    ]
    return ", ".join(filter(None, facts))


def print_panels_and_zones(page: Page, sheet: PatchSheet) -> None:
    if panels := list(_panel_rows(sheet)):
        page.heading("Panels, as they hang")
        headers = "Segment", "Panel", "Wire", "x", "y", "Size", "Turned", "Starts", "Runs in"
        page.show(table(headers, panels, figures=headers[1:7]))
    if sheet.zones:
        page.heading("Zones")
        rows = ([zone.name, len(zone.segments), _members(zone)] for zone in sheet.zones)
        page.show(table(("Zone", "Segments", "Members"), rows, figures=["Segments"]))


def _panel_rows(sheet: PatchSheet) -> Iterator[list[object]]:
    """A row for each panel. Copies of a segment are all alike, so only one is listed."""
    for name, segment in {each.copy_of or each.name: each for each in sheet.segments}.items():
        for number, panel in enumerate(segment.panels, 1):
            yield [
                name if number == 1 else "",
                number,
                span(panel.first_pixel, panel.last_pixel),
                panel.x,
                panel.y,
                f"{panel.width}x{panel.height}",
                f"{panel.rotate}°" if panel.rotate else "no",
                panel.start,
                f"{panel.direction}, serpentine" if panel.serpentine else panel.direction,
            ]


def _members(zone: ZoneEntry) -> str:
    if zone.repeat and zone.repeat > 1:
        return f"{zone.members[0]} to {zone.members[-1]}, by repeat"
    return ", ".join(zone.members)
