"""Works round each reported mistake, so that it neither hides others nor raises false alarms."""

from collections.abc import Iterator
from typing import Any, get_args

from hardware.problems import Key, Problem
from mappings.model.mapping import FORMAT_VERSION, Mapping
from mappings.reading.document import Document

SECTIONS = ("parts", "supplies", "strips", "segments", "scenes")
_SHAPES_AN_ENTRY = {"strip", "offset", "count", "spans", "group", "dark", "node", "order", "repeat"}
"""Keys whose fault removes the whole entry, since a default would raise false alarms."""
_SHAPES_A_MATRIX = {("matrix", "map"), ("matrix", "panels")}


class Repairs:
    """Edits a document that is already known to be unusable, so that checking can go on."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._data: dict[str, Any] = document.data
        self._broken: set[Key] = set()
        self._folded_broken: set[Key] = set()
        self._around_broken: set[Key] = set()
        """Every key, folded, that is broken or holds something broken."""
        self._nameless: set[str] = set()
        """The sections that lost an entry whose name is not known."""

    def explains(self, problem: Problem) -> bool:
        """Whether the problem only follows from something that was set aside."""
        if not self._broken.isdisjoint(_way_to(problem.key)):
            return True
        if not (missing := problem.missing):
            return False
        if missing[0] in self._nameless:
            return True
        return any(
            wanted in self._around_broken or not self._folded_broken.isdisjoint(_way_to(wanted))
            for wanted in _sources(_folded(missing))
        )

    def mend_indentation(self) -> Iterator[Problem]:
        """Finds keys that stand among a section's names, and moves them to where they belong."""
        for section in SECTIONS:
            if isinstance(self._data.get(section), dict):
                yield from self._mend_section(section)

    def _mend_section(self, section: str) -> Iterator[Problem]:
        keys = get_args(Mapping.model_fields[section].annotation)[1].model_fields.keys()
        above = None
        for name, value in list(self._data[section].items()):
            is_entry = isinstance(value, dict) and (not value or value.keys() & keys)
            if is_entry or not (name in keys or name in Mapping.model_fields):
                above = name if isinstance(value, dict) else None
                continue
            key = section, name
            cause = f'"{name}" stands among the names under {section}'
            if name not in keys:
                cure = "Remove its indentation."
                self.move(key, (name,))
            elif above:
                cure = f'Indent it under "{above}".'
                self.move(key, (section, above, name))
            else:
                cure = "Put a name above it, and indent it under that."
                del self._data[section][name]
                self._nameless.add(section)
            yield Problem(cause, cure, key)

    def move(self, old: Key, new: Key) -> None:
        """Moves a value, which keeps its line numbers. It is dropped if the new place is taken."""
        value, holder = self._along(old)[-2].pop(old[-1]), self._along(new[:-1])[-1]
        if not holder.get(new[-1]):
            holder[new[-1]] = value
            self._document.move_lines(old, new, value)

    def set_aside(self, fault: Problem) -> bool:
        """Replaces or removes the faulty value, or what holds it. Says whether anything changed."""
        key = fault.key
        if key[0] in SECTIONS and len(key) > 2 and key[2] in _SHAPES_AN_ENTRY:
            key = key[:2]
        elif key[0] == "segments" and key[2:4] in _SHAPES_A_MATRIX:
            key = key[:3]
        holders = self._along(key)
        for depth, holder in enumerate(holders[: len(key)], 1):
            place = key[:depth]
            if place in self._broken and place != fault.missing:
                return False
            if (stand_in := _stand_in(place, key)) is not None:
                holder[place[-1]] = stand_in
                self._note_broken(place)
                return True
        del holders[-1]
        # Removing one item of a list would renumber the others, so the whole list goes.
        depth = next((i for i, each in enumerate(holders) if isinstance(each, list)), len(holders))
        if depth:
            del holders[depth - 1][key[depth - 1]]
            self._note_broken(key[:depth])
        return depth > 0

    def _note_broken(self, key: Key) -> None:
        self._broken.add(key)
        self._folded_broken.add(_folded(key))
        self._around_broken.update(_way_to(_folded(key)))

    def _along(self, key: Key) -> list[Any]:
        """The values from the top down to `key`, as far as they exist."""
        values: list[Any] = [self._data]
        steps: tuple[Any, ...] = key
        for depth, step in enumerate(steps):
            if step == 0 and not isinstance(values[-1], list):  # one item, written without [ ]
                values[-1] = values[-2][key[depth - 1]] = [values[-1]]
            holder = values[-1]
            present = range(len(holder)) if isinstance(holder, list) else holder
            if not isinstance(holder, dict | list) or step not in present:
                break
            values.append(holder[step])
        return values


def _stand_in(place: Key, fault: Key) -> Any:
    """A harmless value, where removing the faulty one would take its neighbours with it."""
    match place:
        case ("version",):
            return FORMAT_VERSION
        case ("strips",) if place == fault:
            return {}
        case ("strips", _, "output"):
            return {"type": "simulator"}
        case ("controls", "osc", int()) | ("segments", _, "osc", int()):
            return {"address": "/unused"}
        case ("controls", "mqtt", int()) | ("segments", _, "mqtt", int()):
            return {"topic": "unused"}
    return None


def _way_to(key: Key) -> Iterator[Key]:
    """The keys of all that holds `key`, and then itself."""
    return (key[:depth] for depth in range(1, len(key) + 1))


def _sources(key: Key) -> Iterator[Key]:
    """The keys where this may have been written. A segment's name may be a zone's, or a copy's."""
    yield key
    match key:
        case ("segments", str(name), *rest):
            if not rest:
                yield "zones", name
            for length in range(len(name.rstrip("0123456789")), len(name)):
                yield "segments", name[:length], *rest


def _folded(key: Key) -> Key:
    """The key for comparing: in lower case under `parts`, whose names match in any case."""
    return tuple(str(step).lower() for step in key) if key[0] == "parts" else key
