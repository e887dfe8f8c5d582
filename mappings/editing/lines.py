"""Which lines and comments belong to an entry."""

import re

from mappings.editing.tree import Entry, Tree

_COMMENT = re.compile(r"( *)#")
_DISABLED_ENTRY = re.compile(r" *# *(?:- |[a-z0-9_-]+:\s)")


def own_lines(tree: Tree, entry: Entry) -> tuple[int, int]:
    """Where an entry's lines begin and end, with its own comments.

    Those are the ones directly above it and in line with it, and those indented under it. The
    file's heading is no entry's, nor is another entry that has been commented out.
    """
    column, start = tree.column(entry.start), tree.line_start(entry.start)
    if tree.begins_line(entry.start) and entry is not tree.root.entries[0]:
        while start and _comment_column(tree, above := tree.line_start(start - 1)) == column:
            if _DISABLED_ENTRY.match(tree.plain, above):
                break
            start = above
    end = tree.next_line(entry.value.end)
    while _comment_column(tree, end) > column:
        end = tree.next_line(end)
    return start, end


def _comment_column(tree: Tree, line_start: int) -> int:
    found = _COMMENT.match(tree.plain, line_start)
    return len(found[1]) if found else -1
