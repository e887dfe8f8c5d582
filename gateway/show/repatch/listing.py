"""Consoles' changes as the operator reads them, in `check`, the status and the dashboard."""

from pydantic import ConfigDict

from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.repatch.changes import Kind
from hardware.problems import printable
from hardware.values.described import Described


class ChangeEntry(Described):
    """Something that a console has changed by RDM or ArtAddress."""

    model_config = ConfigDict(frozen=True)

    id: str
    """Names it for undoing."""
    kind: Kind
    target: str
    """A segment's name. For `merge`, a universe. Empty for the node's names."""
    was: str
    """What the mapping said when the change was made."""
    now: str
    by: str
    """The console's address."""
    idle: str | None
    """Why it has no effect, or null while it holds."""


def entries(amended: AmendedPlan) -> list[ChangeEntry]:
    return [
        ChangeEntry(
            id=each.id,
            kind=each.kind,
            target=printable(each.target),
            was=printable(str(each.was)),
            now=printable(str(each.now)),
            by=printable(each.by),
            idle=(why := amended.idle.get(each.subject)) and printable(why),
        )
        for each in amended.changes
    ]
