"""What `check` finds beyond the mapping's text: in the state folder, and in the clips' files."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gateway.show.clips.info import ClipInfo, examine
from gateway.show.clips.inspection import clip_files, clip_warnings
from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import read_changes
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.show.schedule.listing import NextEvents
from gateway.show.stored.folder import Folder
from gateway.show.stored.items import StoredItems, read_stored_items, with_stored_items
from hardware.problems import Problem
from mappings.describing.sheet import PatchSheet, problem_entries
from mappings.model.cues import in_order
from mappings.plan import Plan

Found = list[tuple[str | None, ChangeEntry]]
"""Consoles' changes, each with its node."""


def with_state_folder(plan: Plan) -> Plan:
    """The plan with its saved scenes and stored clips: for a whole venue, those of every node."""
    found = StoredItems()
    for node in [plan.node] if plan.node or not plan.nodes else plan.nodes:
        more = read_stored_items(Folder(plan.state_dir, node))
        scenes, clips = {**more.scenes, **found.scenes}, {**more.clips, **found.clips}
        warnings = (*found.warnings, *more.warnings, *_as_warnings(more.unread))
        found = StoredItems(scenes, clips, warnings)
    return with_stored_items(plan, found)


def with_consoles_changes(plan: Plan, on_damage: Callable[[Path], object]) -> tuple[Plan, Found]:
    """The plan with the changes that this machine's state folder holds, and those changes."""
    found: Found = []
    unread: list[str] = []
    has_nodes = bool(plan.nodes) and not plan.node
    for node in plan.nodes if has_nodes else [plan.node]:
        # A share takes time to make, and most nodes have no changes on this machine.
        file = read_changes(replace(plan, node=node))
        if file.is_damaged:
            on_damage(file.path)
        unread += file.problems
        if not file.state.changes:
            continue
        in_force = amended(plan.share_of(node) if has_nodes else plan, file.state.changes)
        found += ((node, each) for each in entries(in_force))
        if has_nodes:  # a segment that several nodes share cannot be changed, so these fit it too
            in_force = amended(plan, tuple(in_force.holding.values()))
        plan = in_force.plan
    return replace(plan, warnings=(*plan.warnings, *_as_warnings(unread))), found


def examine_clips(plan: Plan, unpacked_bytes: int) -> tuple[Plan, dict[Path, ClipInfo]]:
    """The plan with warnings about its clips added, and what each file holds."""
    info = {path: examine(path, None, unpacked_bytes) for path in set(clip_files(plan).values())}
    return replace(plan, warnings=(*plan.warnings, *clip_warnings(plan, info))), info


def valid_report(
    plan: Plan, sheet: PatchSheet, changes: Found, upcoming: NextEvents
) -> dict[str, Any]:
    """What `check --json` says of a mapping that can run."""
    listed = [each.model_dump() | {"node": where} for where, each in changes]
    cues = [{"at": str(cue.at), "does": cue.does} for cue in in_order(plan.mapping.cues)]
    more = {"changes": listed, "events": upcoming.model_dump()["events"], "cues": cues}
    return {"valid": True} | sheet.model_dump() | more


def invalid_report(problems: Sequence[Problem]) -> dict[str, Any]:
    """What `check --json` says of a mapping that cannot."""
    report: dict[str, Any] = {"valid": False}
    for field, fatal in ("problems", True), ("warnings", False):
        found = problem_entries(each for each in problems if each.fatal == fatal)
        report[field] = [entry.model_dump() for entry in found]
    return report


def _as_warnings(unread: Iterable[str]) -> list[Problem]:
    return [Problem(line, "Set or delete it, or correct the file.", fatal=False) for line in unread]
