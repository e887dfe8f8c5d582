"""Finds what was written in another program's terms, and works out what it is in ours.

These cures need the values beside the faulty one, which a validation error does not carry. Each
is also applied to the data, so that it raises no false alarms.
"""

import re
from collections.abc import Iterator
from typing import Any

from hardware.parts import find_part
from hardware.problems import Key, Problem
from mappings.addresses import SLOTS
from mappings.model.short_forms import as_output
from mappings.reading.explain import dotted
from mappings.reading.keys import OTHER_WORDS

Block = dict[str, Any]

_ENDS = {"stop": 0, "end": 0, "to": 1, "last": 1}
"""What to add for a count: WLED's `stop` is past the last pixel, and ESPHome's `to` is on it."""
_PINS = ("pin", "gpio", "data_pin", "led_pin", "gpio_pin")
_SPI_PIN = 10
_WS281X_PINS = (12, 13, 18, 19, 21)
_LAST_PIN = 27
_WHOLE_PIXELS = 510
"""The slots of a universe that whole RGB pixels fill."""


def translate(data: Block) -> Iterator[Problem]:
    for name, strip in _entries(data, "strips"):
        yield from _pins(strip, ("strips", name))
    yield from _zone_blocks(data)
    before: dict[str, str] = {}
    for name, segment in _entries(data, "segments"):
        key = "segments", name
        yield from _ends(segment, key)
        spans = segment.get("spans")
        for index, span in enumerate(spans if isinstance(spans, list) else ()):
            if isinstance(span, dict):
                yield from _ends(span, (*key, "spans", index))
        for protocol in segment.keys() & {"sacn", "artnet"}:
            if isinstance(patch := segment[protocol], dict):
                yield from _running_address(patch, (*key, protocol), before.get(protocol))
            before[protocol] = name


def _entries(data: Block, section: str) -> list[tuple[str, Block]]:
    entries = data[section].items() if isinstance(data.get(section), dict) else ()
    return [(name, entry) for name, entry in entries if isinstance(entry, dict)]


def _whole(value: Any) -> int | None:
    return int(value) if isinstance(value, str) and re.fullmatch("[0-9]{1,7}", value) else None


def _unknown(word: str, key: Key, cure: str) -> Problem:
    return Problem(f'unknown key "{word}" in {dotted(key)}', cure, (*key, word))


def _zone_blocks(data: Block) -> Iterator[Problem]:
    """Finds zones that list their members under another key, as Home Assistant's groups do."""
    for name, zone in _entries(data, "zones"):
        members = next(iter(zone.values()), None)
        if len(zone) == 1 and "members" not in zone and isinstance(members, list):
            cause = f'zone "{name}" is a block of keys'
            cure = f"Write the list straight after the name, like {name}: [first, second]."
            yield Problem(cause, cure, ("zones", name))
            data["zones"][name] = members


def _ends(run: Block, key: Key) -> Iterator[Problem]:
    for word in sorted(run.keys() & {"count", "pixels", "leds", "range"}):
        if ends := re.fullmatch(r"([0-9]{1,7}) ?(?:-|\.\.) ?([0-9]{1,7})", str(run[word])):
            first, last = sorted(map(int, ends.groups()))
            offset, count = str(max(first - 1, 0)), str(last - first + 1)
            cure = f"Write offset: {offset}, count: {count} in its place"
            cure += f", or offset {first} if you count from 0." if first else "."
            cause = f"{dotted(key)} cannot have a range of pixels"
            yield Problem(cause, cure, (*key, word))
            del run[word]
            run.update(offset=offset, count=count)
    for word in sorted(run.keys() & _ENDS.keys()):
        starts = (run[each] for each in ("offset", *OTHER_WORDS["offset"]) if each in run)
        start, end = _whole(next(starts, "0")), _whole(run.pop(word))
        if not run.keys().isdisjoint(("count", *OTHER_WORDS["count"])):
            yield _unknown(word, key, "Remove it: count says how long a segment is.")
        elif start is None or end is None or end + _ENDS[word] <= start:
            yield _unknown(word, key, "Give the number of pixels in its place, as count.")
        else:
            run["count"] = count = str(end + _ENDS[word] - start)
            doubt = f" Add 1 if pixel {end} is to be part of it." * (word == "end")
            yield _unknown(word, key, f"Write count: {count} in its place.{doubt}")


def _pins(strip: Block, key: Key) -> Iterator[Problem]:
    if "clock_pin" in strip:
        del strip["clock_pin"]
        yield _unknown("clock_pin", key, "Remove it: SPI's clock is on GPIO 11.")
    word = next((each for each in _PINS if each in strip), None)
    if word and "output" not in strip:
        yield _unknown(word, key, _output_for(strip.pop(word), strip))
    elif word and _is_spi(strip["output"]):
        del strip[word]
        yield _unknown(word, key, f"Remove it: SPI 0's data is always on GPIO {_SPI_PIN}.")
        return
    elif (pin := _pin(strip.get("output"))) is not None:
        cause = f"{dotted((*key, 'output'))} names a pin, but not what drives it"
        yield Problem(cause, _output_for(str(pin), strip), (*key, "output"))
    else:
        return
    strip["output"] = {"type": "simulator"}


def _is_spi(output: Any) -> bool:
    block = as_output(output)
    return isinstance(block, dict) and block.get("type") == "spi"


def _pin(value: Any) -> int | None:
    match = isinstance(value, str) and re.fullmatch(r"(?:gpio ?|d)?([0-9]{1,2})", value.lower())
    return int(match[1]) if match else None


def _output_for(written: Any, strip: Block) -> str:
    names = (strip[each] for each in ("part", *OTHER_WORDS["part"]) if each in strip)
    part, pin = find_part(str(next(names, ""))), _pin(written)
    if pin is None or pin == _SPI_PIN or pin > _LAST_PIN or (part and part.clocked):
        return f"Write output: spi in its place, and wire the data to GPIO {_SPI_PIN}."
    if pin in _WS281X_PINS:
        return f"Write output: {{type: ws281x, gpio: {pin}}} in its place. A Pi 5 needs type pio."
    return (
        f"Write output: {{type: pio, gpio: {pin}}} in its place, on a Pi 5. "
        f"Older models cannot drive that pin: use output spi, and GPIO {_SPI_PIN}."
    )


def _running_address(patch: Block, key: Key, before: str | None) -> Iterator[Problem]:
    """Finds an address past 512. xLights and FPP count channels on through the universes."""
    word = next((each for each in ("address", *OTHER_WORDS["address"]) if each in patch), "")
    address = _whole(patch.get(word))
    if address is None or address <= SLOTS:
        return
    size = min(_whole(patch.get("universe_size")) or SLOTS, SLOTS)
    if "universe_size" not in patch and (address - 1) % SLOTS >= _WHOLE_PIXELS:
        size = _WHOLE_PIXELS  # no pixel can begin there, so the sender's universes must end sooner
    further, slot = divmod(address - 1, size)
    first = _whole(patch.get("universe", "1" if key[-1] == "sacn" else "0"))
    universe = f"{further} higher" if first is None else first + further
    counted = "Counted on" if size == SLOTS else f"Counted on in universes of {size}"
    cure = f"{counted}, that is universe {universe}, address {slot + 1}."
    if before:
        cure += (
            f' Write those or, to go on where "{before}" ends, follows: {before} in their place.'
        )
    else:
        cure += " Write those."
    cause = f"{dotted((*key, word))} is {address}, but a universe has {SLOTS} slots"
    yield Problem(cause, cure, (*key, word))
    del patch[word]
    if before:
        patch.pop("universe", None)
        patch.setdefault("follows", before)
    elif first is not None:
        patch.update(universe=str(universe), address=str(slot + 1))
