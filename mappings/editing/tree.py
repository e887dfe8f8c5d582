"""Where each key and value stands in a mapping's text, counted in the file's own characters."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from hardware.problems import Key, Problem
from mappings.errors import UnusableError
from mappings.reading.document import is_split_call, key_name, split_at_decimal_comma

_MARGINS = re.compile("([\ufeff\x1a]*)(.*[^\ufeff\x1a])(.*)", re.DOTALL)
_LINE_END = re.compile(r"\r*\n|\r")
_AS_SPACES = str.maketrans("\t\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", "   ")
_SPACE = r"(?:\s|#.*)*+"
_DASH, _COLON = re.compile(f"{_SPACE}-"), re.compile(f"{_SPACE}:")
_ANCHOR_AND_TAG = re.compile(rf"((?:{_SPACE}[&!][^\s,\]}}]*)*){_SPACE}")


class Splice(NamedTuple):
    """Text that takes the place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str


@dataclass
class Node:
    """A value. Its span leaves out its anchor, its tag, and the comments after it."""

    kind: Literal["scalar", "alias", "block", "list"]
    start: int
    end: int
    style: str = ""
    """A scalar's quote, `|` or `>`; or `flow` for a block or list in brackets."""
    is_shared: bool = False
    """Whether an alias refers to it."""
    entries: list["Entry"] = field(default_factory=list)

    @property
    def is_indented(self) -> bool:
        """Whether it is a block or a list without brackets."""
        return self.kind in ("block", "list") and self.style != "flow"

    def index_of(self, key: str | int | None) -> int | None:
        return next((n for n, each in enumerate(self.entries) if each.key == key), None)

    def walk(self) -> Iterator["Node"]:
        yield self
        for entry in self.entries:
            yield from entry.value.walk()


@dataclass
class Entry:
    """A key with its value, or an item of a list."""

    key: str | int
    start: int
    opening_end: int
    """Where the value may begin: after the colon or the dash, and any anchor or tag."""
    value: Node
    name: Node | None = None


def refusal(cause: str, line: int) -> UnusableError:
    return UnusableError(Problem(cause, "Make the change in the text.", line=line))


class Tree:
    """A mapping's text, with the span of every value. `line` is blamed if it cannot be parsed."""

    def __init__(self, text: str, line: int) -> None:
        margins = _MARGINS.fullmatch(text)
        assert margins
        self._before, body, self._after = margins.groups()
        self.newline = found[0] if (found := _LINE_END.search(body)) else "\n"
        self.is_unended = not body.endswith(("\r", "\n"))
        self.text = body + self.newline * self.is_unended
        """The file's characters, without a byte order mark, and with an end to the last line."""
        ended = _LINE_END.sub(lambda end: "\n".rjust(len(end[0])), self.text)
        self.plain = ended.translate(_AS_SPACES)
        """The same at the same offsets, with only spaces and line feeds for white space."""
        try:
            self.root = _Builder(self.plain).build()
        except (YAMLError, ValueError):
            raise refusal("a form cannot write this change here", line) from None

    def spliced(self, splices: Iterable[Splice]) -> str:
        """The whole file after splices that do not overlap."""
        pieces, done = list[str](), 0
        for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
            pieces += self.text[done:start], text
            done = end
        body = "".join(pieces) + self.text[done:]
        if self.is_unended:
            body = body.removesuffix("\n").rstrip("\r")
        return self._before + body + self._after

    def node(self, path: Key) -> Node:
        """The value at `path`. It is refused unless it is written there, and for that alone."""
        node = self.entry(path).value if path else self.root
        if node.kind == "alias":
            raise self.refuse(node.start, "this value is an alias of another")
        self.check_unshared([node])
        return node

    def entry(self, path: Key) -> Entry:
        holder = self.node(path[:-1])
        index = holder.index_of(path[-1])
        if index is None:
            merge = holder.entries[holder.index_of("<<") or 0] if holder.entries else holder
            raise self.refuse(merge.start, f'"{path[-1]}" is merged in from another block, by <<')
        return holder.entries[index]

    def check_unshared(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            if node.is_shared:
                anchor = self.plain.rfind("&", 0, node.start)
                raise self.refuse(anchor, "other places share this value, by its anchor")

    def refuse(self, at: int, cause: str) -> UnusableError:
        return refusal(cause, self.plain.count("\n", 0, at) + 1)

    def line_start(self, at: int) -> int:
        return self.plain.rfind("\n", 0, at) + 1

    def next_line(self, at: int) -> int:
        """Where the line after the one that holds `at` begins."""
        return self.plain.index("\n", at) + 1

    def column(self, at: int) -> int:
        return at - self.line_start(at)

    def begins_line(self, at: int) -> bool:
        return not self.plain[self.line_start(at) : at].strip()


class _Builder:
    """Builds nodes from YAML's events. It joins what the reader joins, such as `rgb(1, 2, 3)`."""

    def __init__(self, plain: str) -> None:
        self._plain = plain
        self._stream = YAML(typ="safe", pure=True).parse(plain)
        self._anchors: dict[str, Node] = {}

    def build(self) -> Node:
        for event in self._stream:
            if isinstance(event, events.MappingStartEvent):
                return self._node(event, (), 0)[0]
        raise ValueError("no block")

    def _node(self, event: Any, path: Key, opening_end: int) -> tuple[Node, int]:
        """The node, and where its anchor or tag ends, or else `opening_end`."""
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, events.AliasEvent):
            if shared := self._anchors.get(event.anchor):
                shared.is_shared = True
            return Node("alias", start, end), opening_end
        if event.anchor or event.tag:
            found = self._match(_ANCHOR_AND_TAG, start)
            opening_end, start = found.end(1), found.end()
        if isinstance(event, events.ScalarEvent):
            end = start + len(self._plain[start:end].rstrip())
            if not event.value and not event.style:
                start = end = opening_end
            node = Node("scalar", start, end, event.style or "")
        else:
            is_block = isinstance(event, events.MappingStartEvent)
            node = Node("block" if is_block else "list", start, start, "flow" * event.flow_style)
            closing = (self._read_keys if is_block else self._read_items)(node, path)
            has_brackets = node.style and closing.end_mark.index > closing.start_mark.index
            node.end = closing.end_mark.index if has_brackets else node.entries[-1].value.end
        if event.anchor:
            self._anchors[event.anchor] = node
        return node, opening_end

    def _read_items(self, node: Node, path: Key) -> Any:
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            start = opening_end = event.start_mark.index
            if node.is_indented:
                done = node.entries[-1].value.end if node.entries else node.start
                opening_end = self._match(_DASH, done).end()
                start = opening_end - 1
            value, opening_end = self._node(event, (*path, len(node.entries)), opening_end)
            if value.kind == "scalar" and self._ends_inside_call(node, path):
                node.entries[-1].value.end = value.end
            else:
                node.entries.append(Entry(len(node.entries), start, opening_end, value))
        return event

    def _read_keys(self, node: Node, path: Key) -> Any:
        previous = None
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            name, _ = self._node(event, path, event.start_mark.index)
            key, colon = key_name(event), _COLON.match(self._plain, name.end)
            value_event = next(self._stream)
            value, opening_end = self._node(
                value_event, (*path, key), colon.end() if colon else name.end
            )
            if not colon and (
                self._ends_inside_call(node, path) or split_at_decimal_comma(previous, event)
            ):
                node.entries[-1].value.end = name.end
            else:
                node.entries.append(Entry(key, event.start_mark.index, opening_end, value, name))
            previous = value_event
        return event

    def _ends_inside_call(self, holder: Node, path: Key) -> bool:
        last = holder.entries[-1].value if holder.entries else None
        if not last or last.kind != "scalar":
            return False
        return is_split_call(self._plain[last.start : last.end], path)

    def _match(self, pattern: re.Pattern[str], at: int) -> re.Match[str]:
        if found := pattern.match(self._plain, at):
            return found
        raise ValueError("unexpected text")
