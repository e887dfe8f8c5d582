"""The splices that add, remove and move the entries of a block or a list.

Each cuts the text into the entries and the gaps between them, rearranges both, and joins them.
"""

import re
from abc import ABC, abstractmethod
from itertools import pairwise, zip_longest
from typing import Any

from hardware.problems import Key
from mappings.editing import values
from mappings.editing.lines import own_lines
from mappings.editing.tree import Node, Splice, Tree
from mappings.editing.writing import Writer

_REST_OF_LINE = re.compile(r" *,? *(#.*)?\n")


def insert(tree: Tree, path: Key, value: Any, after: str | None) -> list[Splice]:
    holder, key = tree.node(path[:-1]), path[-1]
    if not holder.entries:
        return values.replace(tree, path[:-1], [value] if isinstance(key, int) else {key: value})
    if isinstance(key, int):
        index = key
    else:
        index = len(holder.entries) if (found := holder.index_of(after)) is None else found + 1
    # Of a list's items or a section's names, each is like its neighbour. Other keys are not.
    neighbour = holder.entries[max(index - 1, 0)].value
    like = neighbour if neighbour.entries and (isinstance(key, int) or len(path) > 1) else None
    cut = _cut(tree, holder)
    cut.insert(index, key, value, like)
    return [cut.joined()]


def delete(tree: Tree, path: Key) -> list[Splice]:
    holder, entry = tree.node(path[:-1]), tree.entry(path)
    tree.check_unshared(entry.value.walk())
    if len(holder.entries) == 1 and len(path) > 1:
        return values.replace(tree, path[:-1], [] if holder.kind == "list" else {})
    cut = _cut(tree, holder)
    cut.delete(holder.entries.index(entry))
    return [cut.joined()]


def move(tree: Tree, path: Key, index: int) -> list[Splice]:
    holder = tree.node(path[:-1])
    cut = _cut(tree, holder)
    cut.move(holder.entries.index(tree.entry(path)), index)
    return [cut.joined()]


def _cut(tree: Tree, holder: Node) -> "_Cut":
    if holder.is_indented:
        return _Lines(tree, holder)
    has_own_lines = all(
        tree.begins_line(each.start) and _REST_OF_LINE.match(tree.plain, each.value.end)
        for each in holder.entries
    )
    return _LinesInBrackets(tree, holder) if has_own_lines else _InBrackets(tree, holder)


class _Cut(ABC):
    """The text of a block or a list, as its entries and the gaps between them."""

    def __init__(self, tree: Tree, holder: Node, spans: list[tuple[int, int]]) -> None:
        self._tree, self._holder = tree, holder
        self._start, self._end = spans[0][0], spans[-1][1]
        self._pieces = [tree.text[start:end] for start, end in spans]
        self._gaps = [tree.text[one[1] : other[0]] for one, other in pairwise(spans)]

    def insert(self, index: int, key: str | int, value: Any, like: Node | None) -> None:
        self._pieces.insert(index, self._piece(key, value, like))
        # The new gap goes before the new entry, so a heading stays with the entry below it.
        self._gaps.insert(max(index - 1, 0), self._gap(max(index - 1, 0)))

    @abstractmethod
    def delete(self, index: int) -> None: ...

    def move(self, index: int, to: int) -> None:
        self._pieces.insert(to, self._pieces.pop(index))

    def joined(self) -> Splice:
        pairs = zip_longest(self._pieces, self._gaps, fillvalue="")
        return Splice(self._start, self._end, "".join(piece + gap for piece, gap in pairs))

    @abstractmethod
    def _piece(self, key: str | int, value: Any, like: Node | None) -> str: ...

    @abstractmethod
    def _gap(self, index: int) -> str: ...


class _InBrackets(_Cut):
    """Entries that share lines, as in `[a, b]`. The gaps hold the commas."""

    def __init__(self, tree: Tree, holder: Node) -> None:
        super().__init__(tree, holder, [(each.start, each.value.end) for each in holder.entries])

    def delete(self, index: int) -> None:
        del self._pieces[index]
        beside = [n for n in (index, index - 1) if 0 <= n < len(self._gaps)]
        gap = min(beside, key=lambda n: ("#" in self._gaps[n], len(self._gaps[n])))
        self._check_no_comment(self._gaps.pop(gap))

    def move(self, index: int, to: int) -> None:
        self._check_no_comment("".join(self._gaps))
        super().move(index, to)

    def _piece(self, key: str | int, value: Any, like: Node | None) -> str:
        return Writer(self._tree).flow_entry(key, value)

    def _gap(self, index: int) -> str:
        usual = [each for each in self._gaps if "#" not in each]
        return min(usual, key=len, default=", ")

    def _check_no_comment(self, gaps: str) -> None:
        if "#" in gaps:
            cause = "it is not clear which of these entries the comment between them is about"
            raise self._tree.refuse(self._start, cause)


class _Lines(_Cut):
    """Entries with lines of their own. The gaps hold blank lines, and comments that stand apart."""

    def __init__(self, tree: Tree, holder: Node) -> None:
        spans = [own_lines(tree, each) for each in holder.entries]
        super().__init__(tree, holder, spans)
        first = holder.entries[0].start
        self._column = tree.column(first)
        self._dashes = "" if tree.begins_line(first) else tree.text[self._start : first]
        """What the first entry shares its line with, when the block is an item of a list."""
        if self._dashes:
            self._pieces[0] = " " * self._column + self._pieces[0][self._column :]

    def delete(self, index: int) -> None:
        del self._pieces[index]
        before = self._gaps.pop(index - 1) if index else None
        after = self._gaps.pop(max(index - 1, 0)) if index < len(self._pieces) else None
        kept = [gap for gap in (before, after) if gap and "#" in gap]
        if before is None:
            self._pieces[0] = "".join(kept).lstrip("\r\n") + self._pieces[0]
        elif after is None:
            self._pieces[-1] += "".join(kept)
        else:
            self._gaps.insert(index - 1, "".join(kept) or max(before, after, key=len))

    def joined(self) -> Splice:
        splice = super().joined()
        if not self._dashes:
            return splice
        margin = re.compile(rf"(?<![^\r\n]) {{{self._column}}}(?=\S)")
        return splice._replace(text=margin.sub(self._dashes, splice.text, count=1))

    def _piece(self, key: str | int, value: Any, like: Node | None) -> str:
        return Writer(self._tree).entry(key, value, self._column, like)

    def _gap(self, index: int) -> str:
        """A blank line, if the nearest entries have one between them."""
        nearest = self._gaps[min(index, len(self._gaps) - 1)] if self._gaps else ""
        return self._tree.newline * bool(nearest and not nearest.splitlines()[0].strip())


class _LinesInBrackets(_Lines):
    """Entries with lines of their own between brackets, as in JSON. The last may lack a comma."""

    _COMMA = "\0"
    """Stands for the comma of an entry, until it is known which is the last. YAML allows no NUL."""

    def __init__(self, tree: Tree, holder: Node) -> None:
        super().__init__(tree, holder)
        for index, entry in enumerate(holder.entries):
            piece, at = self._pieces[index], entry.value.end - own_lines(tree, entry)[0]
            self._ends_in_comma = piece[at:].lstrip(" ").startswith(",")
            rest = piece[at:].replace(",", "", self._ends_in_comma)
            self._pieces[index] = piece[:at] + self._COMMA + rest

    def joined(self) -> Splice:
        if not self._ends_in_comma:
            self._pieces[-1] = self._pieces[-1].replace(self._COMMA, "")
        splice = super().joined()
        return splice._replace(text=splice.text.replace(self._COMMA, ","))

    def _piece(self, key: str | int, value: Any, like: Node | None) -> str:
        text = Writer(self._tree).flow_entry(key, value)
        return " " * self._column + text + self._COMMA + self._tree.newline
