"""Loads a mapping file into a plan, or lists everything that is wrong with it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hardware.problems import Problem
from mappings.compiling.compiler import compile_mapping
from mappings.errors import MappingError, UnusableError
from mappings.maxima import MAX_FILE_BYTES
from mappings.model.mapping import FORMAT_VERSION, Mapping
from mappings.plan import Plan
from mappings.reading.document import read_document
from mappings.reading.encoding import decode
from mappings.reading.explain import explain
from mappings.reading.map_files import read_map
from mappings.reading.other_programs import translate
from mappings.reading.position_files import read_positions
from mappings.reading.repairs import SECTIONS, Repairs

EXAMPLES = Path(__file__).with_name("examples")


def load(
    path: Path, raw: bytes | None = None, admit: Callable[[Mapping], list[Problem]] | None = None
) -> Plan:
    """Loads a mapping. Raises `MappingError` with all its mistakes. Warnings come with the plan.

    `raw` stands in for the file's content. If `admit` finds problems in the settings, no file
    that they name is opened.
    """
    try:
        raw = read_bytes(path) if raw is None else raw
        text, problems = decode(_within_limit(raw))
        document = read_document(text)
    except UnusableError as error:
        raise MappingError(str(path), [error.problem]) from None
    problems += document.problems
    repairs = Repairs(document)
    plan = None
    mapping = _validate(document.data, repairs, problems)
    if mapping and admit and (refusals := admit(mapping)):
        problems += refusals
    elif mapping:
        plan, found = compile_mapping(mapping, path, read_map, read_positions)
        problems += (problem for problem in found if not repairs.explains(problem))

    placed = (replace(e, line=e.line or document.line_of(e.key, e.offset)) for e in problems)
    problems = sorted(dict.fromkeys(placed), key=lambda problem: problem.line or 0)
    document.discard()
    if plan is None or any(problem.fatal for problem in problems):
        raise MappingError(str(path), problems)
    return replace(plan, warnings=tuple(problems), source=raw)


def settings_in(raw: bytes) -> Mapping | None:
    """What a file's content says, uncompiled, or None if any of it cannot be read."""
    try:
        document = read_document(decode(raw)[0])
    except UnusableError:
        return None
    problems = list(document.problems)
    mapping = _validate(document.data, Repairs(document), problems)
    document.discard()
    return None if any(problem.fatal for problem in problems) else mapping


def read_bytes(path: Path) -> bytes:
    """A mapping file's content. Raises `UnusableError`."""
    try:
        with path.open("rb") as file:
            return _within_limit(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        cure = "Check the path, or write a new mapping with `pixelgate init`."
        raise UnusableError(Problem(f"cannot read the file: {error.strerror}", cure)) from None


def _within_limit(raw: bytes) -> bytes:
    if len(raw) > MAX_FILE_BYTES:
        cause = f"the file is larger than {MAX_FILE_BYTES >> 20} MiB"
        raise UnusableError(Problem(cause, "Check that it is a mapping, or split it."))
    return raw


def _validate(data: Any, repairs: Repairs, problems: list[Problem]) -> Mapping | None:
    """The mapping without its faulty pieces, so that the compiler can find the other mistakes."""
    if not isinstance(data, dict) or not data.keys() & Mapping.model_fields.keys():
        problems.append(Problem("this is no mapping", "Write one with `pixelgate init`."))
        return None
    problems += repairs.mend_indentation()
    problems += translate(data)
    mapping, faults = _attempt(data)
    # A misspelt key hides its value and makes its right spelling look missing, so it goes first.
    while misspelt := [(fault, fault.meant) for fault in faults if fault.meant]:
        for fault, meant in misspelt:
            problems.append(fault)
            repairs.move(fault.key, (*fault.key[:-1], meant))
        mapping, faults = _attempt(data)
    problems += faults
    while sum(repairs.set_aside(fault) for fault in faults):
        mapping, faults = _attempt(data)
    return mapping


def _attempt(data: dict[str, Any]) -> tuple[Mapping | None, list[Problem]]:
    """Validates the data, and returns the mapping or its faults.

    It tries each entry alone first, since no other thread runs while pydantic lists its errors.
    """
    faults: list[Problem] = []
    rest = dict(data)
    for section in SECTIONS:
        entries = data.get(section)
        for name, entry in entries.items() if isinstance(entries, dict) else ():
            _, found = _validated({"version": FORMAT_VERSION, "strips": {}, section: {name: entry}})
            if found:
                faults += found
                rest[section] = {}
    mapping, found = _validated(rest)
    return None if faults else mapping, found + faults


def _validated(data: dict[str, Any]) -> tuple[Mapping | None, list[Problem]]:
    try:
        return Mapping.model_validate(data), []
    except ValidationError as failure:
        return None, _explained(failure)


def _explained(failure: ValidationError) -> list[Problem]:
    # Not in the caller's frame: a validator's exception refers to that, which would make a cycle.
    errors = failure.errors(include_url=False)
    # A list whose only item is faulty also counts as empty.
    holders = {error["loc"][:-1] for error in errors}
    errors = [each for each in errors if each["type"] != "too_short" or each["loc"] not in holders]
    return [explain(error, Mapping) for error in errors]
