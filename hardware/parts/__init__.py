"""The parts that pixelgate knows: one YAML profile each, in this folder."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from types import MappingProxyType

from ruamel.yaml import YAML

from hardware.colour.emitters import ColourOrder
from hardware.parts.names import TRADE_NAMES, sold_as
from hardware.parts.profile import Clocked, Part, SingleWire
from hardware.values.settings import bare

__all__ = ["Clocked", "ColourOrder", "Part", "SingleWire", "built_in_parts", "find_part"]

DATASHEET_PARTS = (
    "NOM61S41ICSV",
    "LG-4516FRGB-T20A-A02",
    "4516-TYPE102",
    "NOM50S20ICSV",
    "NOM68S53ICSV",
)
"""The parts whose profiles come from their full datasheets. They are listed first."""


@cache
def built_in_parts() -> dict[str, Part]:
    return {name: _built_in(name) for name in (*DATASHEET_PARTS, *_built_in_names())}


@cache
def _built_in_names() -> list[str]:
    """The built-in parts' names, which are those of their files."""
    names = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml"))


@cache
def _built_in(name: str) -> Part:
    text = files(__name__).joinpath(f"{name}.yaml").read_text("utf-8")
    return Part.model_validate(YAML(typ="safe").load(text))


def find_part(name: str, own: Mapping[str, Part] = MappingProxyType({})) -> Part | None:
    """The part with this name, alias or trade name. A user's `own` parts win over ours."""
    wanted = _folded(name)
    if not own and wanted in _built_in_names():  # the usual case, which spares parsing the rest
        return _built_in(wanted)
    for parts in (own, built_in_parts()):
        names = {_folded(alias): part for part in parts.values() for alias in part.aliases}
        names |= {_folded(key): part for key, part in parts.items()}
        if wanted in names:
            return names[wanted]
    return sold_as(wanted, _spellings(own))


def _spellings(own: Mapping[str, Part]) -> dict[str, Part]:
    """The parts by their bare names and trade names. A user's own WS2812B is their NeoPixel too."""
    parts = _by_bare_name(built_in_parts()) | _by_bare_name(own)
    return {trade: parts[bare(name)] for trade, name in TRADE_NAMES.items()} | parts


def _by_bare_name(parts: Mapping[str, Part]) -> dict[str, Part]:
    names = {bare(_folded(alias)): part for part in parts.values() for alias in part.aliases}
    return names | {bare(_folded(key)): part for key, part in parts.items()}


def _folded(name: str) -> str:
    # The same part numbers are printed with a zero and with the letter O.
    return re.sub("^N0M", "NOM", name.strip().upper())
