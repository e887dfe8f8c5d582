"""Reads the JSON Schemas of the mapping and of the API's bodies."""

import json
from collections import deque
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from docs.generate.markdown import codes, sentences, table

Schema = dict[str, Any]

MOST_CHOICES = 30


def blocks(model: type[BaseModel]) -> list[tuple[list[str], Schema]]:
    """The model and each object within it, from the top down, with the paths that lead to it."""
    root = model.model_json_schema()
    paths: dict[str, list[str]] = {}
    waiting = deque([("", root)])
    while waiting:
        parent, block = waiting.popleft()
        for key, field in block.get("properties", {}).items():
            path = f"{parent}.{key}".lstrip(".")
            for name in _references(field):
                if name not in paths:
                    waiting.append((path, root["$defs"][name]))
                paths.setdefault(name, []).append(path)
    inner = [(each, root["$defs"][name]) for name, each in paths.items()]
    tops = list(root["properties"])
    inner.sort(key=lambda block: (tops.index(block[0][0].split(".")[0]), block[0][0]))
    return [([], root), *(each for each in inner if "properties" in each[1])]


def default(field: Schema) -> str:
    """As one would write it. Empty for a block, or where leaving it out means none."""
    value = field.get("default")
    if value in (None, "", []) or isinstance(value, dict):
        return ""
    return f"`{value if isinstance(value, str) else json.dumps(value).removesuffix('.0')}`"


def meaning(field: Schema) -> str:
    """The description, with the choices unless it names them itself."""
    text = field.get("description", "")
    if "const" in field:
        return sentences(text, f"Always `{field['const']}`")
    choices = [word for each in field.get("anyOf", [field]) for word in each.get("enum", ())]
    if len(choices) > MOST_CHOICES:  # the effects and the palettes
        return sentences(text, "See the [gallery](effects.md)")
    are_named = sum(str(word) in text for word in choices) > len(choices) / 2
    return sentences(text, f"One of {codes(choices)}" if choices and not are_named else None)


def outline(model: type[BaseModel]) -> str:
    """A table of an answer's fields, with a row for each object in it."""
    rows = ((codes(paths) or "The top level", fields(block)) for paths, block in blocks(model))
    return table(("In", "Fields"), rows)


def fields(block: Schema, *, is_request: bool = False) -> str:
    """An object's fields for one cell of a table. A request's required ones are bold."""
    lines = []
    for key, field in block["properties"].items():
        name = f"**`{key}`**" if is_request and key in block.get("required", ()) else f"`{key}`"
        has_default = is_request and field.get("default")
        text = sentences(meaning(field), f"By default {default(field)}" if has_default else None)
        lines.append(f"{name}: {text}" if text else name)
    return "<br>".join(lines)


def _references(schema: object) -> Iterator[str]:
    if isinstance(schema, dict):
        if "$ref" in schema:
            yield schema["$ref"].rpartition("/")[2]
        schema = list(schema.values())
    if isinstance(schema, list):
        for each in schema:
            yield from _references(each)
