"""Converts what keeps WLED within its supply: current limits, LEDs' currents and dimming."""

import math

from hardware.parts import Part
from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.files import Fields

_USUAL_LED_MA, _WS2815_MODEL = 55, 255
PART_BY_LED_MA = {_WS2815_MODEL: "WS2815", 30: "WS2811"}
"""The kinds of strip that two of WLED's choices for an LED's current stand for."""
_WS2815_MA = 12
_LEAST_LIMIT_MA = 150
"""The lowest limit for all outputs. WLED takes less as no limit."""


def led_ma(config: Fields, bus: Fields) -> int:
    """What WLED counts for an LED at full white. 0 switches its limiter off."""
    return bus["ledma"].whole(config["hw"]["led"]["ledma"].whole(_USUAL_LED_MA), range(256))


def brightness_factor(config: Fields) -> float:
    """The factor by which WLED scales all light, live data included."""
    return max(config["light"]["scale-bri"].whole(100), 1) / 100


def limit_power(config: Fields, buses: dict[str, Fields], builder: MappingBuilder) -> None:
    """Limits the strips that WLED powered. A simulated one keeps its limit for its real part."""
    for name, bus in buses.items():
        _set_led_current(name, led_ma(config, bus), builder)
        _dim(name, brightness_factor(config), builder)
    _limit_current(config, buses, builder)


def _set_led_current(name: str, stated_ma: int, builder: MappingBuilder) -> None:
    """Gives a strip a part of its own, if its owner stated a higher current than the part's."""
    strip, part = builder.sections["strips"][name], builder.part_of(name)
    if stated_ma in (0, _USUAL_LED_MA) or (stated_ma == _WS2815_MODEL and part.colours_in_series):
        return
    stated_ma = _WS2815_MA if stated_ma == _WS2815_MODEL else stated_ma
    currents = 1 if part.colours_in_series else len(part.order)
    if stated_ma == (ours_ma := round(part.channel_ma * currents)):
        return
    if stated_ma < ours_ma or _sets_its_own_current(part):
        builder.lose(
            f"WLED's {stated_ma} mA for each LED of {{}}. A limit counts the part's {ours_ma} mA.",
            name,
        )
        return
    about_the_original = {"name", "aliases", "source", "assumed", "note"}
    profile = part.model_dump(mode="json", exclude_defaults=True, exclude=about_the_original)
    strip["part"] = f"{strip['part']}-{stated_ma}mA"
    builder.sections["parts"][strip["part"]] = profile | {
        "channel_ma": round(stated_ma / currents, 2)
    }
    builder.guess(
        f"The part of {{}} is {strip['part']}, to count {stated_ma} mA for each LED as WLED did.",
        name,
    )


def _sets_its_own_current(part: Part) -> bool:
    """Whether a higher `channel_ma` would drive the LEDs harder."""
    return bool(part.single_wire and part.single_wire.preamble)


def _dim(name: str, factor: float, builder: MappingBuilder) -> None:
    if factor < 1:
        colours = len(builder.part_of(name).order)
        builder.sections["strips"][name]["white_balance"] = [factor] * colours
        builder.guess(f"white_balance dims {{}} to WLED's brightness factor, {factor:.0%}.", name)
    elif factor > 1:
        builder.lose(f"The brightness factor of {factor:.0%}, except in the scenes.")


def _limit_current(config: Fields, buses: dict[str, Fields], builder: MappingBuilder) -> None:
    """Carries over WLED's one limit for all outputs and, since 0.15, its limit for each."""
    strips, stated_ma = builder.sections["strips"], config["hw"]["led"]["maxpwr"].whole(0)
    shared_ma = stated_ma if stated_ma >= _LEAST_LIMIT_MA else math.inf
    limited = [name for name, bus in buses.items() if led_ma(config, bus)]
    if is_shared := shared_ma < math.inf and len(limited) > 1:
        supply = builder.add(
            "supplies", "main", {"max_current": _limit(stated_ma, limited, builder)}
        )
        for name in limited:
            strips[name]["supply"] = supply
    for name, bus in buses.items():
        own_ma = max(bus["maxpwr"].whole(0), 0)
        limit_ma = min(own_ma or math.inf, shared_ma)
        if name not in limited or limit_ma == math.inf:
            if stated_ma or own_ma:
                builder.guess("No current limit for {}, since WLED's limiter was off.", name)
        elif limit_ma < shared_ma or not is_shared:
            strips[name]["max_current"] = _limit(int(limit_ma), [name], builder)


def _limit(limit_ma: int, names: list[str], builder: MappingBuilder) -> str:
    strips = builder.sections["strips"]
    idle_ma = sum(strips[name]["pixels"] * builder.part_of(name).idle_ma for name in names)
    if limit_ma <= idle_ma:
        raised_ma = math.ceil(idle_ma * 1.1)
        builder.guess(
            f"The limit of {', '.join(names)} is {raised_ma} mA, since WLED's {limit_ma} mA is "
            "used up while the LEDs are black. Set it to what the supply can give."
        )
        limit_ma = raised_ma
    return f"{limit_ma}mA"
