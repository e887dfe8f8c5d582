"""A built-in effect that is a file of formulas."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from effects.effect import FURTHER_COLOURS, Effect, Paint
from effects.palette import COLORS, Palette


class FormulaFile(Effect):
    """The effect in `LEVEL-NAME.yaml`. Its formulas are parsed only when they are needed."""

    def __init__(self, file: Path, palettes: Mapping[str, Palette]) -> None:
        level, self.name = file.stem.split("-")
        self.level = int(level)
        self._keys = read_keys(file.read_bytes().decode())
        self.description = self._keys["description"]
        self._palettes = palettes

    @cached_property
    def paint(self) -> Paint:  # type: ignore[override]
        return self._defined.paint

    @cached_property
    def has_own_colours(self) -> bool:  # type: ignore[override]
        return self._defined.has_own_colours

    @cached_property
    def is_still(self) -> bool:  # type: ignore[override]
        return self._defined.is_still

    @cached_property
    def uses(self) -> Mapping[str, str]:  # type: ignore[override]
        blends_look = self._keys.get("palette") == COLORS.name
        return {**self._defined.uses, **(FURTHER_COLOURS if blends_look else {})}

    @cached_property
    def _defined(self) -> Effect:
        from effects.formula import Definition

        return Definition(**self._keys).effect(self.name, self.level, self._palettes)


def read_keys(text: str) -> dict[str, Any]:
    """Reads YAML in which each line is a comment or `key: value`, and only `let` is nested.

    Every start lists these files, and a YAML library would add a noticeable wait.
    """
    keys: dict[str, Any] = {}
    for line in text.splitlines():
        key, _, value = line.strip().partition(": ")
        if value and not key.startswith("#"):
            block = keys.setdefault("let", {}) if line.startswith(" ") else keys
            block[key] = value.strip('"')
    return keys
