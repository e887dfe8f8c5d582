"""Reads YAML into plain data, and remembers the line of every value.

Every scalar stays text until the model knows what it should be. So `010` is ten, `1:2:3` is no
sexagesimal number, and a segment may be named `on`.
"""

import io
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from hardware.problems import Key, Problem
from mappings.errors import UnusableError
from mappings.maxima import MAX_VALUES
from mappings.reading.builder import Builder
from mappings.reading.syntax import mend_line, syntax_problem


@dataclass
class Document:
    data: Any = None
    problems: list[Problem] = field(default_factory=list)
    _lines: dict[Key, dict[str | int, int]] = field(default_factory=dict)
    """For each block or list, the lines of its values."""
    _first_line: int | None = None

    def note_line(self, key: Key, line: int) -> int:
        """Returns the line on which `key` was first seen."""
        if not key:
            self._first_line = self._first_line or line
            return self._first_line
        return self._lines.setdefault(key[:-1], {}).setdefault(key[-1], line)

    def line_of(self, key: Key) -> int:
        """The line of the value at `key`, or of the nearest value around it."""
        while key and key[-1] not in self._lines.get(key[:-1], ()):
            key = key[:-1]
        return self._lines[key[:-1]][key[-1]] if key else self._first_line or 1

    def discard(self) -> None:
        """Frees it piece by piece. Freeing a large one at once would hold up the show."""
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
    """Raises `UnusableError` for text that is not YAML, or is past a limit."""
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
        document.data = Builder(stream, document.note_line, document.problems).build()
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
