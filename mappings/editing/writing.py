"""Writes new values as YAML, in the style of the file that they go into."""

import json
import re
from collections import Counter
from typing import Any, NamedTuple

from hardware.problems import is_text
from mappings.editing.tree import Node, Tree

_WIDTH = 100
_PLAIN = re.compile(r"(?:[\w/.+(]|-[\w.(])(?:[\w/.+()*%°=<>^ ,-]|:(?=[\w/]))*(?<! )")
_SEXAGESIMAL = re.compile(r"[\d.]+(:[\d.]+)+")
"""Other programs read an unquoted 18:30 as a number."""


class Written(NamedTuple):
    """A value as text: what follows the colon or the dash, and the whole lines below that."""

    inline: str
    lines: str = ""


class Writer:
    """Writes values with a file's indentation, quotes, line ends and spaces inside braces.

    `like` is a value of the file that stands, or stood, in such a place. Its style is followed.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        nodes = list(tree.root.walk())
        steps = {
            entry.value.kind: tree.column(entry.value.start) - tree.column(entry.start)
            for node in reversed(nodes)
            for entry in reversed(node.entries)
            if node.kind == "block" and entry.value.is_indented
        }
        self.key_indent = steps.get("block", 2)
        self.dash_indent = steps.get("list", self.key_indent)
        styles = Counter(node.style for node in nodes)
        self._quote = "'" if styles["'"] > styles['"'] else '"'
        braces = (each for each in nodes if each.kind == "block" and each.style and each.entries)
        padded = Counter(
            bool(re.match(r"\{ \S", tree.plain[n.start : n.start + 3])) for n in braces
        )
        self._padding = " " * (padded[True] > padded[False])
        self._is_json = bool(tree.root.style) and tree.plain[tree.root.entries[0].start] == '"'

    def entry(self, key: str | int, value: Any, column: int, like: Node | None) -> str:
        """The whole lines of a key or, for an index, of a list's item."""
        margin, newline = " " * column, self._tree.newline
        if isinstance(key, str):
            inline, lines = self.value(value, column, like)
            return f"{margin}{self.scalar(key)}:{' ' * bool(inline)}{inline}{newline}{lines}"
        if self._is_inline(value, column + 2, like):
            return f"{margin}- {self.inline(value, like)}{newline}"
        return f"{margin}- {self._entries(value, column + 2, like).lstrip()}"

    def value(self, value: Any, column: int, like: Node | None) -> Written:
        """The value of a key that stands at `column`."""
        # Below a |, the file's last line end would be part of the value.
        if isinstance(value, str) and _is_literal(value) and not self._tree.is_unended:
            margin, newline = " " * (column + self.key_indent), self._tree.newline
            lines = "".join(margin * bool(line) + line + newline for line in value.splitlines())
            return Written("|" if value.endswith("\n") else "|-", lines)
        if self._is_inline(value, column, like):
            return Written(self.inline(value, like))
        indent = self.key_indent if isinstance(value, dict) else self.dash_indent
        return Written("", self._entries(value, column + indent, like))

    def inline(self, value: Any, like: Node | None = None, *, in_flow: bool = False) -> str:
        """A value on one line."""
        if not isinstance(value, dict | list):
            return self.scalar(value, like, in_flow=in_flow)
        inside = ", ".join(self.flow_entry(key, each) for key, each in _items(value))
        if isinstance(value, list):
            return f"[{inside}]"
        return f"{{{self._padding}{inside}{self._padding}}}" if value else "{}"

    def flow_entry(self, key: str | int, value: Any) -> str:
        name = f"{self.scalar(key, in_flow=True)}: " if isinstance(key, str) else ""
        return name + self.inline(value, in_flow=True)

    def scalar(self, text: str | None, old: Node | None = None, *, in_flow: bool = False) -> str:
        """A scalar, which keeps the quotes of the `old` one that it replaces."""
        if text is None:
            return "null"
        quote = old.style if old and old.style in ("'", '"') else ""
        if not quote and self._needs_no_quotes(text, old, in_flow):
            return text
        if (quote or self._quote) == "'" and is_text(text):
            return "'" + text.replace("'", "''") + "'"
        quoted = json.dumps(text, ensure_ascii=False)
        return "".join(each if is_text(each) else json.dumps(each)[1:-1] for each in quoted)

    def _needs_no_quotes(self, text: str, old: Node | None, in_flow: bool) -> bool:
        if self._is_json:
            return bool(re.fullmatch(r"true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?", text))
        if _SEXAGESIMAL.fullmatch(text):
            return bool(old and _SEXAGESIMAL.fullmatch(self._tree.plain[old.start : old.end]))
        is_special = text.lower() == "null" or text.startswith("...") or (in_flow and "," in text)
        return bool(_PLAIN.fullmatch(text)) and not is_special

    def _is_inline(self, value: Any, column: int, like: Node | None) -> bool:
        if not value or not isinstance(value, dict | list):
            return True
        if like and like.entries and (like.kind == "block") == isinstance(value, dict):
            width = max(_WIDTH, like.end - like.start)
            return not like.is_indented and column + len(self.inline(value)) <= width
        is_section = column == 0
        holds_blocks = any(_has_keys(each) for _, each in _items(value))
        return not (is_section or holds_blocks) and column + len(self.inline(value)) <= _WIDTH

    def _entries(self, value: Any, column: int, like: Node | None) -> str:
        likes = {entry.key: entry.value for entry in like.entries} if like else {}
        return "".join(
            self.entry(key, each, column, _if_collection(likes.get(key, likes.get(0))))
            for key, each in _items(value)
        )


def _items(value: Any) -> Any:
    return value.items() if isinstance(value, dict) else enumerate(value)


def _has_keys(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(map(_has_keys, value)))


def _if_collection(node: Node | None) -> Node | None:
    return node if node and node.entries else None


def _is_literal(text: str) -> bool:
    """Whether a text has several lines, and would come back unchanged from below a `|`."""
    lines = text.removesuffix("\n").split("\n")
    is_tidy = all(is_text(line) and line == line.rstrip() for line in lines)
    return "\n" in text and is_tidy and bool(lines[0][:1].strip() and lines[-1])
