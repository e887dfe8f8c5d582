"""Makes this gateway's next mapping from WLED's files. It blocks, and changes nothing."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from gateway.editing.errors import EditError
from gateway.editing.proposal import Judge
from hardware.parts import Part
from mappings.convert.wled import import_wled
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import File
from mappings.convert.wled.joining import joined, replaced_sections, without
from mappings.editing import data_of
from mappings.errors import MappingError, UnusableError


@dataclass(frozen=True)
class Imported:
    """A mapping that passes `check`."""

    text: str
    builder: MappingBuilder
    removed: dict[str, Any]
    """The file's sections that it no longer has, as they were written."""


def from_wled(
    judge: Judge, files: Sequence[File], output_for: Callable[[str, Part], Entry], *, replace: bool
) -> Imported:
    """Without `replace`, what the mapping has stays as it is. Raises `EditError`."""
    # A save puts the file's own line ends back.
    text = re.sub(r"\r*\n|\r", "\n", judge.old.text)
    try:
        data = data_of(text)
        removed = replaced_sections(data) if replace else {}
        kept = {name: each for name, each in data.items() if name not in removed}
        builder = import_wled(files, MappingBuilder("WLED", _names(kept, judge), output_for))
        _fit(builder, judge, has_strips=bool(kept.get("strips")))
        return Imported(_valid_text(without(text, removed), builder, judge), builder, removed)
    except MappingError as error:
        raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, str(error)) from None
    except UnusableError as error:
        message = error.problem.describe(judge.running.path.name)
        raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, message) from None


def _names(kept: dict[str, Any], judge: Judge) -> dict[str, Any]:
    names = {section: list(each) for section, each in kept.items() if isinstance(each, dict)}
    if "segments" in names:
        names["segments"] += judge.running.segments  # with those that `repeat` makes
    return names


def _fit(builder: MappingBuilder, judge: Judge, *, has_strips: bool) -> None:
    """Leaves alone what the mapping's other strips rely on."""
    sections = builder.sections
    for name in builder.taken.get("parts", ()):
        sections["parts"].pop(name, None)
    if node := judge.running.node:
        for strip in sections["strips"].values():
            strip["node"] = node
    if has_strips:
        builder.guess("WLED's addresses are kept. Segments that share one show the same data.")
        if sections["inputs"]:
            sections["inputs"] = {}
            builder.lose("WLED's own port for live data. This gateway keeps the one that it has.")


def _valid_text(base: str, builder: MappingBuilder, judge: Judge) -> str:
    """Leaves out of the import whatever keeps the mapping from running."""
    while True:
        text = joined(base, builder)
        try:
            judge.proposal(judge.old.edited(text.encode()))
        except EditError as error:
            faults = [each for each in error.problems if each.fatal]
        else:
            return text
        if not sum(map(builder.drop_cause_of, faults)):
            message = f"these files give no valid mapping here: {faults[0].cause}. {faults[0].cure}"
            raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, message)
