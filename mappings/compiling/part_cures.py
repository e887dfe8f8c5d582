"""Suggests a part for an unknown name, with its colours and volts: a wrong supply kills a strip."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from hardware.colour.emitters import colours_in
from hardware.parts import Part, built_in_parts, find_part
from hardware.parts.names import Label, traits
from mappings.spelling import closest


def cure_for_part(name: str, own: Mapping[str, Part]) -> str:
    ours, label = built_in_parts(), Label.read(name)
    if label.order and (part := find_part(label.chip, own)) and label.suits(part):
        return f"Write part: {part.name}, order: {label.order} in its place."
    if related := _related_parts(label.chip):
        cure = f"Choose the one with the strip's chip, colours and voltage: {_listed(related)}."
        wanted = replace(label, colours=label.colours or (colours_in(related[0].order),))
        alike = [
            each
            for each in ours.values()
            if each.volts and wanted.suits(each) and bool(each.clocked) == bool(related[0].clocked)
        ]
        if alike and not any(map(label.suits, related)):
            cure = f"That chip is known as {_listed(related)}. Check what is printed on the strip: "
            cure += f"its colours and voltage are those of {_listed(alike)}."
        return cure
    meant = closest(name, [*own, *ours])
    if meant is None:
        return "Choose from those that `pixelgate parts` lists, or describe it under parts."
    if meant in own:
        return f'Did you mean "{meant}"?'
    return f'Did you mean "{meant}"? That is {traits(ours[meant])}: check it against the strip.'


def _listed(parts: Iterable[Part]) -> str:
    return ", ".join(f"{part.name} ({traits(part)})" for part in parts)


def _related_parts(chip: str) -> list[Part]:
    """The parts that "WS281x" stands for, or that bear the number in "SK6812 12V"."""
    if chip.startswith("neopixel"):
        numbers: tuple[str, ...] = ("WS2812", "SK6812")
    elif number := re.match(r"[a-z]{2,3}(\d{2,3}(?=x)|\d{3,4})", chip):
        numbers = (number[0].upper(),)
    else:
        return []
    return [part for name, part in built_in_parts().items() if name.startswith(numbers)]
