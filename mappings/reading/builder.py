"""Builds plain data from YAML's events, and stops at once when it grows past a limit."""

import copy
import re
from collections.abc import Callable, Iterator
from typing import Any

from ruamel.yaml import events

from hardware.problems import Key, Problem
from mappings.errors import UnusableError
from mappings.maxima import MAX_NESTING, MAX_VALUES
from mappings.reading.secrets import is_private, quotable
from mappings.reading.syntax import NO_SPACE_AFTER_COLON, missing_space

_MERGE_KEY = "<<"


class Builder:
    """`note_line` is told the line of each key, and returns the first that it was told."""

    def __init__(
        self, stream: Iterator[Any], note_line: Callable[[Key, int], int], problems: list[Problem]
    ) -> None:
        self._stream = stream
        self._note_line = note_line
        self._problems = problems
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0
        self._deepest = 0

    def build(self) -> Any:
        found = None
        for event in self._stream:
            if isinstance(event, events.DocumentStartEvent):
                data = self._value(next(self._stream), ())
                if data and found:
                    raise _refusal(event, "a second YAML document begins", "Remove this ---.")
                found = data or found
        return found

    def _value(self, event: Any, key: Key) -> Any:
        self._note_line(key, event.start_mark.line + 1)
        if isinstance(event, events.AliasEvent):
            return self._alias(event, key)
        values_before, deepest_before = self._values, self._deepest
        self._deepest = 0
        self._count(event, values=1, depth=len(key))
        value: Any
        if isinstance(event, events.MappingStartEvent):
            value = self._mapping(key)
        elif isinstance(event, events.SequenceStartEvent):
            value = [self._value(item, (*key, i)) for i, item in enumerate(self._children())]
        else:
            value = _scalar(event)
        if event.anchor:
            size, height = self._values - values_before, self._deepest - len(key)
            self._anchors[event.anchor] = value, size, height
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _alias(self, event: Any, key: Key) -> Any:
        if event.anchor not in self._anchors:
            name = "…" if is_private(key) else quotable(event.anchor)
            cause = f"*{name} refers to no finished anchor"
            raise _refusal(event, cause, "Define it above, or put the text in quotes.")
        value, size, height = self._anchors[event.anchor]
        self._count(event, values=size, depth=len(key) + height)
        return copy.deepcopy(value)

    def _count(self, event: Any, *, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MAX_NESTING:
            raise _refusal(event, f"this nests deeper than {MAX_NESTING} levels", "Flatten it.")
        if self._values > MAX_VALUES:
            cause = f"the file holds over {MAX_VALUES} values, with its aliases written out"
            raise _refusal(event, cause, "Use fewer aliases, or split the mapping.")

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            yield event

    def _mapping(self, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        blocks: list[dict[str, Any]] = []
        previous = None
        for name_event in self._children():
            if not isinstance(name_event, events.ScalarEvent):
                raise _refusal(name_event, "this key is not plain text", "Put it in quotes.")
            name, line = _text(name_event).strip(), name_event.start_mark.line + 1
            first_line = self._note_line((*key, name), line)
            value_event = next(self._stream)
            value = self._value(value_event, (*key, name))
            if value == {} and (match := _run_together(name_event, value_event)):
                self._problems.append(missing_space(match[1], line))
                name, value = match.groups()
                first_line = self._note_line((*key, name), line)
            if name == _MERGE_KEY:
                blocks += _blocks_to_merge(name_event, value)
            elif value == {} and own and _split_at_decimal_comma(previous, name_event):
                own[next(reversed(own))] = f"{own[next(reversed(own))]},{name}"
            elif name in own:
                cause = f'"{quotable(name)}" is given twice, here and on line {first_line}'
                self._problems.append(Problem(cause, "Remove or rename one.", line=line))
            else:
                own[name] = value
            previous = value_event
        return {name: value for block in (*blocks[::-1], own) for name, value in block.items()}


def _text(event: Any) -> str:
    """JSON spells a character such as an emoji as two escapes, which are joined here."""
    return str(event.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _scalar(event: Any) -> Any:
    if event.style:
        return _text(event)
    if event.value == "":
        return {}  # `osc:` alone asks for the defaults
    return None if event.value.lower() in ("~", "null") else str(event.value)


def _blocks_to_merge(event: Any, value: Any) -> list[dict[str, Any]]:
    """Of two that have the same key, the earlier wins."""
    blocks = value if isinstance(value, list) else [value]
    if not all(isinstance(each, dict) for each in blocks):
        raise _refusal(event, "<< merges only keys with values", "Refer to such a block.")
    return blocks


def _split_at_decimal_comma(value: Any, next_name: Any) -> bool:
    """Between braces, YAML reads `2,5 A` as the value `2` and a key `5 A`."""
    return bool(
        isinstance(value, events.ScalarEvent)
        and value.value.isdecimal()
        and next_name.value[:1].isdecimal()
        and next_name.start_mark.index == value.end_mark.index + 1
    )


def _run_together(name: Any, value: Any) -> re.Match[str] | None:
    """Between braces, YAML reads `pixels:10` as a key with no value."""
    if name.style or not isinstance(value, events.ScalarEvent):
        return None
    return NO_SPACE_AFTER_COLON.fullmatch(name.value)


def _refusal(event: Any, cause: str, cure: str) -> UnusableError:
    return UnusableError(Problem(cause, cure, line=event.start_mark.line + 1))
