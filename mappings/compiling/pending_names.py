"""Names that the mapping lacks, and that a recording or a saved scene may yet supply."""

from collections.abc import Iterable
from typing import Literal

from hardware.problems import Key, Problem
from mappings.model.mapping import Mapping
from mappings.spelling import closest

_WORDS = {"clips": ("clip or playlist", "Record or upload it."), "scenes": ("scene", "Save it.")}


def pending_name_warning(
    section: Literal["clips", "scenes"], name: str, known: Iterable[str], key: Key
) -> Problem:
    """The warning for a clip or a scene that does not exist yet."""
    kind, cure = _WORDS[section]
    if meant := closest(name, tuple(known)):
        cure = f'Did you mean "{meant}"?'
    cause = f'there is no {kind} "{name}" yet'
    return Problem(cause, cure, key, fatal=False, missing=(section, name))


def without_resolved(warnings: Iterable[Problem], mapping: Mapping) -> list[Problem]:
    """The warnings, less those about a clip or a scene that this mapping now has."""
    present = {(section, name) for section in _WORDS for name in getattr(mapping, section)}
    return [each for each in warnings if each.missing not in present]
