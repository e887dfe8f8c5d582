"""What `check` says of the state folder's scenes and clips, and of the schedule."""

from datetime import datetime

from gateway.cli.text import Page, table
from gateway.show.archive.additions import Additions, read_additions, with_additions
from gateway.show.archive.folder import Folder
from gateway.show.schedule.listing import NextEvents
from mappings.plan import Plan


def with_state_folder(plan: Plan) -> Plan:
    """For a whole venue, with what any of its nodes has stored on this machine."""
    found = Additions()
    for node in [plan.node] if plan.node or not plan.nodes else plan.nodes:
        more = read_additions(Folder(plan.state_dir, node))
        scenes, clips = {**more.scenes, **found.scenes}, {**more.clips, **found.clips}
        found = Additions(scenes, clips, found.warnings + more.warnings)
    return with_additions(plan, found)


def print_events(page: Page, upcoming: NextEvents) -> None:
    page.heading(f"Next events, from {_local(upcoming.now)}")
    rows = [[_local(e.at), e.rule, f"{e.action} {e.name or ''}".strip()] for e in upcoming.events]
    page.show(table(("When", "At", "Does"), rows or [["none within a year", "", ""]]))


def _local(moment: str) -> str:
    return datetime.fromisoformat(moment).strftime("%a %Y-%m-%d %H:%M %z")
