"""What `check` says of the schedule, and of the state folder's scenes, clips and changes."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from gateway.cli.common import warn
from gateway.cli.printing.text import Page, table
from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import read_changes
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.show.schedule.listing import NextEvents
from gateway.show.stored.folder import Folder
from gateway.show.stored.items import StoredItems, read_stored_items, with_stored_items
from hardware.problems import Problem
from mappings.plan import Plan


def with_state_folder(plan: Plan) -> Plan:
    """The plan with its saved scenes and stored clips: for a whole venue, those of every node."""
    found = StoredItems()
    for node in [plan.node] if plan.node or not plan.nodes else plan.nodes:
        more = read_stored_items(Folder(plan.state_dir, node))
        scenes, clips = {**more.scenes, **found.scenes}, {**more.clips, **found.clips}
        warnings = (*found.warnings, *more.warnings, *_as_warnings(more.unread))
        found = StoredItems(scenes, clips, warnings)
    return with_stored_items(plan, found)


def print_events(page: Page, upcoming: NextEvents) -> None:
    page.heading(f"Next events, from {_local(upcoming.now)}")
    rows = [[_local(e.at), e.rule, f"{e.action} {e.name or ''}".strip()] for e in upcoming.events]
    page.show(table(("When", "At", "Does"), rows or [["none within a year", "", ""]]))


def _local(moment: str) -> str:
    return datetime.fromisoformat(moment).strftime("%a %Y-%m-%d %H:%M %z")


Found = list[tuple[str | None, ChangeEntry]]
"""Each with its node."""


def as_it_runs(plan: Plan) -> tuple[Plan, Found]:
    """The plan with the changes that this machine's state folder holds, and those changes."""
    found: Found = []
    unread: list[str] = []
    has_nodes = bool(plan.nodes) and not plan.node
    for node in plan.nodes if has_nodes else [plan.node]:
        # A share takes time to make, and most nodes have no changes on this machine.
        file = read_changes(replace(plan, node=node))
        if file.is_damaged:
            warn(f"{file.path}: warning: it is damaged or from a newer release, and has no effect.")
        unread += file.problems
        if not file.state.changes:
            continue
        in_force = amended(plan.share_of(node) if has_nodes else plan, file.state.changes)
        found += ((node, each) for each in entries(in_force))
        if has_nodes:  # a segment that several nodes share cannot be changed, so these fit it too
            in_force = amended(plan, tuple(in_force.holding.values()))
        plan = in_force.plan
    return replace(plan, warnings=(*plan.warnings, *_as_warnings(unread))), found


def _as_warnings(unread: Iterable[str]) -> list[Problem]:
    return [Problem(line, "Set or delete it, or correct the file.", fatal=False) for line in unread]


def print_changes(page: Page, found: Found) -> None:
    for node in dict.fromkeys(node for node, _ in found):
        page.heading(f"Changed by consoles on node {node}" if node else "Changed by consoles")
        rows = (
            [c.target, c.kind, c.was, c.now, c.by, f"no: {c.idle}" if c.idle else "yes"]
            for where, c in found
            if where == node
        )
        page.show(table(("Of", "Setting", "Mapping", "Console", "By", "In effect"), rows))
