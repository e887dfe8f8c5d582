"""The splices that change one value, or one key's name, where it stands."""

import re
from typing import Any

from hardware.problems import Key
from mappings.editing.lines import own_lines
from mappings.editing.tree import Entry, Splice, Tree
from mappings.editing.writing import Writer, Written

_SCALAR_HEADER = re.compile(r"[|>][-+\d]*")


def replace(tree: Tree, path: Key, value: Any) -> list[Splice]:
    holder, entry, old = tree.node(path[:-1]), tree.entry(path), tree.node(path)
    tree.check_unshared(old.walk())
    writer = Writer(tree)
    if holder.is_indented and holder.kind == "block":
        written = writer.value(value, tree.column(entry.start), old)
    else:
        written = Written(writer.inline(value, old, in_flow=not holder.is_indented))
    return _write(tree, entry, written)


def rename(tree: Tree, path: Key, name: str) -> list[Splice]:
    old, in_flow = tree.entry(path).name, not tree.node(path[:-1]).is_indented
    assert old
    tree.check_unshared([old])
    return [Splice(old.start, old.end, Writer(tree).scalar(name, old, in_flow=in_flow))]


def wrap(tree: Tree, path: Key, key: str | int) -> list[Splice]:
    """Puts a list or a block under a new key or dash, with its text and its comments."""
    entry, node, writer = tree.entry(path), tree.node(path), Writer(tree)
    if not node.is_indented:
        around = writer.inline([None] if isinstance(key, int) else {key: None})
        before, _, after = around.rpartition("null")
        return [Splice(node.start, node.start, before), Splice(node.end, node.end, after)]
    start, end = own_lines(tree, node.entries[0])[0], own_lines(tree, node.entries[-1])[1]
    lines = [start + each.start() for each in re.finditer(r".*\S.*", tree.plain[start:end])]
    if isinstance(key, int):
        first = tree.line_start(node.start)
        indents = [Splice(at, at, "  ") for at in lines if at > first]
        return [Splice(node.start, node.start, "- "), *indents]
    column = tree.column(entry.start) + writer.key_indent
    heading = f"{' ' * column}{writer.scalar(key)}:{tree.newline}"
    indents = [Splice(at, at, " " * writer.key_indent) for at in lines]
    return [Splice(start, start, heading), *indents]


def _write(tree: Tree, entry: Entry, new: Written) -> list[Splice]:
    """Replaces an entry's value. A comment beside its key stays there."""
    old = entry.value
    start, end = old.start, old.end
    if old.is_indented and tree.begins_line(old.start):
        start = end = entry.opening_end
        lines = own_lines(tree, old.entries[0])[0], own_lines(tree, old.entries[-1])[1]
    elif header := _SCALAR_HEADER.match(tree.plain, start, end):
        end = header.end()
        lines = tree.next_line(end), tree.next_line(old.end)
    else:
        lines = (tree.next_line(end),) * 2
    inline = new.inline
    if not inline:
        start = len(tree.plain[:start].rstrip(" "))
    elif start == end:
        lacks_colon = entry.name and entry.name.end == start  # as in {osc, mqtt}
        inline = f": {inline}" if lacks_colon else f" {inline}"
    splices = [Splice(start, end, inline)]
    return [*splices, Splice(*lines, new.lines)] if new.lines or lines[0] < lines[1] else splices
