"""The edits that a form asks for, and what each does to a mapping's plain data."""

import copy
import json
from abc import abstractmethod
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, StrictStr

from hardware.problems import Key
from hardware.values.settings import Settings
from mappings.editing.long_forms import kept_short, long_form
from mappings.editing.steps import Delete, Insert, Move, Rename, Step, differences
from mappings.errors import either
from mappings.maxima import MAX_NESTING


def _as_written(value: Any, depth: int = 0) -> Any:
    """A JSON value as the reader would give it, with every scalar as text."""
    if depth > MAX_NESTING:
        raise ValueError(f"nests deeper than {MAX_NESTING} levels. Flatten it.")
    if isinstance(value, dict):
        return {str(key): _as_written(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_written(each, depth + 1) for each in value]
    return value if value is None or isinstance(value, str) else json.dumps(value)


def _check_step(step: Any) -> Any:
    if isinstance(step, str) or (type(step) is int and step >= 0):
        return step
    raise ValueError("is neither a key nor an index. Give text, or a number from 0.")


_Value = Annotated[Any, AfterValidator(_as_written)]
_Index = Annotated[StrictInt, Field(ge=0)]
_Step = Annotated[str | int, BeforeValidator(_check_step)]
KeyPath = Annotated[tuple[_Step, ...], Field(min_length=1, max_length=MAX_NESTING)]


class _Edit(Settings):
    path: KeyPath
    """The keys and indices that lead from the top of the file to a value."""

    def plan(self, data: dict[str, Any]) -> tuple[Any, list[Step]]:
        """The data after the edit, and the steps that write it. Raises `ValueError`."""
        return self._below((), copy.deepcopy(data), self._route)

    @property
    def _route(self) -> Key:
        """The path of the entry that changes."""
        return self.path

    @abstractmethod
    def _change(self, holder: Any, key: Any) -> list[Step]:
        """Changes the block or list that holds the entry."""

    def _below(self, path: Key, written: Any, route: Key) -> tuple[Any, list[Step]]:
        """Follows `route` down from the value at `path`, through short forms and missing keys."""
        key, rest = route[0], route[1:]
        holder = long_form(path, written, key)
        if not path and holder is not written:
            raise ValueError("the file is no list, so a path begins with a key")
        if holder is None:
            raise ValueError(f"{_spelt(path)} has no keys, so it cannot hold {_spelt((key,))}")
        if holder is not written:
            holder = copy.deepcopy(holder)
        if not rest:
            steps = self._change(holder, key)
        else:
            is_new = isinstance(key, str) and key not in holder
            below = None if is_new else self._entry(holder, key)
            value, steps = self._below((*path, key), below, rest)
            if steps:
                holder[key] = value
                steps = [Insert((*path, key), value)] if is_new else steps
        if not steps or holder is written:
            return written, steps
        changed = kept_short(path, written, holder)
        return changed, list(differences(path, written, changed))

    def _entry(self, holder: Any, key: Any) -> Any:
        try:
            return holder[key]
        except LookupError:
            raise ValueError(f"the file has no {_spelt(self.path)}") from None


class SetEdit(_Edit):
    """Sets a value, and makes the blocks above it if they are missing."""

    op: Literal["set"] = "set"
    value: _Value
    """Any JSON. Of a block or a list, only what differs from the file is written."""

    def _change(self, holder: Any, key: Any) -> list[Step]:
        is_new = isinstance(key, str) and key not in holder
        old = None if is_new else self._entry(holder, key)
        holder[key] = self.value
        if is_new:
            return [Insert(self.path, self.value)]
        return list(differences(self.path, old, self.value))


class AddEdit(_Edit):
    """Adds an item to a list, and makes the list if it is missing."""

    op: Literal["add"] = "add"
    value: _Value
    """Any JSON."""
    index: _Index | None = None
    """The index that it gets. By default, it goes to the end."""

    @property
    def _route(self) -> Key:
        return (*self.path, 0)

    def _change(self, holder: Any, key: Any) -> list[Step]:
        index = len(holder) if self.index is None else min(self.index, len(holder))
        holder.insert(index, self.value)
        return [Insert((*self.path, index), self.value)]


class RemoveEdit(_Edit):
    """Removes a key or an item, with its own comment. A key that is not there is no error."""

    op: Literal["remove"] = "remove"

    def _change(self, holder: Any, key: Any) -> list[Step]:
        if isinstance(key, str) and key not in holder:
            return []
        self._entry(holder, key)
        del holder[key]
        return [Delete(self.path)]


class MoveEdit(_Edit):
    """Moves an item in its list, or a key in its block, with its own comment."""

    op: Literal["move"] = "move"
    to: _Index
    """The index that it then has."""

    def _change(self, holder: Any, key: Any) -> list[Step]:
        self._entry(holder, key)
        index = min(self.to, len(holder) - 1)
        if isinstance(holder, list):
            holder.insert(index, holder.pop(key))
        return [Move(self.path, index)]


class RenameEdit(_Edit):
    """Renames a key. What refers to it by name is not changed."""

    op: Literal["rename"] = "rename"
    to: StrictStr
    """The new name."""

    def _change(self, holder: Any, key: Any) -> list[Step]:
        self._entry(holder, key)
        if isinstance(key, int):
            raise ValueError("an item of a list has no name to change")
        if self.to == key:
            return []
        if self.to in holder:
            raise ValueError(f"there is already a {_spelt((*self.path[:-1], self.to))}")
        holder[self.to] = holder.pop(key)
        return [Rename(self.path, self.to)]


def _check_op(edit: Any) -> Any:
    ops = ("set", "add", "remove", "move", "rename")
    if isinstance(edit, dict) and edit.get("op") not in ops:
        raise ValueError(f"has no known op. Give it one of {either(ops)}.")
    return edit


Edit = Annotated[
    SetEdit | AddEdit | RemoveEdit | MoveEdit | RenameEdit,
    Field(discriminator="op"),
    BeforeValidator(_check_op),
]


def _spelt(path: Key) -> str:
    return f'"{".".join(map(str, path))}"'
