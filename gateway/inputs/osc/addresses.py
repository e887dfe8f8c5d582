"""Every OSC address of a mapping, and what it controls."""

from gateway.inputs.bindings import Control, Kind, osc_bindings
from gateway.protocols.osc_patterns import AddressIndex, Work, is_pattern
from gateway.show.commands import CommandError
from mappings.model.mapping import Mapping
from mappings.model.names import wire_name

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
)
"""In the order of feedback. A later one overrules an earlier one, so replaying it does no harm."""

_MAX_REMEMBERED_PATTERNS = 128


def controls_by_address(mapping: Mapping) -> dict[str, list[Control]]:
    """A binding takes the place of a built-in address that is spelt the same."""
    bound: dict[str, list[Control]] = {}
    for binding, control in osc_bindings(mapping):
        bound.setdefault(binding.address, []).append(control)
    built_in = {"/master": Control("master"), "/blackout": Control("blackout")}
    for name in mapping.scenes:
        built_in[f"/scene/{wire_name(name)}"] = Control("scene", name)
    for name in mapping.segments:
        stem = f"/segment/{wire_name(name)}"
        built_in |= {f"{stem}/{kind}": Control(kind, name) for kind in SEGMENT_KINDS}
    return bound | {address: [each] for address, each in built_in.items() if address not in bound}


class AddressSpace:
    def __init__(self, mapping: Mapping) -> None:
        self.mapping = mapping
        self._controls = controls_by_address(mapping)
        self._index = AddressIndex(self._controls)
        self._matched: dict[str, list[Control]] = {}

    def find(self, address: str, work: Work) -> list[Control]:
        """Empty for another device's address. Raises `CommandError` for a misspelt one of ours."""
        found = self._controls.get(address) or self._match(address, work)
        if not found and address.startswith("/segment/"):
            kinds = ", ".join(sorted(SEGMENT_KINDS))
            raise CommandError(f"no segment has this address. Check the name, and end in {kinds}")
        if not found and address.startswith("/scene/"):
            raise CommandError("there is no such scene")
        return found

    def _match(self, pattern: str, work: Work) -> list[Control]:
        if not is_pattern(pattern):
            return []
        if pattern not in self._matched:
            if len(self._matched) == _MAX_REMEMBERED_PATTERNS:
                self._matched.clear()
            addresses = self._index.match(pattern, work)
            self._matched[pattern] = [each for at in addresses for each in self._controls[at]]
        return self._matched[pattern]
