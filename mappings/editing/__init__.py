"""Edits a mapping's text by path, and changes only the characters that must change.

An edit is first made to the plain data (`edits`), and broken into small `steps`. Each step finds
its characters in the `tree`, and replaces `values` or rearranges `entries`. The new text is then
read as the loader reads it, and must give that same data.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from hardware.problems import Key, Problem
from mappings.editing import entries, values
from mappings.editing.edits import Edit, KeyPath
from mappings.editing.steps import Delete, Insert, Move, Rename, Replace, Step, Wrap, differences
from mappings.editing.tree import Splice, Tree, refusal
from mappings.errors import UnusableError
from mappings.reading.document import Document, read_document
from mappings.reading.encoding import decode

__all__ = ["Edit", "KeyPath", "apply_edits", "data_of", "line_of"]

_MAX_PARSED_CHARACTERS = 4 << 20
"""Most steps parse the text again, so this bounds the time that one call takes."""


def data_of(text: str) -> dict[str, Any]:
    """The data as it is written, with every scalar as text. Raises `UnusableError`."""
    return dict(_read(text).data)


def line_of(text: str, path: Key) -> int:
    """The line of the value at `path`, or of the nearest around it. Raises `UnusableError`."""
    return _read(text).line_of(path)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """The text after the edits. Raises `UnusableError`, with the line, if one cannot be made."""
    document, parsed = _read(text), 0
    for edit in edits:
        try:
            intended, steps = edit.plan(document.data)
        except ValueError as error:
            raise refusal(str(error), document.line_of(edit.path)) from None
        for batch in _batches(steps):
            if (parsed := parsed + len(text)) > _MAX_PARSED_CHARACTERS:
                cause = "these are too many changes at once for a file of this size"
                raise refusal(cause, document.line_of(edit.path))
            tree = Tree(text, document.line_of(edit.path))
            text = tree.spliced(splice for step in batch for splice in _splices(tree, step))
        if steps:
            document = _checked(text, intended, document, edit.path)
    return text


def _read(text: str) -> Document:
    document = read_document(decode(text.encode(errors="replace"))[0])
    if document.problems:
        raise UnusableError(document.problems[0])
    if not isinstance(document.data, dict) or not document.data:
        raise UnusableError(Problem("this is no mapping", "Begin it with version: 1.", line=1))
    return document


def _batches(steps: Sequence[Step]) -> Iterator[list[Step]]:
    """The steps, in groups that can share one tree. Replacing a value moves no other's path."""
    for is_replace, group in groupby(steps, lambda step: isinstance(step, Replace)):
        run = list(group)
        yield from [run] if is_replace else ([step] for step in run)


def _splices(tree: Tree, step: Step) -> list[Splice]:
    match step:
        case Replace(path, value):
            return values.replace(tree, path, value)
        case Wrap(path, key):
            return values.wrap(tree, path, key)
        case Rename(path, name):
            return values.rename(tree, path, name)
        case Insert(path, value, after):
            return entries.insert(tree, path, value, after)
        case Delete(path):
            return entries.delete(tree, path)
        case Move(path, index):
            return entries.move(tree, path, index)


def _checked(text: str, intended: Any, before: Document, path: Key) -> Document:
    """Reads the new text, and refuses it unless it means what was intended."""
    try:
        document = _read(text)
    except UnusableError:
        raise refusal("a form cannot write this change here", before.line_of(path)) from None
    if document.data != intended:
        place = next(differences((), document.data, intended)).path
        raise refusal("this would not read back as it was meant", before.line_of(place))
    return document
