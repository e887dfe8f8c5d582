"""Every OSC address of a mapping, and what it controls."""

import re
from contextlib import suppress
from weakref import WeakValueDictionary

from gateway.inputs.bindings.controls import Control, osc_bindings
from gateway.inputs.osc.nesting import ossia_aliases
from gateway.protocols.osc_patterns import AddressIndex, StepCounter, is_pattern
from gateway.show.errors import CommandError
from gateway.show.targets import local_zones, venue_targets
from hardware.values.settings import MAX_SECONDS, parse_seconds
from mappings.model.bindings import SEGMENT_KINDS, SHOW_TOGGLES
from mappings.model.commands import PLAYER_VERBS, offered_controls
from mappings.model.names import tidy_name, wire_name
from mappings.model.playable import playable, players
from mappings.plan import Plan

Found = list[tuple[str, Control]]
"""Each control with its own address."""

_MAX_REMEMBERED_PATTERNS = 128
_TIMED = re.compile(r"/fade/([^/]+)(/.+)", re.DOTALL)


def controls_by_address(plan: Plan) -> dict[str, list[Control]]:
    """All addresses. A binding takes the place of a built-in one that is spelt the same."""
    bound: dict[str, list[Control]] = {}
    for binding, control in osc_bindings(plan.mapping):
        bound.setdefault(binding.address, []).append(control)
    names = playable(plan.mapping)
    offered = offered_controls(has_clips=bool(names))
    built_in = {f"/{verb}": Control(verb) for verb in offered}
    built_in |= {f"/{v}/toggle": Control(kind) for kind, v in SHOW_TOGGLES.items() if v in offered}
    for name in plan.mapping.scenes:
        built_in[f"/scene/{wire_name(name)}"] = Control("scene", name)
    if names:
        built_in |= {f"/play/{wire_name(name)}": Control("play", name) for name in names}
        built_in["/playing"] = Control("playing")
    if plan.mapping.uses_timecode:
        built_in["/timecode"] = Control("timecode")
    for name in known if len(known := players(plan.mapping)) > 1 else ():
        stem = f"/player/{wire_name(name)}"
        built_in |= {f"{stem}/{v}": Control(v, player=name) for v in (*PLAYER_VERBS, "playing")}
    for name in venue_targets(plan):
        stem = f"/segment/{wire_name(name)}"
        built_in |= {f"{stem}/{kind}": Control(kind, name) for kind in SEGMENT_KINDS}
    return bound | {address: [each] for address, each in built_in.items() if address not in bound}


def local_controls(plan: Plan, controls: dict[str, list[Control]]) -> dict[str, Control]:
    """This node's addresses. One with several controls has the first, as OSC answers for it."""
    here, local = {*plan.segments, *local_zones(plan)}, {}
    for address, bound in controls.items():
        for control in bound:
            if control.target in here or not control.is_of_a_look:
                local[address] = control
                break
    return local


class AddressSpace:
    """A mapping's addresses, for looking up one of them or a pattern."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.mapping = plan, plan.mapping
        self.targets = venue_targets(plan)
        self._zone_stems = {f"/segment/{wire_name(name)}" for name in plan.zones}
        self.controls = controls_by_address(plan)
        self.local = local_controls(plan, self.controls)
        self.aliases = ossia_aliases(self.local)
        self._with_names = _with_names_as_given(plan)
        self._index = AddressIndex(self.controls)
        self._matched: dict[str, Found] = {}

    def find(self, address: str, work: StepCounter) -> Found:
        """The controls at an address. Raises `CommandError` for a misspelt one of ours."""
        if address not in self.controls:
            address = self._with_names.get(tidy_name(address)) or _tidied(address)
        own = address if address in self.controls else self.aliases.get(address, address)
        found = [(address, each) for each in self.controls.get(own, ())]
        found = found or self._match(address, work)
        if not found and address.startswith("/segment/"):
            kinds = ", ".join(sorted(SEGMENT_KINDS))
            raise CommandError(f"no segment has this address. Check the name, and end in {kinds}")
        if not found and address.startswith("/scene/"):
            raise CommandError("there is no such scene")
        if not found and address.startswith("/play/"):
            raise CommandError("there is no such clip or playlist")
        if not found and address.startswith("/player/") and len(players(self.mapping)) > 1:
            verbs = ", ".join((*PLAYER_VERBS, "playing"))
            raise CommandError(f"no player has this address. Check the name, and end in {verbs}")
        if not found and address == "/timecode":
            raise CommandError("nothing follows timecode. Add cues, or give a clip a timecode")
        return found

    def find_timed(self, address: str, work: StepCounter) -> tuple[Found, float | None]:
        """The same, and the time of a `/fade/SECONDS` in front, unless a binding begins so."""
        if (found := self.find(address, work)) or not (timed := _TIMED.fullmatch(address)):
            return found, None
        if not (found := self.find(timed[2], work)):
            return found, None
        with suppress(ValueError):
            if 0 <= (fade_s := parse_seconds(timed[1])) <= MAX_SECONDS:
                return found, fade_s
        raise CommandError(f"/fade takes 0 to {MAX_SECONDS} seconds, like /fade/2.5{timed[2]}")

    def _match(self, pattern: str, work: StepCounter) -> Found:
        if not is_pattern(pattern):
            return []
        if pattern not in self._matched:
            if len(self._matched) == _MAX_REMEMBERED_PATTERNS:
                self._matched.clear()
            is_named = not is_pattern(pattern.rpartition("/")[2])
            # A zone counts only if it is named outright, or its members would be told twice.
            unnamed = self._zone_stems - {pattern.rpartition("/")[0]}
            self._matched[pattern] = [
                (address, each)
                for address in self._index.match(pattern, work)
                if address.rpartition("/")[0] not in unnamed
                for each in self.controls[address]
                if is_named or not _is_only_by_name(each)
            ]
        return self._matched[pattern]


_in_use: WeakValueDictionary[int, AddressSpace] = WeakValueDictionary()
"""By the id of its plan, which it keeps alive."""


def address_space(plan: Plan) -> AddressSpace:
    """The plan's addresses. OSC, its feedback and OSCQuery share them, since they may be many."""
    if (space := _in_use.get(id(plan))) is None:
        space = _in_use[id(plan)] = AddressSpace(plan)
    return space


def _is_only_by_name(control: Control) -> bool:
    """Whether a wildcard, which may only ask for all the values on a level, must pass it over."""
    return control.kind in ("playing", "overlay", "seek", "timecode") or (
        control.is_button and control.kind != "scene"
    )


def _with_names_as_given(plan: Plan) -> dict[str, str]:
    """The address of each scene and clip, by its spelling with the name as it was given."""
    kinds = ("scene", plan.mapping.scenes), ("play", playable(plan.mapping))
    return {f"/{kind}/{n}": f"/{kind}/{wire_name(n)}" for kind, names in kinds for n in names}


def _tidied(address: str) -> str:
    """No address has a space in it, or a slash at its end."""
    address = address.rstrip("/ \t\r\n") or address
    holds_a_name = address.startswith(("/segment/", "/scene/", "/play/", "/player/"))
    return address.replace(" ", "_") if holds_a_name else address
