"""What the LEDs of a segment or a zone can show, and so what a look comes to on them."""

from dataclasses import dataclass
from functools import lru_cache

from gateway.show.looks.kelvin import nearest_kelvin
from gateway.show.looks.look import PLAIN_WHITE, Look
from gateway.show.looks.whites import kelvin_range, own_kelvin
from gateway.show.targets import strips_of
from hardware.colour.black_body import kelvin_to_color
from hardware.colour.emitters import Emitters
from hardware.parts import find_part
from mappings.plan import Plan


@dataclass(frozen=True)
class Gamut:
    """The colours and whites that a target's LEDs can show."""

    has_rgb: bool
    has_rgbw: bool
    """Whether a strip has white LEDs beside its red, green and blue."""
    kelvin: tuple[float, float]
    """The warmest and the coolest that it can show. With one white alone, they are equal."""
    own_kelvin: float | None
    """That of its plain white, if it has white LEDs."""
    gamma: float

    @property
    def is_tunable(self) -> bool:
        return self.kelvin[0] < self.kelvin[1]

    def shown(self, look: Look) -> Look:
        """The look to report."""
        if self.has_rgbw:
            return look if look.has_color else look.model_copy(update={"color": PLAIN_WHITE})
        if self.has_rgb:
            return look.without_white_leds(self.gamma) if look.color[3] else look
        *rgb, white = look.color
        is_plain = not look.has_color or white >= max(rgb)
        kelvin = look.kelvin or (is_plain and self.own_kelvin) or nearest_kelvin(*rgb)
        kelvin = round(min(max(kelvin, self.kelvin[0]), self.kelvin[1]))
        return look.model_copy(update={"kelvin": kelvin, "color": kelvin_to_color(kelvin)})


class Gamuts(dict[str, Gamut]):
    """The gamut of each segment and zone, worked out when it is first needed."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._emitters = {name: strip.emitters for name, strip in plan.strips.items()}

    def __missing__(self, target: str) -> Gamut:
        strips = strips_of(self._plan, target)
        gamma = self._plan.mapping.strips[strips[0]].look_gamma
        self[target] = _gamut_of(frozenset(map(self._emitters_of, strips)), gamma)
        return self[target]

    def _emitters_of(self, strip: str) -> Emitters:
        if strip not in self._emitters:
            mapping = self._plan.mapping
            part = find_part(mapping.strips[strip].part, mapping.parts)
            assert part, "the plan is valid"
            kelvin = mapping.strips[strip].white_kelvin or part.white_kelvin
            self._emitters[strip] = Emitters.of(part.order, kelvin)
        return self._emitters[strip]


@lru_cache(maxsize=256)
def _gamut_of(kinds: frozenset[Emitters], gamma: float) -> Gamut:
    ranges = sorted(map(kelvin_range, kinds))
    tunable = [(warmest, coolest) for warmest, coolest in ranges if warmest < coolest] or ranges[:1]
    return Gamut(
        has_rgb=any(each.has_rgb for each in kinds),
        has_rgbw=any(each.has_rgb and each.whites for each in kinds),
        kelvin=(tunable[0][0], max(coolest for _, coolest in tunable)),
        own_kelvin=min(filter(None, map(own_kelvin, kinds)), default=None),
        gamma=gamma,
    )
