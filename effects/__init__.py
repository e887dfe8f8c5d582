"""The effects, each a pure function of place, time and a look's properties.

An effect keeps no state, so segments share one array operation, gateways agree, and a restart lands
on the right picture. Every file in `built_in` is one effect, and nothing else lists them.
"""

from effects.built_in import FAMILIES, find_effects
from effects.palettes import BUILT_IN_PALETTES

__all__ = ["EFFECTS", "FAMILIES", "ON_A_FADER", "PALETTES"]

_FIXTURE_BANDS = 12

PALETTES = {each.name: each for each in BUILT_IN_PALETTES}
"""By name, in the order of their levels."""
EFFECTS = {each.name: each for each in sorted(find_effects(PALETTES), key=lambda each: each.level)}
"""By name, in the order of their levels."""
ON_A_FADER = tuple(name for name, each in EFFECTS.items() if each.level < _FIXTURE_BANDS)
"""The effects that the `fixture` mode and a binding's `range` choose from.

The list never grows, or faders would point at other effects than they do today.
"""
