"""The effects, each a pure function of place, time and a look's properties.

An effect keeps no state, so segments share one array operation, gateways agree, and a restart lands
on the right picture. Every module in `built_in` is one effect, and nothing else lists them.
"""

import importlib
import pkgutil

from effects import built_in
from effects.effect import Effect
from effects.palettes import BUILT_IN_PALETTES

_FIXTURE_BANDS = 12


def _built_in() -> list[Effect]:
    names = (each.name for each in pkgutil.iter_modules(built_in.__path__))
    found = [getattr(importlib.import_module(f"{built_in.__name__}.{n}"), n) for n in names]
    return sorted(found, key=lambda each: each.level)


EFFECTS = {each.name: each for each in _built_in()}
"""By name, in the order of their levels."""
PALETTES = {each.name: each for each in BUILT_IN_PALETTES}
"""By name, in the order of their levels."""
ON_A_FADER = tuple(name for name, each in EFFECTS.items() if each.level < _FIXTURE_BANDS)
"""The effects that the `fixture` mode and a binding's `range` choose from.

The list never grows, or faders would point at other effects than they do today.
"""
