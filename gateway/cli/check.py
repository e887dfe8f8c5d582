"""`pixelgate check`: reports a mapping's mistakes, or prints its patch sheet."""

import csv
import json
import re
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail, warn
from gateway.cli.printing.clips import print_clips, with_clips_examined
from gateway.cli.printing.cues import print_cues
from gateway.cli.printing.patch_sheet import print_sheet
from gateway.cli.printing.state_folder import (
    as_it_runs,
    print_events,
    with_state_folder,
)
from gateway.cli.printing.text import Page
from gateway.show.check_report import invalid_report, valid_report
from gateway.show.schedule.listing import next_events
from gateway.show.targets import strips_of
from mappings.describing.patches import BlockEntry, block_entry
from mappings.describing.sheet import PatchSheet, patch_sheet
from mappings.errors import MappingError
from mappings.loader import load
from mappings.plan import Plan, Segment

# Where the decimal mark is a comma, spreadsheets also begin a cell after a semicolon.
_BEFORE_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20])")
_CSV_COLUMNS = ("segment", "strips", "nodes", "protocol", "mode", *BlockEntry.model_fields)
_CHART_COLUMNS = ("channel", "function", "first_level", "last_level", "meaning")
"""Only a mapping with the `effect` mode has these."""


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
        print(json.dumps(valid_report(plan, sheet, changes, upcoming), indent=2))
    elif as_csv:
        _print_csv(sheet, plan)
    else:
        print_sheet(sheet, changes)
        print_clips(Page(), plan, clips)
        print_cues(Page(), plan.mapping)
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
            print(json.dumps(invalid_report(error.problems), indent=2))
        raise


def _print_csv(sheet: PatchSheet, plan: Plan) -> None:
    writer = csv.DictWriter(sys.stdout, _CSV_COLUMNS + _CHART_COLUMNS * bool(sheet.effect_channels))
    writer.writeheader()
    for segment in sheet.segments:
        strips = (each.strip for each in segment.spans)
        writer.writerows(_patch_rows(plan, plan.segments[segment.name], strips))
    for zone in plan.zone_fixtures.values():
        writer.writerows(_patch_rows(plan, zone, strips_of(plan, zone.name)))
    for channel in sheet.effect_channels:
        row = {"mode": "effect", "channel": channel.channel, "function": channel.name}
        bands = [(each.first, each.last, _as_text(each.meaning)) for each in channel.levels]
        for first, last, meaning in bands or [(0, 255, "")]:
            writer.writerow(row | {"first_level": first, "last_level": last, "meaning": meaning})


def _patch_rows(plan: Plan, segment: Segment, strips: Iterable[str]) -> Iterator[dict[str, object]]:
    """The rows come from the plan, since a very long sheet leaves blocks out."""
    strips = dict.fromkeys(strips)
    nodes = dict.fromkeys(plan.mapping.strips[strip].node or "" for strip in strips)
    texts = {"segment": segment.name, "strips": ", ".join(strips), "nodes": ", ".join(nodes)}
    names: dict[str, object] = {column: _as_text(text) for column, text in texts.items()}
    if not segment.patches:
        yield names
    for patch in segment.patches:
        how = names | {"protocol": patch.protocol, "mode": patch.mode}
        for universe in patch.universes:
            yield how | block_entry(patch, universe, segment.size).model_dump()


def _as_text(cell: str) -> str:
    """Keeps a spreadsheet from reading a name as a formula."""
    return _BEFORE_A_FORMULA.sub(r"\1'", cell)
