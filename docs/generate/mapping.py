"""The mapping's keys, and the example mappings."""

import re

from docs.generate.markdown import codes, sentences, table
from docs.generate.schemas import Schema, blocks, default, meaning
from mappings.loader import EXAMPLES
from mappings.model.mapping import Mapping


def keys() -> str:
    found = blocks(Mapping)
    links: dict[str, list[str]] = {}
    for paths, block in found:
        anchor = re.sub(r"[^\w ]", "", _title(paths, block)).replace(" ", "-")
        for path in paths:
            links.setdefault(path, []).append(f"[{_type(block) or 'its keys'}](#{anchor})")
    return "\n\n".join(_section(paths, block, links) for paths, block in found)


def example(name: str) -> str:
    text = (EXAMPLES / name).read_text("utf-8")
    return f"[{name}](../mappings/examples/{name}):\n\n```yaml\n{text}```"


def _section(paths: list[str], block: Schema, links: dict[str, list[str]]) -> str:
    """`links` leads from a key's path to the sections of the blocks that it takes."""
    rows = []
    for key, field in block["properties"].items():
        inner = links.get(".".join([*paths[:1], key]))
        text = sentences(meaning(field), f"See {', '.join(inner)}" if inner else None)
        is_required = key in block.get("required", ())
        rows.append((f"`{key}`", "required" if is_required else default(field), text))
    elsewhere = f"{codes(paths[1:])} takes the same keys" if paths[1:] else None
    about = sentences(block.get("description", "").split("\n\n")[0], elsewhere)
    pieces = f"## {_title(paths, block)}", about, table(("Key", "Default", "Meaning"), rows)
    return "\n\n".join(filter(None, pieces))


def _title(paths: list[str], block: Schema) -> str:
    title = f"`{paths[0]}`" if paths else "The top level"
    return f"{title}: {_type(block)}" if _type(block) else title


def _type(block: Schema) -> str:
    """The `type` that selects an output's block. Empty for other blocks."""
    name = block["properties"].get("type", {}).get("const")
    return f"`{name}`" if name else ""
