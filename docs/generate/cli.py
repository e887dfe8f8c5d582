"""The commands and their flags, as `--help` gives them."""

import re
from typing import Any, cast

import typer
from typer.core import TyperGroup

from docs.generate.markdown import table
from gateway.cli import COMMANDS, app


def commands() -> str:
    return table(("Command", "Job"), ((f"[`{n}`](#{n})", _find(n).help) for n in COMMANDS))


def command(name: str) -> str:
    found = _find(name)
    context = found.make_context(name, [], resilient_parsing=True)
    usage = re.sub(r"[{}]", "", " ".join(found.collect_usage_pieces(context)).upper())
    pieces = [f"`pixelgate {name} {usage}`", found.help]
    if records := [record for each in found.params if (record := each.get_help_record(context))]:
        pieces.append(table(("Argument or flag", "Meaning"), (_row(*each) for each in records)))
    return "\n\n".join(pieces)


def _find(name: str) -> Any:
    return cast(TyperGroup, typer.main.get_command(app)).get_command(None, name)  # type: ignore[arg-type]


def _row(flag: str, text: str) -> tuple[str, str]:
    """Rewords the notes that Typer puts in brackets, and leaves out its names of types."""
    flag = re.sub(r" <[^|]*>$", " VALUE" if flag.startswith("-") else "", flag)
    text = re.sub(r"(\d+)<=x<=(\d+)", r"\1 to \2", text)
    text = re.sub(r"default: \((.*)\)", r"default: \1", text)
    return f"`{flag if flag.startswith('-') else flag.upper()}`", re.sub(
        r"\[(.*)\]$", r"(\1)", text
    )
