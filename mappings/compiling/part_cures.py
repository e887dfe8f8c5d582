"""Suggests a part. Each comes with its colours and volts, since a wrong supply destroys a strip."""

import re
from collections.abc import Mapping

from hardware.parts import Part, built_in_parts
from hardware.parts.names import traits
from hardware.settings import bare
from mappings.spelling import closest

_NUMBER = re.compile(r"[a-z]{2,3}\d{3,4}")
_LONGEST = 64


def cure_for_part(name: str, own: Mapping[str, Part]) -> str:
    ours, word = built_in_parts(), bare(name[:_LONGEST])
    if kin := _kin(word):
        listed = ", ".join(f"{part.name} ({traits(part)})" for part in kin)
        return f"Choose the one with the strip's chip, colours and voltage: {listed}."
    meant = closest(name, [*own, *ours])
    if meant is None:
        return "Choose from those that `pixelgate parts` lists, or describe it under parts."
    if meant in own:
        return f'Did you mean "{meant}"?'
    return f'Did you mean "{meant}"? That is {traits(ours[meant])}: check it against the strip.'


def _kin(word: str) -> list[Part]:
    """The parts that "WS281x" stands for, or that bear the number in "SK6812 12V"."""
    if word.startswith("neopixel"):
        word = "ws2812|sk6812"
    elif family := re.match(r"[a-z]{2,3}\d{2,3}(?=x)", word):
        word = family[0]
    elif number := _NUMBER.match(word):
        word = number[0]
    else:
        return []
    return [part for name, part in built_in_parts().items() if re.match(word, bare(name))]
