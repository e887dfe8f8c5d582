"""Every reason why one machine's strips cannot work as described, found without a device."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from hardware.errors import Objection
from hardware.outputs import by_output_type
from hardware.pins import shared_pins
from hardware.power import standby_ma
from hardware.strip import Strip

Objections = Iterator[Objection]


def objections(strips: Sequence[Strip]) -> list[Objection]:
    found = [objection for strip in strips for objection in _to_strip(strip)]
    for kind, plugged in by_output_type(strips):
        found += kind.clashes(plugged)
    return [*found, *_to_supplies(strips), *shared_pins(strips)]


def _to_strip(strip: Strip) -> Objections:
    yield from _to_colours(strip)
    yield from strip.output.objections(strip)
    if strip.max_current_ma is not None and strip.max_current_ma < standby_ma(strip):
        yield Objection(
            strip.name,
            ("max_current",),
            f'strip "{strip.name}" draws {standby_ma(strip):g} mA even when black, more than its '
            f"max_current of {strip.max_current_ma:g} mA.",
            f"Raise it above {math.ceil(standby_ma(strip))}mA.",
        )


def _to_colours(strip: Strip) -> Objections:
    part = strip.part
    if strip.channels != len(part.order):
        cause = f"{part.name} has {len(part.order)} colours, but order names {strip.channels}."
        yield Objection(strip.name, ("order",), cause, f"Rearrange the letters of {part.order}.")
    if strip.white_balance is not None and len(strip.white_balance) != len(part.order):
        yield Objection(
            strip.name,
            ("white_balance",),
            f"{part.name} has {len(part.order)} colours, but white_balance has "
            f"{len(strip.white_balance)} numbers.",
            f"Give one for each of {', '.join('RGBW'[: len(part.order)])}.",
        )
    if strip.hd and not part.can_dim:
        cause = f"hd needs a 5-bit current field, which {part.name} does not have."
        yield Objection(strip.name, ("hd",), cause, "Remove hd, or use dither: true.")


def _to_supplies(strips: Sequence[Strip]) -> Objections:
    for name, fed in _by_supply(strips).items():
        limit_ma = fed[0].supply.max_current if fed[0].supply else None
        idle_ma = sum(standby_ma(strip) for strip in fed)
        if limit_ma is not None and limit_ma < idle_ma:
            yield Objection(
                fed[-1].name,
                ("supply",),
                f'the strips on supply "{name}" draw {idle_ma:g} mA even when black, more than '
                f"its max_current of {limit_ma:g} mA.",
                f"Raise it above {math.ceil(idle_ma)}mA, or move a strip to another supply.",
            )


def _by_supply(strips: Sequence[Strip]) -> dict[str | None, list[Strip]]:
    groups = defaultdict(list)
    for strip in strips:
        if strip.supply:
            groups[strip.supply_name].append(strip)
    return groups
