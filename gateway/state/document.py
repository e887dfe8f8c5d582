"""Reads as much of a state file as fits its model, and writes the rest back as it was."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, get_args

from pydantic import BaseModel, ValidationError, WrapValidator
from pydantic_core import ErrorDetails, from_json, to_json

from gateway.state.model import State
from gateway.state.unread import Unread, as_name
from hardware.problems import Key
from mappings.errors import UnusableError
from mappings.reading.encoding import decode

_MOST_QUOTED = 40


class DamagedError(ValueError):
    """The file is no JSON object, or has another version."""


@dataclass(frozen=True)
class Document(Generic[State]):
    """A state file's content: the state that could be read, and the entries that could not."""

    state: State
    unread: tuple[Unread, ...] = ()
    raw: Any = None
    """The whole of the JSON, if any of it is unread."""

    def dump(self, state: State, keep: Collection[Unread]) -> tuple[bytes, tuple[Unread, ...]]:
        """The file for a later state, and those of `keep` that it still has.

        One goes if the state has a value of its own in that place, or has lost what held it.
        """
        if not keep:
            return state.as_json(), ()
        given = state.model_dump(mode="json", exclude_defaults=True)
        merge = _Merge({each for each in keep if not _has_value(given, each.key)})
        new, old = (each.model_dump(mode="json") for each in (state, self.state))
        merged = merge.put_back(self.unread, 0, new, old, self.raw)
        return to_json(merged, indent=1), tuple(each for each in self.unread if each in merge.kept)


def parse(content: bytes, model: type[State]) -> Document[State]:
    """Leaves out the smallest parts without which the rest is valid. Raises `DamagedError`."""
    with suppress(ValueError, RecursionError):
        return Document(model.from_json(content))
    raw = _json_object(content)
    lists = set(_list_fields(model))
    unread: dict[Key, Unread] = {}
    while True:
        try:
            state = model.model_validate(_without(raw, (), unread))
        except ValidationError as error:
            found = [_unread(raw, each, unread, lists) for each in error.errors()]
        else:
            outermost = [each for key, each in unread.items() if not _is_inside(key, unread)]
            return Document(state, tuple(outermost), raw if unread else None)
        for each in found:
            if each.key in ((), ("version",)):
                raise DamagedError
            unread.setdefault(each.key, each)


def _all_or_nothing(value: Any, validate: Callable[[Any], Any]) -> Any:
    try:
        return validate(value)
    except ValidationError as error:
        for each in error.errors():
            if each["type"] != "extra_forbidden":
                raise ValueError(f"{'.'.join(map(str, each['loc']))}: {_cause(each)}") from None
        raise


AllOrNothing = WrapValidator(_all_or_nothing)
"""Annotates a field whose other parts would mean something else if a bad one were left out."""


def _json_object(content: bytes) -> dict[str, Any]:
    try:
        try:
            raw = from_json(content)
        except ValueError:  # an editor may have saved it in another encoding
            raw = from_json(decode(content)[0])
    except (ValueError, UnusableError):
        raise DamagedError from None
    if not isinstance(raw, dict):
        raise DamagedError
    return raw | {"version": 1} if raw.get("version") == "1" else raw


def _without(value: Any, key: Key, unread: Collection[Key]) -> Any:
    if isinstance(value, dict):
        return {n: _without(value[n], (*key, n), unread) for n in value if (*key, n) not in unread}
    if isinstance(value, list):
        return [_without(value[n], (*key, n), unread) for n in _indices(value, key, unread)]
    return value


def _indices(items: list[Any], key: Key, unread: Collection[Key]) -> list[int]:
    return [index for index in range(len(items)) if (*key, index) not in unread]


def _is_inside(key: Key, others: Collection[Key]) -> bool:
    return any(key[:length] in others for length in range(len(key)))


def _list_fields(annotation: Any, name: str = "") -> Iterator[str]:
    """The fields that hold any number of entries. Another list, such as a colour, is one value."""
    if annotation is ...:
        yield name
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for inner, field in annotation.model_fields.items():
            yield from _list_fields(field.annotation, inner)
    for argument in get_args(annotation):
        yield from _list_fields(argument, name)


def _unread(raw: Any, error: ErrorDetails, unread: dict[Key, Unread], lists: set[str]) -> Unread:
    """The value that an error is about. For a key that is missing, that is what lacks it."""
    key: Key = ()
    for step in error["loc"]:  # some steps are not in the file, such as a union's tag
        if isinstance(raw, list) and isinstance(step, int) and key[-1] in lists:
            for index in _indices(raw, key, unread)[step : step + 1]:
                key, raw = (*key, index), raw[index]
        elif isinstance(raw, dict) and step in raw and (*key, step) not in unread:
            key, raw = (*key, step), raw[step]
    if error["type"] in ("missing", "too_short"):  # perhaps only since a part was left out
        lacking = (*key, error["loc"][-1]) if error["type"] == "missing" else key
        for part in unread.values():
            if part.key[: len(lacking)] == lacking:
                return Unread(key, f"{'.'.join(map(str, part.key[len(key) :]))}: {part.cause}", raw)
    return Unread(key, _cause(error), raw)


def _cause(error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        return "this release has no such key"
    if error["type"] == "missing":
        return f'"{error["loc"][-1]}" is missing'
    value = to_json(error["input"], fallback=str).decode()
    quoted = value if len(value) <= _MOST_QUOTED else f"{value[:_MOST_QUOTED]}…"
    if error["type"] in ("dict_type", "model_type", "model_attributes_type"):
        return f"{quoted} is no JSON object"
    if error["type"] == "tuple_type":
        return f"{quoted} is no list"
    return f"{quoted} is not valid ({error['msg'].removeprefix('Value error, ').rstrip('.')})"


def _has_value(given: Any, key: Key = ()) -> bool:
    """Whether a dump that leaves out the defaults has anything in this place."""
    if not isinstance(given, dict):
        return not key
    if key:
        return (name := as_name(key[0])) in given and _has_value(given[name], key[1:])
    return any(map(_has_value, given.values()))


class _Merge:
    """Puts unread entries back into a later state's dump, and notes which found their place."""

    def __init__(self, wanted: set[Unread]) -> None:
        self.kept: set[Unread] = set()
        self._wanted = wanted

    def put_back(self, entries: Sequence[Unread], depth: int, new: Any, old: Any, raw: Any) -> Any:
        """Merges the part that holds `entries`, given as it is now, as read, and as written."""
        if new == old and self._wanted.issuperset(entries):
            self.kept.update(entries)
            return raw
        if not (type(new) is type(old) is type(raw)):
            return new
        own: dict[Any, Unread] = {}
        deeper: dict[Any, list[Unread]] = defaultdict(list)
        for each in entries:
            if len(each.key) == depth + 1:
                own[each.key[depth]] = each
            else:
                deeper[each.key[depth]].append(each)
        merged = new.copy()
        for key, inner in deeper.items():
            was = key - sum(n < key for n in own) if isinstance(raw, list) else as_name(key)
            if (now := _place_now(was, new, old)) is not None:
                merged[now] = self.put_back(inner, depth + 1, new[now], old[was], raw[key])
        for key in sorted(key for key, each in own.items() if each in self._wanted):
            self.kept.add(own[key])
            if isinstance(merged, list):
                merged.insert(key, raw[key])
            else:
                merged[key] = raw[key]
        return merged


def _place_now(was: Any, new: Any, old: Any) -> Any:
    """The key or index of a part that may have been moved or renamed, or None if it is gone."""
    if isinstance(new, list):
        return new.index(old[was]) if old[was] in new else None
    if was not in old:
        return None
    renamed = (key for key in new if key not in old and new[key] == old[was])
    return was if was in new else next(renamed, None)
