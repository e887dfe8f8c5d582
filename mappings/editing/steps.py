"""The smallest changes to a text, and those that lead from one value to another."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from hardware.problems import Key


@dataclass(frozen=True)
class Replace:
    """Writes another value in place of the one at `path`."""

    path: Key
    value: Any


@dataclass(frozen=True)
class Wrap:
    """Makes the block or list at `path` the one entry of a new one, under a name or at index 0."""

    path: Key
    key: str | int


@dataclass(frozen=True)
class Rename:
    """Gives the key at `path` another name."""

    path: Key
    name: str


@dataclass(frozen=True)
class Insert:
    """Adds an item at its index, or a key behind the key `after`, or else at the end."""

    path: Key
    value: Any
    after: str | None = None


@dataclass(frozen=True)
class Delete:
    """Takes out the key or the item at `path`."""

    path: Key


@dataclass(frozen=True)
class Move:
    """Gives the key or the item at `path` another place among its neighbours."""

    path: Key
    index: int


Step = Replace | Wrap | Rename | Insert | Delete | Move


def differences(path: Key, old: Any, new: Any) -> Iterator[Step]:
    """The steps from `old` to `new`. What both hold is not touched, and keys keep their order."""
    if old == new:
        return
    if not (isinstance(old, dict | list) and isinstance(new, dict | list) and old):
        yield Replace(path, new)
    elif isinstance(old, dict) and isinstance(new, dict):
        yield from _between_blocks(path, old, new)
    elif isinstance(old, list) and isinstance(new, list):
        yield from _between_lists(path, old, new)
    elif isinstance(new, list) and old in new:
        yield Wrap(path, 0)
        yield from differences(path, [old], new)
    elif isinstance(new, dict) and (key := _key_of(old, new)):
        yield Wrap(path, key)
        yield from differences(path, {key: old}, new)
    else:
        yield Replace(path, new)


def _key_of(value: Any, block: dict[str, Any]) -> str | None:
    return next((key for key, each in block.items() if each == value), None)


def _between_blocks(path: Key, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Step]:
    gone = {key: value for key, value in old.items() if key not in new}
    for key in old:
        if key in new:
            yield from differences((*path, key), old[key], new[key])
    for after, key in zip([None, *new], new, strict=False):
        if key in old:
            continue
        if former := _key_of(new[key], gone):
            del gone[former]
            yield Rename((*path, former), key)
        else:
            yield Insert((*path, key), new[key], after)
    yield from (Delete((*path, key)) for key in gone)


def _between_lists(path: Key, old: list[Any], new: list[Any]) -> Iterator[Step]:
    origins = _origins(old, new)
    for index, origin in origins.items():
        yield from differences((*path, origin), old[origin], new[index])
    standing = sorted(origins.values())
    gone = set(range(len(old))) - set(standing)
    yield from (Delete((*path, index)) for index in sorted(gone, reverse=True))
    for index, item in enumerate(new):  # `standing` holds the old items from `index` on
        if index not in origins:
            yield Insert((*path, index), item)
            continue
        if distance := standing.index(origins[index]):
            yield Move((*path, index + distance), index)
        del standing[distance]


def _origins(old: list[Any], new: list[Any]) -> dict[int, int]:
    """For each new item that is an old one, whether kept, moved or changed: its old index."""
    before, after = ([json.dumps(item, sort_keys=True) for item in each] for each in (old, new))
    runs = SequenceMatcher(None, before, after).get_opcodes()
    origins: dict[int, int] = {}
    for kind, start, _, new_start, new_end in runs:
        if kind == "equal":
            origins |= {index: start + index - new_start for index in range(new_start, new_end)}
    free = sorted(set(range(len(old))) - set(origins.values()))
    for index, item in enumerate(after):
        if index not in origins and (same := [each for each in free if before[each] == item]):
            origins[index] = same[0]
            free.remove(same[0])
    for _, start, end, new_start, new_end in runs:
        unmatched = (index for index in range(new_start, new_end) if index not in origins)
        origins.update(zip(unmatched, (each for each in free if start <= each < end), strict=False))
    return origins
