"""Fills in the manual's tables from the code. Run it with `make docs`.

A page asks for a table by its name in `TABLES`, followed by the table's argument if it takes one:

    <!-- generated: command run -->
    <!-- end -->
"""

import re
from collections.abc import Callable
from pathlib import Path

from docs.generate import api, cli, formulas, gallery, leds, mapping, show

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

TABLES: dict[str, Callable[..., str]] = {
    "keys": mapping.keys,
    "example": mapping.example,
    "commands": cli.commands,
    "command": cli.command,
    "routes": api.routes,
    "bodies": api.bodies,
    "verbs": api.verbs,
    "answers": api.answers,
    "metrics": api.metrics,
    "properties": show.properties,
    "effects": gallery.effects,
    "palettes": gallery.palettes,
    "formula-names": formulas.names,
    "formula-functions": formulas.functions,
    "formula-limits": formulas.limits,
    "addresses": show.addresses,
    "topics": show.topics,
    "modes": show.modes,
    "charts": show.charts,
    "parts": leds.parts,
    "buses": leds.buses,
}

_REGION = re.compile(r"<!-- generated: (.*?) -->\n.*?<!-- end -->", re.DOTALL)


def refreshed(text: str) -> str:
    """A page's text, with its tables as the code has them now."""
    return _REGION.sub(_filled, text)


def hand_written(text: str) -> str:
    return _REGION.sub("", text)


def _filled(region: re.Match[str]) -> str:
    name, *argument = region[1].split(maxsplit=1)
    return f"<!-- generated: {region[1]} -->\n{TABLES[name](*argument)}\n<!-- end -->"
