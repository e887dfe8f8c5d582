"""Every OSC address of a mapping, and what it controls."""

from gateway.inputs.bindings.controls import Control, osc_bindings
from gateway.protocols.osc_patterns import AddressIndex, Work, is_pattern
from gateway.show.commands import CommandError
from gateway.show.targets import venue_targets
from mappings.model.bindings import SEGMENT_KINDS
from mappings.model.names import wire_name
from mappings.model.playable import playable
from mappings.plan import Plan

__all__ = ["SEGMENT_KINDS", "AddressSpace", "Found", "controls_by_address"]

Found = list[tuple[str, Control]]
"""Each control with its own address."""

_MAX_REMEMBERED_PATTERNS = 128
_ONLY_BY_NAME = ("toggle", "blackout_toggle", "play", "stop", "playing")
"""A wildcard that asks for all the values on a level must not set these off."""


def controls_by_address(plan: Plan) -> dict[str, list[Control]]:
    """A binding takes the place of a built-in address that is spelt the same."""
    bound: dict[str, list[Control]] = {}
    for binding, control in osc_bindings(plan.mapping):
        bound.setdefault(binding.address, []).append(control)
    built_in = {"/master": Control("master"), "/blackout": Control("blackout")}
    built_in["/blackout/toggle"] = Control("blackout_toggle")
    for name in plan.mapping.scenes:
        built_in[f"/scene/{wire_name(name)}"] = Control("scene", name)
    if names := playable(plan.mapping):
        built_in |= {f"/play/{wire_name(name)}": Control("play", name) for name in names}
        built_in |= {"/stop": Control("stop"), "/playing": Control("playing")}
    for name in venue_targets(plan):
        stem = f"/segment/{wire_name(name)}"
        built_in |= {f"{stem}/{kind}": Control(kind, name) for kind in SEGMENT_KINDS}
    return bound | {address: [each] for address, each in built_in.items() if address not in bound}


class AddressSpace:
    def __init__(self, plan: Plan) -> None:
        self.mapping = plan.mapping
        self.targets = venue_targets(plan)
        self._zone_stems = {f"/segment/{wire_name(name)}" for name in plan.zones}
        self._controls = controls_by_address(plan)
        self._index = AddressIndex(self._controls)
        self._matched: dict[str, Found] = {}

    def find(self, address: str, work: Work) -> Found:
        """Empty for another device's address. Raises `CommandError` for a misspelt one of ours."""
        if address not in self._controls:
            address = _tidied(address)
        found = [(address, each) for each in self._controls.get(address, ())]
        found = found or self._match(address, work)
        if not found and address.startswith("/segment/"):
            kinds = ", ".join(sorted(SEGMENT_KINDS))
            raise CommandError(f"no segment has this address. Check the name, and end in {kinds}")
        if not found and address.startswith("/scene/"):
            raise CommandError("there is no such scene")
        if not found and address.startswith("/play/"):
            raise CommandError("there is no such clip or playlist")
        return found

    def _match(self, pattern: str, work: Work) -> Found:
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
                for each in self._controls[address]
                if is_named or each.kind not in _ONLY_BY_NAME
            ]
        return self._matched[pattern]


def _tidied(address: str) -> str:
    """No address has a space in it, or a slash at its end."""
    address = address.rstrip("/ \t\r\n") or address
    holds_a_name = address.startswith(("/segment/", "/scene/", "/play/"))
    return address.replace(" ", "_") if holds_a_name else address
