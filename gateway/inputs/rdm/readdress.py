"""An ArtAddress's lasting changes: universes, merging, what follows a loss, and names."""

from collections.abc import Iterator

from gateway.inputs.rdm.setting import Values
from gateway.protocols.artnet import bind_pages, reported_names
from gateway.protocols.rdm_artnet import Action, Readdress
from gateway.show.repatch.amended_plan import AmendedPlan, RefusedError, artnet_patch, written_value
from gateway.show.repatch.changes import Start, Subject
from mappings.plan import Patch, Plan

_MERGES: dict[int, str] = {Action.MERGE_LTP: "ltp", Action.MERGE_HTP: "htp"}
_LOSSES: dict[int, str] = {
    Action.FAIL_HOLD: "hold",
    Action.FAIL_ZERO: "black",
    Action.FAIL_SCENE: "look",
}


def page_of(plan: Plan, bind_index: int) -> list[int]:
    """The universe of each port under a bind index."""
    return bind_pages(plan.universes("artnet")).get(bind_index, [])


def patches_on(plan: Plan, universes: list[int]) -> Iterator[tuple[str, Patch]]:
    for name, segment in plan.segments.items():
        if (patch := artnet_patch(segment)) and any(u in patch.universes for u in universes):
            yield name, patch


def lasting_values(message: Readdress, amended: AmendedPlan) -> Values:
    """The settings that the message would change. Raises `RefusedError`."""
    page, (action, port) = page_of(amended.plan, message.bind_index), message.action
    values = _names(message, amended)
    moved: dict[int, int] = {}
    for name, patch in patches_on(amended.plan, page):
        subject = Subject("patch", name)
        start: Start = amended.value(subject)
        if shift := _shift(message, page, amended, name, patch):
            values[subject] = start.model_copy(update={"universe": start.universe + shift})
            moved |= {each: each + shift for each in patch.universes}
        if action in _LOSSES:
            values[Subject("on_loss", name)] = _LOSSES[action]
    values |= _merges_after(moved, amended)
    if action in _MERGES and port < len(page):
        values[_merge_of(moved.get(page[port], page[port]))] = _MERGES[action]
    return {subject: value for subject, value in values.items() if value != amended.value(subject)}


def unmoved_channels(message: Readdress, plan: Plan) -> Iterator[tuple[str, int]]:
    """The channels that only the mapping can move, with their universes, if the message would."""
    page, controls = page_of(plan, message.bind_index), plan.mapping.controls.artnet
    fixed = {"the control channels": controls.universe} if controls else {}
    for zone in plan.zone_fixtures.values():
        if patch := artnet_patch(zone):
            fixed[f"the channels of {zone.title}"] = patch.universes[0]
    for what, universe in fixed.items():
        if universe in page and (
            message.universe_for(page.index(universe), universe, default=universe) != universe
        ):
            yield what, universe


def _names(message: Readdress, amended: AmendedPlan) -> Values:
    subjects = Subject("short_name"), Subject("long_name")
    defaults = [str(written_value(amended.written, each)) for each in subjects]
    asked = message.short_name, message.long_name
    # A console may send back the shortened name that it was given.
    return {
        subject: default if name.encode() == reported else name
        for subject, name, default, reported in zip(
            subjects, asked, defaults, reported_names(*defaults), strict=True
        )
        if name
    }


def _merges_after(moved: dict[int, int], amended: AmendedPlan) -> Values:
    """The merge settings after a move. A console sets them for a port, so they move with it."""
    changed = {old: new for old, new in moved.items() if _merge_of(old) in amended.holding}
    values: Values = {
        _merge_of(old): amended.written.mapping.inputs.artnet.merge for old in changed
    }
    return values | {_merge_of(new): amended.value(_merge_of(old)) for old, new in changed.items()}


def _merge_of(universe: int) -> Subject:
    return Subject("merge", str(universe))


def _shift(
    message: Readdress, page: list[int], amended: AmendedPlan, name: str, patch: Patch
) -> int:
    """By how many universes a segment moves. Its later universes go along with its first."""
    written = written_value(amended.written, Subject("patch", name))
    assert isinstance(written, Start)
    first = patch.universes[0]
    shifts = {
        universe: message.universe_for(port, universe, universe - first + written.universe)
        - universe
        for port, universe in enumerate(page)
        if universe in patch.universes
    }
    shift = shifts.get(first, 0)
    if any(each not in (0, shift) for each in shifts.values()):
        raise RefusedError(
            f'segment "{name}" runs over universes {first} to {patch.universes[-1]}, which must '
            "stay in a row. Move the first, and the others go along"
        )
    return shift
