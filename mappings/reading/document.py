"""Reads YAML into plain data, and remembers the line of every value.

Every scalar stays text until the model knows what it should be. So `010` is ten, `1:2:3` is no
sexagesimal number, and a segment may be named `on`.
"""

import copy
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from effects.formula import MAX_CHARACTERS
from hardware.problems import Key, Problem
from mappings.errors import UnusableError
from mappings.maxima import MAX_NESTING, MAX_VALUES
from mappings.reading.secrets import is_private, quotable
from mappings.reading.syntax import NO_SPACE_AFTER_COLON, mend_line, missing_space, syntax_problem

_MERGE_KEY = "<<"
_WITH_CALLS = (("effects",), ("palettes",))
"""The sections in which a value may be a call, such as `noise(x, t)` or `rgb(255, 0, 0)`."""


@dataclass
class Document:
    """A file's plain data, with the line of each value and the problems met in reading it."""

    data: Any = None
    problems: list[Problem] = field(default_factory=list)
    _lines: dict[Key, dict[str | int, int]] = field(default_factory=dict)
    """For each block or list, the lines of its values."""
    _first_line: int | None = None
    _formulas: dict[Key, tuple[str, int, str]] = field(default_factory=dict)
    """For each formula of several lines: its value, its first line, and its text in the file."""

    def note_line(self, key: Key, line: int) -> int:
        """Records the line of `key`, and returns the line on which it was first seen."""
        if not key:
            self._first_line = self._first_line or line
            return self._first_line
        return self._lines.setdefault(key[:-1], {}).setdefault(key[-1], line)

    def note_formula(self, key: Key, value: str, line: int, written: str) -> None:
        self._formulas[key] = value, line, written

    def line_of(self, key: Key, offset: int | None = None) -> int:
        """The line of the value at `key`, or of the nearest value around it.

        In a formula, it is the line of the character at `offset`.
        """
        if offset is not None and key in self._formulas:
            # YAML changes only the white space, so the other characters can be counted.
            value, line, written = self._formulas[key]
            before = len("".join(value[:offset].split()))
            if character := next(islice(re.finditer(r"\S", written), before, None), None):
                return line + written.count("\n", 0, character.start())
        path: Key = ()
        for step in key:  # a list's only item may stand there without [ ]
            if step != 0 or step in self._lines.get(path, ()):
                path += (step,)
        key = path
        while key and key[-1] not in self._lines.get(key[:-1], ()):
            key = key[:-1]
        return self._lines[key[:-1]][key[-1]] if key else self._first_line or 1

    def discard(self) -> None:
        """Frees the data piece by piece.

        Freeing a large document at once would hold up the show.
        """
        pending = [self.data, self._lines]
        while pending:
            value = pending.pop()
            while isinstance(value, dict | list) and value:
                pending.append(value.popitem()[1] if isinstance(value, dict) else value.pop())

    def move_lines(self, old: Key, new: Key, value: Any) -> None:
        """Notes that `value`, which was written at `old`, is now at `new`."""
        self._lines.setdefault(new[:-1], {})[new[-1]] = self.line_of(old)
        if isinstance(value, dict | list):
            for step, item in value.items() if isinstance(value, dict) else enumerate(value):
                self.move_lines((*old, step), (*new, step), item)


def read_document(text: str) -> Document:
    """Parses YAML. Raises `UnusableError` for text that is not YAML, or is past a limit."""
    # Parsing as far as the limit takes seconds, and counting the separators does not.
    if max(text.count(","), text.count(": ") + text.count("- ")) > MAX_VALUES:
        raise UnusableError(
            Problem(f"the file holds over {MAX_VALUES} values", "Split the mapping.")
        )
    document = Document()
    mended = io.StringIO()
    for number, line in enumerate(io.StringIO(text), 1):
        mended.write(mend_line(line, number, document.problems) + "\n" * line.endswith("\n"))
    text = mended.getvalue()
    mended.seek(0)
    try:
        # Given a stream, the library checks the characters a few thousand at a time.
        stream = YAML(typ="safe", pure=True).parse(mended)
        document.data = _Builder(stream, text, document).build()
    except MarkedYAMLError as error:
        raise UnusableError(syntax_problem(error, text)) from None
    except ReaderError as error:
        number = text.count("\n", 0, error.position) + 1
        raise UnusableError(
            Problem("this line holds a control character", "Remove it.", line=number)
        ) from None
    except (AssertionError, OverflowError, ValueError):  # a bad %YAML directive or \U escape
        raise UnusableError(
            Problem("this is not valid YAML", "Check its escapes and directives.")
        ) from None
    finally:
        mended.close()  # the parser lingers until the collector runs
    return document


class _Builder:
    """Builds plain data from YAML's events, and stops at once when it grows past a limit."""

    def __init__(self, stream: Iterator[Any], text: str, document: Document) -> None:
        self._stream, self._text = stream, text
        self._note_formula = document.note_formula
        self._note_line = document.note_line
        self._problems = document.problems
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0
        self._deepest = 0

    def build(self) -> Any:
        found = None
        for event in self._stream:
            if isinstance(event, events.DocumentStartEvent):
                data = self._value(next(self._stream), ())
                if data and found:
                    raise _unusable(event, "a second YAML document begins", "Remove this ---.")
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
            value = self._list(key)
        elif key[:1] == ("effects",) and event.end_mark.line > event.start_mark.line:
            value = self._formula(event, key)
        else:
            value = _scalar(event)
        if event.anchor:
            size, height = self._values - values_before, self._deepest - len(key)
            self._anchors[event.anchor] = value, size, height
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _list(self, key: Key) -> list[Any]:
        items: list[Any] = []
        for event in self._children():
            item = self._value(event, (*key, len(items)))
            if items and isinstance(item, str) and is_split_call(items[-1], key):
                items[-1] += f",{item}"
            else:
                items.append(item)
        return items

    def _formula(self, event: Any, key: Key) -> Any:
        """Reads a text of several lines, and notes where its characters are."""
        value, line = _scalar(event), event.start_mark.line + 1
        written = self._text[event.start_mark.index : event.end_mark.index]
        if event.style in ("|", ">"):
            # As written, since `>` would let a comment swallow the lines after it.
            line, written = line + 1, written.partition("\n")[2]
            value = written if "#" in written else value
        elif event.style:
            written = written[1:]
        self._note_formula(key, str(value), line, written)
        return value

    def _alias(self, event: Any, key: Key) -> Any:
        if event.anchor not in self._anchors:
            name = "…" if is_private(key) else quotable(event.anchor)
            cause = f"*{name} refers to no finished anchor"
            raise _unusable(event, cause, "Define it above, or put the text in quotes.")
        value, size, height = self._anchors[event.anchor]
        self._count(event, values=size, depth=len(key) + height)
        return copy.deepcopy(value)

    def _count(self, event: Any, *, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MAX_NESTING:
            raise _unusable(event, f"this nests deeper than {MAX_NESTING} levels", "Flatten it.")
        if self._values > MAX_VALUES:
            cause = f"the file holds over {MAX_VALUES} values, with its aliases written out"
            raise _unusable(event, cause, "Use fewer aliases, or split the mapping.")

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            yield event

    def _mapping(self, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        blocks: list[dict[str, Any]] = []
        previous = None
        for name_event in self._children():
            if not isinstance(name_event, events.ScalarEvent):
                raise _unusable(name_event, "this key is not plain text", "Put it in quotes.")
            name, line = key_name(name_event), name_event.start_mark.line + 1
            first_line = self._note_line((*key, name), line)
            value_event = next(self._stream)
            value = self._value(value_event, (*key, name))
            if value == {} and (match := _run_together(name_event, value_event)):
                self._problems.append(missing_space(match[1], line))
                name, value = match.groups()
                first_line = self._note_line((*key, name), line)
            if name == _MERGE_KEY:
                blocks += _blocks_to_merge(name_event, value)
            elif value == {} and own and _goes_on(own, previous, name_event, key):
                own[next(reversed(own))] = f"{own[next(reversed(own))]},{name}"
            elif name in own:
                cause = f'"{quotable(name)}" is given twice, here and on line {first_line}'
                self._problems.append(Problem(cause, "Remove or rename one.", line=line))
            else:
                own[name] = value
            previous = value_event
        return {name: value for block in (*blocks[::-1], own) for name, value in block.items()}


def _text(event: Any) -> str:
    """A scalar's text. It joins the two escapes that JSON uses for an emoji or the like."""
    return str(event.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def key_name(event: Any) -> str:
    return _text(event).strip()


def _scalar(event: Any) -> Any:
    if event.style:
        return _text(event)
    if event.value == "":
        return {}  # `osc:` alone asks for the defaults
    return None if event.value.lower() in ("~", "null") else str(event.value)


def _blocks_to_merge(event: Any, value: Any) -> list[dict[str, Any]]:
    """The blocks that a `<<` merges. Of two that have the same key, the earlier wins."""
    blocks = value if isinstance(value, list) else [value]
    if not all(isinstance(each, dict) for each in blocks):
        raise _unusable(event, "<< merges only keys with values", "Refer to such a block.")
    return blocks


def _goes_on(block: dict[str, Any], last_value: Any, next_name: Any, key: Key) -> bool:
    """Whether a key with no value is really the rest of the value before it."""
    last = next(reversed(block.values()))
    return split_at_decimal_comma(last_value, next_name) or is_split_call(last, key)


def is_split_call(value: Any, key: Key) -> bool:
    """Whether YAML ended a value at a comma inside a call, as it does within [ ] or { }."""
    if key[:1] not in _WITH_CALLS or not isinstance(value, str) or len(value) > MAX_CHARACTERS:
        return False
    return value.count("(") > value.count(")")


def split_at_decimal_comma(value: Any, next_name: Any) -> bool:
    """Whether YAML split a number between braces, reading `2,5 A` as `2` and a key `5 A`."""
    return bool(
        isinstance(value, events.ScalarEvent)
        and value.value.isdecimal()
        and next_name.value[:1].isdecimal()
        and next_name.start_mark.index == value.end_mark.index + 1
    )


def _run_together(name: Any, value: Any) -> re.Match[str] | None:
    """Matches a key that ran into its value: between braces, YAML reads `pixels:10` as one key."""
    if name.style or not isinstance(value, events.ScalarEvent):
        return None
    return NO_SPACE_AFTER_COLON.fullmatch(name.value)


def _unusable(event: Any, cause: str, cure: str) -> UnusableError:
    return UnusableError(Problem(cause, cure, line=event.start_mark.line + 1))
