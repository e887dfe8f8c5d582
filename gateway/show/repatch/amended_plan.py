"""Applies the state folder to a plan: consoles' changes, then saved scenes and stored clips.

A change is compiled for its own segment alone. To a console each segment is a fixture, so one that
`follows` another, or is the next copy, must stay where it is.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gateway.show.repatch.changes import (
    Changes,
    ConsoleChange,
    LossChange,
    PatchChange,
    SavedChanges,
    Start,
    Subject,
)
from gateway.show.stored.items import NOTHING_STORED, StoredItems, with_stored_items
from hardware.problems import Problem
from mappings.compiling.control_channels import covered_channels
from mappings.compiling.network import loops
from mappings.compiling.patching import compile_patch
from mappings.compiling.shared_slots import shared_slots
from mappings.errors import UnusableError
from mappings.plan import Patch, Plan, Segment


@dataclass(frozen=True, eq=False)
class AmendedPlan:
    """A plan, before and after the consoles' changes and the stored items are applied."""

    written: Plan
    """As the mapping has it."""
    plan: Plan
    """With the changes that hold, and the stored items."""
    changes: Changes = ()
    holding: Mapping[Subject, ConsoleChange] = field(default_factory=dict)
    idle: Mapping[Subject, str] = field(default_factory=dict)
    """Why each of the others has no effect."""
    stored_items: StoredItems = NOTHING_STORED

    def value(self, subject: Subject) -> Any:
        change = self.holding.get(subject)
        return change.now if change else written_value(self.written, subject)

    def with_values(self, values: Mapping[Subject, object], by: str) -> Changes:
        """A value that the mapping has anyway is no change, and ends an earlier one."""
        fresh = [
            {"kind": subject.kind, "target": subject.target, "was": was, "now": now, "by": by}
            for subject, now in values.items()
            if (was := written_value(self.written, subject)) not in (now, None)
        ]
        kept = (each for each in self.changes if each.subject not in values)
        return (*kept, *SavedChanges.model_validate({"changes": fresh}).changes)

    @property
    def in_the_plan(self) -> set[ConsoleChange]:
        """The changes that need a new plan. Names and merging are looked up where they are used."""
        return {c for c in self.holding.values() if isinstance(c, PatchChange | LossChange)}


Edit = Callable[[AmendedPlan], Changes]
"""Gives the changes that should replace the present ones. It may raise `RefusedError`."""


class RefusedError(ValueError):
    """A console's change that cannot be made. Nothing has changed."""


def amended(
    written: Plan, changes: Changes, stored_items: StoredItems = NOTHING_STORED
) -> AmendedPlan:
    """Applies changes to a plan. It never fails: one that does not fit the mapping is idle."""
    holding: dict[Subject, ConsoleChange] = {}
    idle: dict[Subject, str] = {}
    changed: dict[str, Segment] = {}
    changes = tuple({each.subject: each for each in changes}.values())
    for change in changes:
        try:
            _check_basis(written, change)
            if isinstance(change, PatchChange | LossChange):
                segment = changed.get(change.target) or written.segments[change.target]
                _check_loops(written, segment := _changed(segment, change))
                changed[change.target] = segment
            holding[change.subject] = change
        except RefusedError as error:
            idle[change.subject] = str(error)
    plan = with_stored_items(_with_segments(written, changed) if changed else written, stored_items)
    return AmendedPlan(written, plan, changes, holding, idle, stored_items)


def edited(present: AmendedPlan, edit: Edit) -> AmendedPlan:
    """Applies an edit. Raises `RefusedError` unless every new change holds."""
    result = amended(present.written, edit(present), present.stored_items)
    known = set(present.changes)
    for change in result.changes:
        if change.subject in result.idle and change not in known:
            raise RefusedError(result.idle[change.subject])
    return (
        replace(result, plan=present.plan) if result.in_the_plan == present.in_the_plan else result
    )


def artnet_patch(segment: Segment) -> Patch | None:
    return next((each for each in segment.patches if each.protocol == "artnet"), None)


def patch_from(segment: Segment, start: Start) -> Patch:
    """The Art-Net patch that the segment would have. Raises `RefusedError`."""
    present, key = artnet_patch(segment), ("segments", segment.name, "artnet")
    assert present
    assert segment.settings.artnet
    settings = segment.settings.artnet.model_copy(update=dict(start))
    try:
        return compile_patch(key, "artnet", settings, segment.size, present.priority)
    except UnusableError as error:
        raise RefusedError(error.problem.cause) from None


def written_value(plan: Plan, subject: Subject) -> object:
    """What the mapping says of a subject, or None if it has no such thing."""
    kind, target = subject
    if kind == "short_name":
        return plan.title
    if kind == "long_name":
        return f"{plan.title} (pixelgate)"
    if kind == "merge":
        return plan.mapping.inputs.artnet.merge
    segment = plan.segments.get(target)
    if not (segment and (patch := artnet_patch(segment))):
        return None
    if kind == "patch":
        return Start(universe=patch.universes[0], address=patch.first + 1, mode=patch.mode)
    return segment.settings.on_loss if kind == "on_loss" else segment.name


def _check_basis(plan: Plan, change: ConsoleChange) -> None:
    """Raises `RefusedError` unless the mapping is still as the change found it."""
    if plan.mapping.inputs.artnet.rdm != "write":
        raise RefusedError("inputs.artnet.rdm is not write")
    if (written := written_value(plan, change.subject)) is None:
        raise RefusedError(f'there is no Art-Net segment "{change.target}"')
    if written == change.now:
        raise RefusedError("the mapping now says the same")
    if written != change.was:
        raise RefusedError(f"the mapping has changed since, to {written}")
    is_in_the_plan = isinstance(change, PatchChange | LossChange)
    if is_in_the_plan and plan.is_shared(plan.segments[change.target]):
        # The other node would not learn of the change.
        raise RefusedError(f'segment "{change.target}" is also on another node')


def _check_loops(plan: Plan, segment: Segment) -> None:
    """A segment may have moved to a universe that one of our own strips sends."""
    for problem in loops(replace(plan, segments={segment.name: segment})):
        raise RefusedError(problem.cause)


def _changed(segment: Segment, change: PatchChange | LossChange) -> Segment:
    settings = segment.settings
    if isinstance(change, LossChange):
        return replace(segment, settings=settings.model_copy(update={"on_loss": change.now}))
    assert settings.artnet
    patch = patch_from(segment, change.now)
    artnet = settings.artnet.model_copy(update=dict(change.now) | {"follows": None})
    return replace(
        segment,
        settings=settings.model_copy(update={"artnet": artnet}),
        patches=tuple(patch if each.protocol == "artnet" else each for each in segment.patches),
    )


def _overlaps(plan: Plan, segments: dict[str, Segment]) -> list[Problem]:
    segments = segments | plan.zone_fixtures
    return [*shared_slots(segments), *covered_channels(plan.mapping.controls, segments)]


def _with_segments(plan: Plan, changed: dict[str, Segment]) -> Plan:
    """Its warnings of overlaps follow: those that a change cures go, and new ones come."""
    segments = plan.segments | changed
    settings = plan.mapping.segments | {name: each.settings for name, each in changed.items()}
    before, after = set(_overlaps(plan, plan.segments)), _overlaps(plan, segments)
    cured = {each.cause for each in before} - {each.cause for each in after}
    warnings = [each for each in plan.warnings if each.cause not in cured]
    warnings += (
        replace(each, cause=f"since a console's change, {each.cause}")
        for each in after
        if each not in before
    )
    mapping = plan.mapping.model_copy(update={"segments": settings})
    as_written = {name: plan.mapping.segments[name] for name in changed} | plan.as_written
    return replace(
        plan, mapping=mapping, segments=segments, warnings=tuple(warnings), as_written=as_written
    )
