"""Seeded random edits to the example mappings, as different editors would have saved them.

Plain Python makes the expected data. An edit that can be undone must give every byte back.
"""

import copy
import random
import re

import pytest
from pydantic import TypeAdapter
from ruamel.yaml import YAML

from mappings.editing import Edit, apply_edits, data_of
from mappings.errors import UnusableError
from mappings.loader import EXAMPLES

ROUNDS = 3
VALUES = [
    "12", "4A", "#ff8800", "22:00", "it's", 'a "b"', "a: b", "x, y", "[", " ", "", "null", "- a",
    "*a", "café 🎄", "two\nlines\n", None, [], {}, ["a", "b"], {"a": "1", "b": {"c": ["d"]}},
    [{"a": "1"}, {"b": "2"}],
]  # fmt: skip
SAVED_AS = {
    "LF": lambda text: text,
    "CRLF with a BOM": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "CR with no last line end": lambda text: text.rstrip().replace("\n", "\r"),
    "wide indents": lambda text: re.sub(r"(?m)^ +", lambda spaces: spaces[0] * 2, text),
    "a comment on every line": lambda text: re.sub(r"(?m)(?<=\S)$", "\t# note", text),
}


def places(value, path=()):
    """Each value's path, with the block or list that holds it."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key), value
            yield from places(value[key], (*path, key))


def random_edit(chance, data):
    """An edit, the data that it should give, and the edit that undoes it, if one can."""
    data = copy.deepcopy(data)
    path, holder = chance.choice(list(places(data)))
    key, value = path[-1], chance.choice(VALUES)
    op = chance.choice(["set", "add", "remove", "move or rename"])
    if op == "set":
        holder[key] = value
        return {"op": "set", "path": path, "value": value}, data, None
    if op == "remove":
        del holder[key]
        return {"op": "remove", "path": path}, data, None
    new = (*path[:-1], f"new{chance.randrange(10**6)}")
    if op == "add" and isinstance(holder, dict):
        holder[new[-1]] = value
        return {"op": "set", "path": new, "value": value}, data, {"op": "remove", "path": new}
    if op == "add":
        holder.insert(key, value)
        edit = {"op": "add", "path": path[:-1], "value": value, "index": key}
        return edit, data, {"op": "remove", "path": path}
    if isinstance(holder, dict):
        holder[new[-1]] = holder.pop(key)
        undo = {"op": "rename", "path": new, "to": key}
        return {"op": "rename", "path": path, "to": new[-1]}, data, undo
    holder.insert(to := chance.randrange(len(holder)), holder.pop(key))
    undo = {"op": "move", "path": (*path[:-1], to), "to": key}
    return {"op": "move", "path": path, "to": to}, data, undo


def edited(text, edit):
    return apply_edits(text, [TypeAdapter(Edit).validate_python(edit)])


def outside(text, section):
    """The text before a top-level key's comment, and from the next one's comment on."""
    own = rf"(?m)(^#.*\n)*^{re.escape(section)}:.*\n(\n*[ -].*\n)*"
    lines = text.lstrip("\ufeff").splitlines()
    start, end = re.search(own, "\n".join(lines) + "\n").span()
    plain = "\n".join(lines)
    return plain[:start].rstrip("\n"), plain[end:].lstrip("\n")


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_an_edit_changes_what_it_names_and_nothing_else(example, saved_as):
    chance = random.Random(f"{example.name} {saved_as}")
    text = SAVED_AS[saved_as](example.read_text())
    for _ in range(ROUNDS):
        edit, expected, undo = random_edit(chance, data_of(text))
        try:
            after = edited(text, edit)
        except UnusableError as refusal:
            if re.search("[&*]panel", text.splitlines()[refusal.problem.line - 1]):
                continue
            raise
        assert data_of(after) == expected, edit
        assert after.startswith("\ufeff") == text.startswith("\ufeff")
        assert after.endswith(("\n", "\r")) == text.endswith(("\n", "\r"))
        assert set(re.findall("\r\n|\r|\n", after)) <= set(re.findall("\r\n|\r|\n", text))
        YAML(typ="base", pure=True).load(after.replace("\t", " "))
        head, tail = (
            outside(text, edit["path"][0]) if edit["path"][0] in data_of(text) else ("", "")
        )
        plain = "\n".join(after.lstrip("\ufeff").splitlines())
        assert plain.startswith(head), edit
        assert plain.endswith(tail), edit
        if undo:
            assert edited(after, undo) == text, edit
        text = after if len(expected) > 1 else text
