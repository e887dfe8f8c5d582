"""What `check` says of the changes that consoles have made."""

from dataclasses import replace

from gateway.cli.common import warn
from gateway.cli.text import Page, table
from gateway.show.repatch.changes import read_changes
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.show.repatch.overlay import overlay
from mappings.plan import Plan

Found = list[tuple[str | None, ChangeEntry]]
"""Each with its node."""


def as_it_runs(plan: Plan) -> tuple[Plan, Found]:
    """The plan with the changes that this machine's state folder holds, and those changes."""
    found: Found = []
    has_nodes = bool(plan.nodes) and not plan.node
    for node in plan.nodes if has_nodes else [plan.node]:
        # A share takes time to make, and most nodes have no changes on this machine.
        file = read_changes(replace(plan, node=node))
        if file.is_damaged:
            warn(f"{file.path}: warning: it is damaged or from a newer release, and has no effect.")
        if not file.state.changes:
            continue
        laid = overlay(plan.share_of(node) if has_nodes else plan, file.state.changes)
        found += ((node, each) for each in entries(laid))
        if has_nodes:  # a segment that several nodes share cannot be changed, so these fit it too
            laid = overlay(plan, tuple(laid.holding.values()))
        plan = laid.plan
    return plan, found


def print_changes(page: Page, found: Found) -> None:
    for node in dict.fromkeys(node for node, _ in found):
        page.heading(f"Changed by consoles on node {node}" if node else "Changed by consoles")
        rows = (
            [c.target, c.kind, c.was, c.now, c.by, f"no: {c.idle}" if c.idle else "yes"]
            for where, c in found
            if where == node
        )
        page.show(table(("Of", "Setting", "Mapping", "Console", "By", "In effect"), rows))
