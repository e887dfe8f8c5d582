"""The printed patch sheet: segments, control channels, panels, zones, strips and supplies."""

from collections.abc import Iterator
from itertools import chain

from gateway.cli.printing.gpio import print_gpio
from gateway.cli.printing.state_folder import Found, print_changes
from gateway.cli.printing.text import Page, count, current, span, table
from mappings.addresses import PROTOCOL_TITLES
from mappings.describing.panels_and_zones import ZoneEntry
from mappings.describing.patches import PatchEntry
from mappings.describing.sheet import PatchSheet, SegmentEntry, StripEntry, SupplyEntry

_MOST_ROWS = 10_000
"""Rich holds a whole table in memory, at several kilobytes a row."""


def print_sheet(sheet: PatchSheet, changes: Found) -> None:
    page, pixels = Page(), sum(strip.pixels for strip in sheet.strips)
    title = f"{sheet.name}, node {sheet.node}" if sheet.node else sheet.name
    totals = count(len(sheet.segments), "segment"), count(len(sheet.strips), "strip")
    page.say(f"{title}: {totals[0]} on {totals[1]}, {count(pixels, 'pixel')}", "bold")

    if sheet.segments:
        page.heading("Patch")
        headers = "Segment", "LEDs", "Protocol", "Mode", "Universe", "Addresses", "Pixels"
        patches = [patch for segment in sheet.segments for patch in segment.patches]
        in_full = sum(map(_universes, patches)) <= _MOST_ROWS
        rows = (row for each in sheet.segments for row in _segment_rows(each, in_full=in_full))
        of_zones = (row for each in sheet.zones for row in _zone_rows(each))
        page.show(table(headers, chain(rows, of_zones), figures=headers[4:]))
        if not in_full:
            page.say("Each patch has one row here. --csv gives a row for each universe.", "dim")

    print_changes(page, changes)
    _print_effect_channels(page, sheet)
    _print_controls(page, sheet)
    print_gpio(page, sheet.gpio)
    _print_panels_and_zones(page, sheet)

    for node in dict.fromkeys(strip.node for strip in sheet.strips):
        page.heading(f"Strips on node {node}" if node else "Strips")
        rows_here = (_strip_row(strip) for strip in sheet.strips if strip.node == node)
        headers = "Strip", "Part", "Bus", "Pixels", "fps", "Worst", "Limit"
        page.show(table(headers, rows_here, figures=headers[3:]))

    if sheet.supplies:
        page.heading("Supplies")
        columns = "Supply", "Strips", "Relay", "Worst", "Limit"
        page.show(table(columns, map(_supply_row, sheet.supplies), figures=columns[3:]))

    page.say()
    page.say(
        "fps is the highest frame rate. Worst is the current with every colour at full.", "dim"
    )
    if any(strip.current_assumed for strip in sheet.strips):
        page.say("~ rests on an assumed figure: `pixelgate parts NAME` says which.", "dim")


def _universes(patch: PatchEntry) -> int:
    return (patch.blocks[-1].universe or 0) - (patch.blocks[0].universe or 0) + 1


def _segment_rows(segment: SegmentEntry, *, in_full: bool) -> Iterator[list[str]]:
    """A row for each universe, or else each patch. What repeats the row above is left blank."""
    leds = ", ".join(f"{s.strip} {span(s.first_pixel, s.last_pixel)}" for s in segment.spans)
    who = [segment.name, f"{leds} {_shape_of(segment)}".rstrip()]
    if not segment.patches:
        yield [*who, "none", "", "", "", span(1, segment.pixels)]
    yield from _patch_rows(who, segment.patches, in_full=in_full)


def _zone_rows(zone: ZoneEntry) -> Iterator[list[str]]:
    who = [zone.name, f"zone of {count(len(zone.segments), 'segment')}"]
    return _patch_rows(who, zone.patches, in_full=True)


def _patch_rows(who: list[str], patches: list[PatchEntry], *, in_full: bool) -> Iterator[list[str]]:
    for patch in patches:
        how = [PROTOCOL_TITLES[patch.protocol], patch.mode]
        if not in_full and len(patch.blocks) > 1:
            universes = f"{patch.blocks[0].universe}-{patch.blocks[-1].universe}"
            yield [*who, *how, universes, "", span(1, patch.blocks[-1].last_pixel)]
            who = ["", ""]
            continue
        for block in patch.blocks:
            universe = "bytes" if block.universe is None else str(block.universe)
            addresses = span(block.first_address, block.last_address)
            yield [*who, *how, universe, addresses, span(block.first_pixel, block.last_pixel)]
            who = how = ["", ""]


def _shape_of(segment: SegmentEntry) -> str:
    """A matrix's size, panels and holes, to follow the segment's LEDs in its row."""
    facts = [
        f"as {segment.width}x{segment.height}" if segment.height > 1 or segment.holes else "",
        count(len(segment.panels), "panel") if segment.panels else "",
        "by map" if segment.mapped else "",
        count(segment.holes, "hole") if segment.holes else "",
    ]
    return ", ".join(filter(None, facts))


def _print_effect_channels(page: Page, sheet: PatchSheet) -> None:
    rows: list[list[object]] = []
    for channel in sheet.effect_channels:
        bands = [(span(each.first, each.last), each.meaning) for each in channel.levels]
        for at, band in enumerate(bands or [(span(0, 255), "")]):
            rows.append([*(("", "") if at else (channel.channel, channel.name)), *band])
    if rows:
        page.heading("Channels of the effect mode")
        headers = "Channel", "Function", "Levels", "Meaning"
        page.show(table(headers, rows, figures=["Channel", "Levels"]))


def _print_controls(page: Page, sheet: PatchSheet) -> None:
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


def _print_panels_and_zones(page: Page, sheet: PatchSheet) -> None:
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


def _strip_row(strip: StripEntry) -> list[object]:
    return [
        strip.name,
        strip.part,
        strip.bus,
        strip.pixels,
        f"{strip.highest_fps:g}",
        *_current_cells(strip),
    ]


def _supply_row(supply: SupplyEntry) -> list[str]:
    relay = "none" if supply.relay_gpio is None else f"GPIO {supply.relay_gpio}"
    return [supply.name, ", ".join(supply.strips), relay, *_current_cells(supply)]


def _current_cells(entry: StripEntry | SupplyEntry) -> tuple[str, str]:
    worst = ("~" if entry.current_assumed else "") + current(entry.worst_case_ma)
    return worst, current(entry.max_current_ma) if entry.max_current_ma else "none"
