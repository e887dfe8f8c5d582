"""Says what differs between two versions of a mapping, in sentences and as a diff."""

import calendar
import difflib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gateway.editing.guards import is_secret
from gateway.editing.settings import Flat, dotted
from gateway.editing.version import Version
from hardware.problems import Key, printable
from hardware.strip import Strip
from mappings.plan import Plan
from mappings.reading.secrets import has_credentials

_MOST_SENTENCES = 40
_MOST_DETAILS = 4
_LONGEST_VALUE = 40
_MOST_LINES_COMPARED = 2000
"""Comparing takes up to the square of the lines, so a longer change is shown as one block."""
_CONTEXT_LINES = 3
_ENTRIES = {
    "strips": "strip",
    "segments": "segment",
    "zones": "zone",
    "supplies": "supply",
    "parts": "part",
    "scenes": "scene",
    "palettes": "palette",
    "effects": "effect",
    "clips": "clip",
    "playlists": "playlist",
    "inputs": "input",
}
"""The sections whose entries have names, and what one is called."""


def sentences(old: Flat, new: Flat) -> list[str]:
    """One for each strip, scene or other entry that is added, removed or changed."""
    before, after = _by_entry(old), _by_entry(new)
    _drop_unchanged_items(before, after)
    told = [*_take_renamed(before, after)]
    told += [
        _sentence(entry, before.get(entry), after.get(entry))
        for entry in after | before
        if before.get(entry) != after.get(entry)
    ]
    more = len(told) - _MOST_SENTENCES
    return told[:_MOST_SENTENCES] + [f"There are {more} more changes."] * (more > 0)


def _by_entry(settings: Flat) -> dict[Key, Flat]:
    entries: dict[Key, Flat] = {}
    for key, value in settings.items():
        is_item = len(key) > 1 and isinstance(key[1], int)
        if value != () or key[0] in _ENTRIES:
            is_binding = key[0] == "controls" and len(key) > 2 and isinstance(key[2], int)
            depth = 3 if is_binding else 2 if is_item or key[0] in _ENTRIES else 1
            entries.setdefault(key[:depth], {})[key[depth:]] = value
    return entries


def _drop_unchanged_items(before: dict[Key, Flat], after: dict[Key, Flat]) -> None:
    """Leaves out the items that have only moved in their list, as when an earlier one goes."""
    items = (key for key in before if isinstance(key[-1], int))
    places = {(key[:-1], repr(before[key])): key for key in items}
    for key in [key for key in after if isinstance(key[-1], int)]:
        if earlier := places.pop((key[:-1], repr(after[key])), None):
            del before[earlier], after[key]


def _take_renamed(before: dict[Key, Flat], after: dict[Key, Flat]) -> Iterator[str]:
    """Tells of each entry that has only a new name. Takes it out, with those that follow it."""
    gone = (key for key in before if key[0] in _ENTRIES and key not in after)
    names = {(key[0], repr(before[key])): key for key in gone}
    for key in [key for key in after if key not in before]:
        if earlier := names.pop((key[0], repr(after[key])), None):
            del before[earlier], after[key]
            yield f'Renames {_ENTRIES[str(key[0])]} "{earlier[-1]}" to "{key[-1]}".'
            for entry, settings in before.items():
                if dict(_with_name(tuple(settings.items()), earlier[-1], key[-1])) == after.get(
                    entry
                ):
                    before[entry] = after[entry]


def _with_name(value: Any, old: object, new: object) -> Any:
    if type(value) is tuple:
        return tuple(_with_name(each, old, new) for each in value)
    return new if value == old else value


def _sentence(entry: Key, old: Flat | None, new: Flat | None) -> str:
    match entry:
        case (section, int(index)):
            at = (old or new or {}).get(("at",))
            title = f"the entry {f'at {at}' if at else index + 1} in the {section}"
        case (_, str(kind), int(index)):
            binding = old or new or {}
            source = binding.get(("address",)) or binding.get(("topic",)) or index + 1
            title = f"the {kind.upper()} binding {printable(str(source))}"
        case (str(section), name):
            title = f'{_ENTRIES[section]} "{name}"'
        case _:
            title = dotted(entry)
    if old is None or new is None:
        return f"{'Adds' if new else 'Removes'} {title}."
    keys = (key for key in new | old if old.get(key) != new.get(key))
    # A block that comes or goes is told as one, without the defaults that it brings.
    old_blocks, new_blocks = (
        {key[:depth] for key in each for depth in range(len(key) + 1)} for each in (old, new)
    )
    common = old_blocks & new_blocks
    changed = list(dict.fromkeys(_first_outside(key, common) for key in keys))
    details = [
        _detail(entry, key, old.get(key), new.get(key))
        if key in old or key in new
        else f"{'adds' if key in new_blocks else 'removes'} {_name(key)}"
        for key in changed[:_MOST_DETAILS]
    ]
    details += [f"and {len(changed) - _MOST_DETAILS} more"] * (len(changed) > _MOST_DETAILS)
    return f"Changes {title}{':' if changed[0] else ''} {', '.join(details)}".rstrip() + "."


def _first_outside(key: Key, blocks: set[Key]) -> Key:
    """The shortest beginning of a key that is none of the blocks."""
    return next((key[:depth] for depth in range(len(key)) if key[:depth] not in blocks), key)


def _name(key: Key) -> str:
    return dotted(tuple(step + 1 if isinstance(step, int) else step for step in key))


def _detail(entry: Key, key: Key, old: object, new: object) -> str:
    was, now = (_value(str((*entry, *key)[-1]), each) for each in (old, new))
    if is_secret((*entry, *key)) or not (was and now):
        return _name(key)
    return f"{_name(key)} {'' if old is None else f'from {was} '}to {now}".strip()


def _value(name: str, value: object) -> str | None:
    """As people write it, if it has a short form."""
    match value:
        case None | ():
            return "none"
        case bool():
            return str(value).lower()
        case float():
            return _amperes(value) if name == "max_current" else f"{value:g}"
        case frozenset() if name == "days":
            text = " ".join(calendar.day_abbr[day] for day in sorted(value))
        case tuple() if name in ("color", "color2", "color3"):
            text = "#" + bytes(round(255 * each) for each in value).removesuffix(b"\0").hex()
        case tuple() if all(isinstance(each, str) for each in value):
            text = f"[{', '.join(value)}]"
        case _ if isinstance(value, str | int) or type(value).__str__ is not object.__str__:
            text = str(value)
        case _:
            return None
    return None if len(text) > _LONGEST_VALUE or has_credentials(text) else printable(text)


def loosened_limits(old: Plan, new: Plan) -> Iterator[str]:
    """Every way in which a strip or a supply could now draw more than a limit allowed."""
    for name, supply in old.mapping.supplies.items():
        if kept := new.mapping.supplies.get(name):
            yield from _loosened(f'supply "{name}"', supply.max_current, kept.max_current)
    by_output = {s.output.bus_name: s for s in new.strips.values() if s.name not in old.strips}
    for name, strip in old.strips.items():
        # A strip that is renamed is still the one on that output.
        if successor := new.strips.get(name) or by_output.get(strip.output.bus_name):
            yield from _loosened_for_strip(strip, successor)


def _loosened_for_strip(old: Strip, new: Strip) -> Iterator[str]:
    title = f'strip "{new.name}"'
    yield from _loosened(title, old.max_current_ma, new.max_current_ma)
    shared, now_shared = (each.supply.max_current if each.supply else None for each in (old, new))
    if shared and old.supply_name != new.supply_name:
        yield f'Takes {title} out of the {_amperes(shared)} limit of supply "{old.supply_name}".'
    if (new.max_current_ma or now_shared) and old.part != new.part:
        yield f"Changes the part of {title}, by whose figures its current is limited."


def _loosened(title: str, old_ma: float | None, new_ma: float | None) -> Iterator[str]:
    if old_ma and new_ma is None:
        yield f"Removes the current limit of {title}, which is {_amperes(old_ma)}."
    elif old_ma and new_ma and new_ma > old_ma:
        yield f"Raises the current limit of {title} from {_amperes(old_ma)} to {_amperes(new_ma)}."


def _amperes(milliamps: float) -> str:
    return f"{milliamps / 1000:g} A"


def restarted_strips(old: Plan, new: Plan) -> list[str]:
    """The strips whose output is opened anew. All others lose no frame."""
    return [name for name, strip in new.strips.items() if old.strips.get(name, strip) != strip]


def diff(old: Version, new: Version, path: Path) -> str:
    """A unified diff, which leaves line ends aside."""
    before, after = old.text.splitlines(), new.text.splitlines()
    first = max(_common_lines(before, after) - _CONTEXT_LINES, 0)
    before, after = before[first:], after[first:]
    last = max(_common_lines(before[::-1], after[::-1]) - _CONTEXT_LINES, 0)
    before, after = before[: len(before) - last], after[: len(after) - last]
    if before == after:
        return ""
    lines = [f"--- {path.name}", f"+++ {path.name}"]
    for group in _groups(before, after):
        (_, begin, _, new_begin, _), (_, _, end, _, new_end) = group[0], group[-1]
        was, now = (f"{first + a + 1},{b - a}" for a, b in ((begin, end), (new_begin, new_end)))
        lines.append(f"@@ -{was} +{now} @@")
        for tag, begin, end, new_begin, new_end in group:
            lines += ((" " if tag == "equal" else "-") + line for line in before[begin:end])
            lines += (f"+{line}" for line in after[new_begin:new_end] if tag != "equal")
    return "\n".join(lines) + "\n"


def _groups(before: list[str], after: list[str]) -> list[list[tuple[str, int, int, int, int]]]:
    if max(len(before), len(after)) > _MOST_LINES_COMPARED:
        return [[("replace", 0, len(before), 0, len(after))]]
    matcher = difflib.SequenceMatcher(None, before, after)
    return [list(group) for group in matcher.get_grouped_opcodes(_CONTEXT_LINES)]


def _common_lines(one: list[str], other: list[str]) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))
