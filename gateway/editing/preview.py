"""What a text would do as the mapping. Everything here blocks, and changes nothing."""

import time
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from gateway.editing.changes import diff, loosened_limits, restarted_strips, sentences
from gateway.editing.editor import Editor
from gateway.editing.errors import EditError
from gateway.editing.proposal import Proposal, settings_of
from gateway.show.check_report import (
    Found,
    examine_clips,
    invalid_report,
    valid_report,
    with_consoles_changes,
    with_state_folder,
)
from gateway.show.schedule.listing import next_events
from mappings.describing.sheet import ProblemEntry, patch_sheet, problem_entries
from mappings.plan import Plan

_UNPACKED_BYTES = 16 << 20
"""How much of each clip is checked. A text is checked as it is typed."""


class Refusal(BaseModel):
    """Why saving would be refused."""

    status: int
    """The status that the answer would have."""
    error: str
    problems: list[ProblemEntry]
    """The causes that have a place in the text."""


class EditPreview(BaseModel):
    """What saving a text would do."""

    etag: str
    """That of the file which the text was compared with."""
    diff: str
    """From the file to the text, as a unified diff."""
    changes: list[str] = []
    """From what runs to the text, in sentences."""
    limits: list[str] = []
    """The current limits that it raises or removes, in sentences."""
    restarts: list[str] = []
    """The strips that would blink."""
    other_nodes: list[str] = []
    """The gateways that share the mapping, and would not get the change."""
    warnings: list[ProblemEntry] = []
    refusal: Refusal | None = None
    """Null promises no more than `check` does: a device or a port may yet refuse."""


def check_report(editor: Editor, sent: bytes) -> dict[str, Any]:
    """What `check --json` says of a text. What an edit may not do counts as a mistake."""
    judge = editor.judge()
    try:
        plan, changes = _as_it_would_run(editor, judge.proposal(judge.old.edited(sent)))
    except EditError as error:
        return invalid_report(error.problems)
    return valid_report(plan, patch_sheet(plan), changes, next_events(plan.mapping, time.time()))


def preview(editor: Editor, sent: bytes) -> EditPreview:
    judge = editor.judge()
    running, new = judge.running, judge.old.edited(sent)
    told = EditPreview(etag=judge.old.etag, diff=diff(judge.old, new, running.path))
    try:
        proposal = judge.proposal(new)
        told.changes = sentences(settings_of(running.source) or {}, proposal.settings)
        told.other_nodes = editor.other_nodes(proposal)
        warnings, share = _as_it_would_run(editor, proposal)[0].warnings, editor.share(proposal)
        # Of those that depend on the machine, the share has the ones that hold on this one.
        told.warnings = problem_entries(w for w in warnings if not w.only_if or w in share.warnings)
        told.limits = list(loosened_limits(running, share))
        told.restarts = restarted_strips(running, share)
        if editor.store.folder(running) != editor.store.folder(share):
            told.changes.append(
                "The new name has a state folder of its own. Saved scenes and stored clips stay "
                "with the old name."
            )
        editor.require_savable(fork=True)
    except EditError as error:
        problems = problem_entries(each for each in error.problems if each.fatal)
        told.refusal = Refusal(status=error.status, error=str(error), problems=problems)
    return told


def _as_it_would_run(editor: Editor, proposal: Proposal) -> tuple[Plan, Found]:
    venue = proposal.venue
    mapping = venue.mapping.model_copy(update={"state_dir": editor.store.folder(venue).absolute()})
    plan = with_state_folder(replace(venue, mapping=mapping))
    plan, changes = with_consoles_changes(plan, on_damage=lambda _: None)
    return examine_clips(plan, _UNPACKED_BYTES)[0], changes
