"""Checks that one machine's strips can work as described, without touching a device."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence, Sized
from dataclasses import replace

from hardware.colour.emitters import Emitters, colours_in, whites_in
from hardware.outputs import by_output_type
from hardware.parts import Part, built_in_parts
from hardware.parts.names import family, traits
from hardware.pins.conflicts import relays_off_the_header, shared_pins
from hardware.power.current import standby_ma
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip

Problems = Iterator[Problem]


def problems(strips: Sequence[Strip]) -> list[Problem]:
    found = [problem for strip in strips for problem in _colour_problems(strip)]
    strips = list(map(_with_usable_order, strips))
    found += (problem for strip in strips for problem in _strip_problems(strip))
    for kind, plugged in by_output_type(strips):
        found += kind.clashes(plugged)
    return [*found, *_supply_problems(strips), *shared_pins(strips), *relays_off_the_header(strips)]


def _order_fits(strip: Strip) -> bool:
    """Whether a strip's order suits its part.

    Chips need a byte for each unused output. A remote controller may want any number of those.
    """
    if strip.output.remote:
        return strip.colours == colours_in(strip.part.order)
    return sorted(strip.order) == sorted(strip.part.order)


def _with_usable_order(strip: Strip) -> Strip:
    """Replaces a wrong order by the part's, so that it is reported once and reaches no encoder."""
    if _order_fits(strip):
        return strip
    return replace(strip, order=strip.output.order_for(strip.part))


def _strip_problems(strip: Strip) -> Problems:
    yield from strip.output.problems(strip)
    if strip.max_current_ma is not None and strip.max_current_ma < standby_ma(strip):
        yield strip_problem(
            strip.name,
            ("max_current",),
            f'strip "{strip.name}" draws {standby_ma(strip):g} mA even when black, more than its '
            f"max_current of {strip.max_current_ma:g} mA.",
            f"Raise it above {math.ceil(standby_ma(strip))}mA.",
        )


def _colour_problems(strip: Strip) -> Problems:
    part = strip.part
    colours, whites = colours_in(part.order), whites_in(part.order)
    if not _order_fits(strip):
        yield strip_problem(strip.name, ("order",), *_wrong_order(part, strip.order))
    if strip.white_balance is not None and len(strip.white_balance) != len(colours):
        yield strip_problem(
            strip.name,
            ("white_balance",),
            f"{part.name} has {_count(colours, 'colour')}, but white_balance has "
            f"{_count(strip.white_balance, 'number')}.",
            f"Give one for each of {', '.join(colours)}.",
        )
    if strip.white_kelvin is not None and len(strip.white_kelvin) != len(whites):
        usual = [round(each) for each in Emitters.of(part.order, part.white_kelvin).kelvin]
        example = usual[0] if len(usual) == 1 else usual
        yield strip_problem(
            strip.name,
            ("white_kelvin",),
            f"{part.name} has {_count(whites, 'white')}, but white_kelvin has "
            f"{_count(strip.white_kelvin, 'temperature')}.",
            f"Write it like {example}." if whites else "Remove it, or name a part with white LEDs.",
        )
    if strip.hd and not part.can_dim:
        cause = f"hd needs a 5-bit current field, which {part.name} does not have."
        yield strip_problem(strip.name, ("hd",), cause, "Remove hd, or use dither: true.")


def _wrong_order(part: Part, order: str) -> tuple[str, str]:
    has, named = colours_in(part.order), colours_in(order)
    cause = f"{part.name} has the outputs {part.order}, but order names {order}."
    if len(has) != len(named):
        cause = f"{part.name} has {_count(has, 'colour')}, but order names {len(named)}."
    if has == named:
        return cause, f"Rearrange the letters of {part.order}."
    otherwise = f"If not, remove order, or rearrange the letters of {part.order}."
    if other := _part_with(order, like=part):
        remedy = f"write part: {other.name}. That is {traits(other)}"
    else:
        remedy = "describe it under parts"
    return cause, f"If the strip has those colours, {remedy}. {otherwise}"


def _part_with(order: str, like: Part) -> Part | None:
    """The built-in part nearest to `like` that has these colours, on the same kind of wire.

    The same family counts most, and then a shared voltage.
    """
    fitting = (
        each
        for each in built_in_parts().values()
        if sorted(each.order) == sorted(order) and bool(each.clocked) == bool(like.clocked)
    )

    def likeness(part: Part) -> tuple[bool, ...]:
        shares_a_voltage = not set(part.volts).isdisjoint(like.volts)
        same_maker = part.name[:2] == like.name[:2]
        return family(part) == family(like), shares_a_voltage, part.order == order, same_maker

    return max(fitting, key=likeness, default=None)


def _count(things: Sized, noun: str) -> str:
    return f"{len(things) or 'no'} {noun}{'' if len(things) == 1 else 's'}"


def _supply_problems(strips: Sequence[Strip]) -> Problems:
    for name, powered in _by_supply(strips).items():
        limit_ma = powered[0].supply.max_current if powered[0].supply else None
        idle_ma = sum(standby_ma(strip) for strip in powered)
        if limit_ma is not None and limit_ma < idle_ma:
            yield strip_problem(
                powered[-1].name,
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
