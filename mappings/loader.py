"""From a file to a plan, or to a list of everything that is wrong with it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from mappings.compiler import compile_mapping
from mappings.document import Document, read_document
from mappings.encoding import decode
from mappings.errors import Key, MappingError, Problem, Unusable
from mappings.explain import explain, intended_key
from mappings.limits import MAX_FILE_BYTES
from mappings.model import FORMAT_VERSION, Mapping
from mappings.plan import Plan

EXAMPLES = Path(__file__).with_name("examples")

_SECTIONS = ("parts", "supplies", "strips", "segments", "scenes")
_SHAPES_AN_ENTRY = {"strip", "offset", "count", "spans", "group", "dark", "output", "node", "order"}


def load(path: Path) -> Plan:
    """Raises `MappingError` with all the mistakes at once. Warnings come with the plan."""
    try:
        text, problems = decode(_read(path))
        document = read_document(text)
    except Unusable as error:
        raise MappingError(str(path), [error.problem]) from None
    problems += document.problems
    broken: set[Key] = set()
    plan = None
    if mapping := _validate(document, problems, broken):
        plan, found = compile_mapping(mapping, path)
        problems += (problem for problem in found if not _follows_from(problem, broken))

    placed = (replace(each, line=each.line or document.line_of(each.key)) for each in problems)
    problems = sorted(dict.fromkeys(placed), key=lambda problem: problem.line or 0)
    if plan is None or any(problem.fatal for problem in problems):
        raise MappingError(str(path), problems)
    return replace(plan, warnings=tuple(problems))


def _follows_from(problem: Problem, broken: set[Key]) -> bool:
    missing = problem.missing or ()
    return any(key[: len(missing)] == missing[: len(key)] for key in broken if missing)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        cure = "Check the path, or write a new mapping with `pixelgate init`."
        raise Unusable(Problem(f"cannot read the file: {error.strerror}", cure)) from None
    if len(raw) > MAX_FILE_BYTES:
        cause = f"the file is larger than {MAX_FILE_BYTES >> 20} MiB"
        raise Unusable(Problem(cause, "Check that it is a mapping, or split it."))
    return raw


def _validate(document: Document, problems: list[Problem], broken: set[Key]) -> Mapping | None:
    """The mapping without its faulty pieces, so that the compiler can find the other mistakes."""
    data = document.data
    if not isinstance(data, dict) or not data.keys() & Mapping.model_fields.keys():
        problems.append(Problem("this is no mapping", "Write one with `pixelgate init`."))
        return None
    mapping, faults = _attempt(data)
    misspelt = {(*fault.key[:-1], meant) for fault, meant in faults if meant}
    problems += (fault for fault, _ in faults if not _is_echo(fault, misspelt))
    while faults:
        # A misspelt key makes its right spelling look missing, so spelling is mended first.
        urgent = [(fault, meant) for fault, meant in faults if meant] or faults
        changes = [_set_aside(data, fault.key, meant, broken) for fault, meant in urgent]
        if not any(changes) and "version" in data:
            return None
        data.setdefault("version", FORMAT_VERSION)
        mapping, faults = _attempt(data)
    return mapping


def _attempt(data: Any) -> tuple[Mapping | None, list[tuple[Problem, str | None]]]:
    """The mapping, or its faults, each with the key that was probably meant."""
    try:
        return Mapping.model_validate(data), []
    except ValidationError as failure:
        errors = failure.errors()
    # A list whose only item is faulty also counts as empty.
    holders = {error["loc"][:-1] for error in errors}
    errors = [each for each in errors if each["type"] != "too_short" or each["loc"] not in holders]
    return None, [(explain(error, Mapping), intended_key(error, Mapping)) for error in errors]


def _is_echo(fault: Problem, misspelt: set[Key]) -> bool:
    return fault.key in misspelt and fault.missing == fault.key


def _set_aside(data: dict[str, Any], key: Key, meant: str | None, broken: set[Key]) -> bool:
    """Renames or removes the faulty value, or what holds it. Says whether anything changed."""
    in_entry = len(key) > 2 and key[0] in _SECTIONS
    if in_entry and key[:2] in broken:
        return False
    if in_entry and not meant and key[2] in _SHAPES_AN_ENTRY:
        key = key[:2]  # a default in this value's place would raise false alarms
    holders: list[Any] = [data]
    for step in key:
        if not isinstance(holders[-1], dict) or step not in holders[-1]:
            break
        holders.append(holders[-1][step])
    depth = len(holders) - 1
    if not depth:
        return False
    value = holders[-2].pop(key[depth - 1])
    if meant and depth == len(key):
        holders[-2].setdefault(meant, value)
    else:
        broken.add(key[:depth])
    return True
