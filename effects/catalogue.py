"""The effects and palettes that one mapping can name."""

from collections.abc import Iterable

from effects import EFFECTS, PALETTES
from effects.effect import Effect
from effects.palette import Palette

FIRST_OWN_LEVEL = 200
"""A mapping's own effects, and its own palettes, are numbered from here."""


class Catalogue:
    """The built-in effects and palettes, and a mapping's own, which go first where names meet."""

    def __init__(self, effects: Iterable[Effect] = (), palettes: Iterable[Palette] = ()) -> None:
        own_effects, own_palettes = list(effects), list(palettes)
        self.effects = EFFECTS | {each.name: each for each in own_effects}
        self.palettes = PALETTES | {each.name: each for each in own_palettes}
        self._effects = {each.level: each for each in (*EFFECTS.values(), *own_effects)}
        self._palettes = {each.level: each for each in (*PALETTES.values(), *own_palettes)}

    def effect_at(self, level: int) -> Effect:
        """The effect that a console's level chooses. An unused level is `off`."""
        return self._effects.get(level) or self._effects[0]

    def palette_at(self, level: int) -> Palette:
        """The palette that a console's level chooses. An unused level is `auto`."""
        return self._palettes.get(level) or self._palettes[0]
