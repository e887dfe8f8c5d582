"""`pixelgate check`: reports a mapping's mistakes, or prints its patch sheet."""

import csv
import json
import re
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail, warn
from gateway.cli.printing.clips import print_clips, with_clips_examined
from gateway.cli.printing.patch_sheet import print_sheet
from gateway.cli.printing.state_folder import (
    as_it_runs,
    print_events,
    with_state_folder,
)
from gateway.cli.printing.text import Page
from gateway.show.schedule.listing import next_events
from mappings.describing.sheet import (
    BlockEntry,
    PatchSheet,
    block_entry,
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
        print_sheet(sheet, changes)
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
        if not (compiled := plan.segments[segment.name]).patches:
            writer.writerow(names)
        for patch in compiled.patches:  # from the plan, since a very long sheet leaves blocks out
            how = names | {"protocol": patch.protocol, "mode": patch.mode}
            blocks = (block_entry(patch, universe, compiled.size) for universe in patch.universes)
            writer.writerows(how | block.model_dump() for block in blocks)
