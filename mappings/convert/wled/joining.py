"""Writes an import into a mapping that exists, beside its strips or in their place."""

import re
from typing import Any

from mappings.convert.wled.builder import HEADINGS, MappingBuilder
from mappings.editing import Edit, apply_edits
from mappings.editing.edits import RemoveEdit, SetEdit
from mappings.model.mapping import Mapping

_OF_THE_GATEWAY = ("version", "name", "state_dir", "web", "announce", "inputs", "location", "parts")
"""The sections that do not depend on the strips."""
_PLACEHOLDER = "entries_of_the_import"


def replaced_sections(data: dict[str, Any]) -> dict[str, Any]:
    """Those of a mapping's sections that go when an import takes the place of its strips."""
    replaced = Mapping.model_fields.keys() - _OF_THE_GATEWAY
    return {name: section for name, section in data.items() if name in replaced}


def without(text: str, sections: dict[str, Any]) -> str:
    """Raises `UnusableError`."""
    return apply_edits(text, [RemoveEdit(path=(name,)) for name in sections])


def joined(text: str, builder: MappingBuilder) -> str:
    """The text, whose lines end in LF, with the import's entries. Raises `UnusableError`."""
    for section, entries in builder.sections.items():
        if section == "inputs":
            text = apply_edits(text, _input_edits(entries))
        elif entries:
            text = _with_entries(text, section, builder)
    return text


def _input_edits(inputs: dict[str, Any]) -> list[Edit]:
    return [
        SetEdit(path=("inputs", protocol, key), value=value)
        for protocol, settings in inputs.items()
        for key, value in settings.items()
    ]


def _with_entries(text: str, section: str, builder: MappingBuilder) -> str:
    """One edit finds the place and the indent for all the entries, so they keep their comments."""
    marked = apply_edits(text, [SetEdit(path=(section, _PLACEHOLDER), value="x")])
    place = re.search(rf"^(\n?{section}:\n)?( +){_PLACEHOLDER}: x$", marked, re.M)
    if not place:  # the section is in braces, where lines cannot go
        entries = builder.sections[section].items()
        return apply_edits(text, [SetEdit(path=(section, k), value=v) for k, v in entries])
    lines = builder.entry_lines(section)
    if section == "strips":
        report = (f"Imported from {builder.origin}.", *builder.report())
        lines = [*(f"# {line}".rstrip() for line in report), *lines]
    opening = place[1] or ""
    if opening and f"\n{section}:" not in text:
        opening = f"\n# {HEADINGS[section]}\n{section}:\n"
    block = opening + "\n".join(place[2] + line for line in lines)
    return marked[: place.start()] + block + marked[place.end() :]
