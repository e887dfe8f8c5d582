"""`pixelgate check`: reports a mapping's mistakes, or prints its patch sheet."""

import csv
import json
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail, warn
from gateway.cli.printing.clips import print_clips, with_clips_examined
from gateway.cli.printing.control_channels import print_controls
from gateway.cli.printing.panels_and_zones import print_panels_and_zones, shape_of
from gateway.cli.printing.state_folder import (
    Found,
    as_it_runs,
    print_changes,
    print_events,
    with_state_folder,
)
from gateway.cli.printing.text import Page, count, current, span, table
from gateway.show.schedule.listing import next_events
from mappings.addresses import PROTOCOL_TITLES
from mappings.describing.sheet import (
    BlockEntry,
    PatchSheet,
    SegmentEntry,
    StripEntry,
    SupplyEntry,
    patch_sheet,
    problem_entries,
)
from mappings.errors import MappingError
from mappings.loader import load
from mappings.plan import Plan

# Where the decimal mark is a comma, spreadsheets also begin a cell after a semicolon.
_BEFORE_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20])")
_CSV_COLUMNS = ("segment", "strips", "nodes", "protocol", "mode", *BlockEntry.model_fields)


def check(
    file: Annotated[Path, typer.Argument(help="The mapping to check.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the patch sheet, or the mistakes, as JSON.")
    ] = False,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print the patch as CSV, with a row for each universe.")
    ] = False,
    node: Annotated[
        str | None,
        typer.Option(help="Show only this gateway's strips, and the segments that touch them."),
    ] = None,
) -> None:
    """Find a mapping's mistakes, or print its patch sheet."""
    if as_json and as_csv:
        fail("Choose one of --json and --csv.", EXIT_BAD_INPUT)
    with exit_on_bad_mapping():
        plan, changes = as_it_runs(with_state_folder(_load(file, node, as_json=as_json)))
    plan, clips = with_clips_examined(plan)
    sheet, upcoming = patch_sheet(plan), next_events(plan.mapping, time.time())
    if as_json:
        listed = [each.model_dump() | {"node": where} for where, each in changes]
        more = {"changes": listed, "events": upcoming.model_dump()["events"]}
        print(json.dumps({"valid": True} | sheet.model_dump() | more, indent=2))
    elif as_csv:
        _print_csv(sheet, plan)
    else:
        _print_sheet(sheet, changes)
        print_clips(Page(), plan, clips)
        if plan.mapping.schedule:
            print_events(Page(), upcoming)
    sys.stdout.flush()
    for warning in plan.warnings:
        warn(warning.describe(str(file)))


def _load(file: Path, node: str | None, *, as_json: bool) -> Plan:
    try:
        return load(file) if node is None else load(file).share_of(node)
    except MappingError as error:
        if as_json:
            report: dict[str, object] = {"valid": False}
            for field, fatal in ("problems", True), ("warnings", False):
                entries = problem_entries(each for each in error.problems if each.fatal == fatal)
                report[field] = [entry.model_dump() for entry in entries]
            print(json.dumps(report, indent=2))
        raise


def _print_csv(sheet: PatchSheet, plan: Plan) -> None:
    writer = csv.DictWriter(sys.stdout, _CSV_COLUMNS)
    writer.writeheader()
    for segment in sheet.segments:
        strips = dict.fromkeys(each.strip for each in segment.spans)
        nodes = dict.fromkeys(plan.mapping.strips[strip].node or "" for strip in strips)
        names = {"segment": segment.name, "strips": ", ".join(strips), "nodes": ", ".join(nodes)}
        names = {column: _BEFORE_A_FORMULA.sub(r"\1'", text) for column, text in names.items()}
        rows = [
            names | {"protocol": patch.protocol, "mode": patch.mode} | block.model_dump()
            for patch in segment.patches
            for block in patch.blocks
        ]
        writer.writerows(rows or [names])


def _print_sheet(sheet: PatchSheet, changes: Found) -> None:
    page, pixels = Page(), sum(strip.pixels for strip in sheet.strips)
    title = f"{sheet.name}, node {sheet.node}" if sheet.node else sheet.name
    totals = count(len(sheet.segments), "segment"), count(len(sheet.strips), "strip")
    page.say(f"{title}: {totals[0]} on {totals[1]}, {count(pixels, 'pixel')}", "bold")

    if sheet.segments:
        page.heading("Patch")
        headers = "Segment", "LEDs", "Protocol", "Mode", "Universe", "Addresses", "Pixels"
        rows = (row for segment in sheet.segments for row in _segment_rows(segment))
        page.show(table(headers, rows, figures=headers[4:]))

    print_changes(page, changes)
    print_controls(page, sheet)
    print_panels_and_zones(page, sheet)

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


def _segment_rows(segment: SegmentEntry) -> Iterator[list[str]]:
    """A row for each universe. What would repeat the row above is left blank."""
    leds = ", ".join(f"{s.strip} {span(s.first_pixel, s.last_pixel)}" for s in segment.spans)
    who = [segment.name, f"{leds} {shape_of(segment)}".rstrip()]
    if not segment.patches:
        yield [*who, "none", "", "", "", span(1, segment.pixels)]
    for patch in segment.patches:
        how = [PROTOCOL_TITLES[patch.protocol], patch.mode]
        for block in patch.blocks:
            universe = "bytes" if block.universe is None else str(block.universe)
            addresses = span(block.first_address, block.last_address)
            yield [*who, *how, universe, addresses, span(block.first_pixel, block.last_pixel)]
            who = how = ["", ""]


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
