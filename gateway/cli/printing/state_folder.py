"""What `check` says of the schedule, and of the state folder's scenes, clips and changes."""

from datetime import datetime
from pathlib import Path

from gateway.cli.common import warn
from gateway.cli.printing.text import Page, table
from gateway.show.check_report import Found, with_consoles_changes, with_state_folder
from gateway.show.schedule.listing import NextEvents
from mappings.plan import Plan

__all__ = ["Found", "as_it_runs", "print_changes", "print_events", "with_state_folder"]


def print_events(page: Page, upcoming: NextEvents) -> None:
    page.heading(f"Next events, from {_local(upcoming.now)}")
    rows = [[_local(e.at), e.rule, e.does] for e in upcoming.events]
    page.show(table(("When", "At", "Does"), rows or [["none within a year", "", ""]]))


def _local(moment: str) -> str:
    return datetime.fromisoformat(moment).strftime("%a %Y-%m-%d %H:%M %z")


def as_it_runs(plan: Plan) -> tuple[Plan, Found]:
    """The plan with the consoles' changes, and those changes. It warns of a damaged file."""

    def warn_of(path: Path) -> None:
        warn(f"{path}: warning: it is damaged or from a newer release, and has no effect.")

    return with_consoles_changes(plan, warn_of)


def print_changes(page: Page, found: Found) -> None:
    for node in dict.fromkeys(node for node, _ in found):
        page.heading(f"Changed by consoles on node {node}" if node else "Changed by consoles")
        rows = (
            [c.target, c.kind, c.was, c.now, c.by, f"no: {c.idle}" if c.idle else "yes"]
            for where, c in found
            if where == node
        )
        page.show(table(("Of", "Setting", "Mapping", "Console", "By", "In effect"), rows))
