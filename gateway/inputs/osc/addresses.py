"""Every OSC address of a mapping, and what it controls."""

from gateway.inputs.bindings import Control, Kind, osc_bindings
from gateway.inputs.osc.readings import Readings
from gateway.protocols.osc_patterns import AddressIndex, Work, is_pattern
from gateway.show.commands import CommandError
from gateway.show.targets import venue_targets
from mappings.model.names import wire_name
from mappings.plan import Plan

SEGMENT_KINDS: tuple[Kind, ...] = (
    "rgb",
    "color",
    "kelvin",
    "brightness",
    "effect",
    "speed",
    "source",
    "fade",
    "on",
    "toggle",
)
"""In the order of feedback. A later one overrules an earlier one, so replaying it does no harm."""

Found = list[tuple[str, Control]]
"""Each control with its own address."""

_MAX_REMEMBERED_PATTERNS = 128


def controls_by_address(plan: Plan) -> dict[str, list[Control]]:
    """A binding takes the place of a built-in address that is spelt the same."""
    bound: dict[str, list[Control]] = {}
    for binding, control in osc_bindings(plan.mapping):
        bound.setdefault(binding.address, []).append(control)
    built_in = {"/master": Control("master"), "/blackout": Control("blackout")}
    built_in["/blackout/toggle"] = Control("blackout_toggle")
    for name in plan.mapping.scenes:
        built_in[f"/scene/{wire_name(name)}"] = Control("scene", name)
    for name in venue_targets(plan):
        stem = f"/segment/{wire_name(name)}"
        built_in |= {f"{stem}/{kind}": Control(kind, name) for kind in SEGMENT_KINDS}
    return bound | {address: [each] for address, each in built_in.items() if address not in bound}


class AddressSpace:
    def __init__(self, plan: Plan) -> None:
        self.mapping = plan.mapping
        self.targets = venue_targets(plan)
        self._zone_stems = {f"/segment/{wire_name(name)}" for name in plan.zones}
        self.readings = Readings(plan)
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
        return found

    def _match(self, pattern: str, work: Work) -> Found:
        if not is_pattern(pattern):
            return []
        if pattern not in self._matched:
            if len(self._matched) == _MAX_REMEMBERED_PATTERNS:
                self._matched.clear()
            # A wildcard that asks for all of a segment's values must not switch it too.
            may_toggle = not is_pattern(pattern.rpartition("/")[2])
            # A zone counts only if it is named outright, or its members would be told twice.
            unnamed = self._zone_stems - {pattern.rpartition("/")[0]}
            self._matched[pattern] = [
                (address, each)
                for address in self._index.match(pattern, work)
                if address.rpartition("/")[0] not in unnamed
                for each in self._controls[address]
                if may_toggle or not each.kind.endswith("toggle")
            ]
        return self._matched[pattern]


def _tidied(address: str) -> str:
    """No address has a space in it, or a slash at its end."""
    address = address.rstrip("/ \t\r\n") or address
    return address.replace(" ", "_") if address.startswith(("/segment/", "/scene/")) else address
