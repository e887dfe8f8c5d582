"""Tells the dashboard which LED is which pixel, and which slot drives it."""

import asyncio
import json
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from effects import FAMILIES
from effects.effect import Effect
from effects.palette import Palette
from gateway.show.looks.gamut import Gamut, Gamuts
from gateway.show.looks.whites import tints_of
from hardware.colour.emitters import Emitters
from mappings.addresses import feed_address
from mappings.describing.sheet import patch_sheet
from mappings.model.properties import PROPERTIES
from mappings.plan import Index, Patch, Plan, Segment


class PerPlan:
    """A text that is made on demand, once for each plan, and away from the event loop."""

    def __init__(self, make: Callable[[Plan], str]) -> None:
        self._make = make
        self._making = asyncio.Lock()
        self._made: tuple[Plan, str] | None = None

    async def of(self, plan: Plan) -> str:
        async with self._making:
            if self._made is None or self._made[0] is not plan:
                self._made = plan, await asyncio.to_thread(self._make, plan)
            return self._made[1]


def layout_message(plan: Plan) -> str:
    layout = {
        "sheet": patch_sheet(plan).model_dump(mode="json"),
        "tables": [_tables(segment) for segment in plan.segments.values()],
        "leds": [_leds(strip.emitters) for strip in plan.strips.values()],
        "properties": [_property(name, plan) for name in PROPERTIES],
        "gamuts": _gamuts(plan),
        "points": _points(plan),
    }
    return json.dumps({"layout": layout}, separators=(",", ":"))


def _property(name: str, plan: Plan) -> dict[str, Any]:
    row, value = PROPERTIES[name], plan.values[name]
    told: dict[str, Any] = {
        "name": name,
        "title": row.title,
        "kind": value.kind,
        "description": row.description,
    }
    if name == "effect":
        return told | {"sampled": True, "choices": _effects(plan.catalogue.effects.values())}
    if name == "palette":
        palettes = plan.catalogue.palettes.values()
        return told | {"sampled": True, "choices": list(map(_palette, palettes))}
    if value.kind == "text":
        return told | {"longest": value.ends[1]}
    choices = [{"name": each, "description": text} for each, text in value.choices.items()]
    return told | ({"choices": choices} if choices else {})


def _effects(effects: Collection[Effect]) -> list[dict[str, Any]]:
    """By family, with the mapping's own first."""
    return [
        {
            "name": each.name,
            "description": each.description,
            "family": title,
            "uses": dict(each.uses),
            "colourful": each.has_own_colours,
        }
        for family, title in ({Effect.family: "This mapping's own"} | FAMILIES).items()
        for each in effects
        if each.family == family
    ]


def _palette(palette: Palette) -> dict[str, Any]:
    stops = [
        f"#{bytes(round(255 * min(each + white, 1)) for each in rgb).hex()} {place:.0%}"
        for place, (*rgb, white) in palette.stops
    ]
    told = {"name": palette.name, "description": palette.description}
    return told | ({"stops": stops} if stops else {})


def _gamuts(plan: Plan) -> list[dict[str, Any]]:
    """Each kind once, with the segments and zones that are of it."""
    gamuts = Gamuts(plan)
    targets: dict[Gamut, list[str]] = {}
    for name in (*plan.segments, *plan.zones):
        targets.setdefault(gamuts[name], []).append(name)
    return [
        {
            "rgb": each.has_rgb,
            "rgbw": each.has_rgbw,
            "kelvin": each.kelvin,
            "own": each.own_kelvin,
            "targets": names,
        }
        for each, names in targets.items()
    ]


def _points(plan: Plan) -> list[dict[str, Any]]:
    """Where those of this node's LEDs stand that have a position."""
    return [
        {
            "strip": each.strip,
            "leds": _packed(each.leds),
            "mm": np.rint(1000 * location.leds[each.strip]).astype(int).tolist(),
        }
        for name, segment in plan.segments.items()
        if (location := plan.locations.get(name))
        for each in segment.placements
    ]


def _leds(emitters: Emitters) -> dict[str, Any]:
    return {"colours": emitters.colours, "tints": tints_of(emitters).round(3).tolist()}


def _tables(segment: Segment) -> dict[str, Any]:
    return {
        "placements": [
            {"strip": each.strip, "leds": _packed(each.leds), "pixels": _packed(each.pixels)}
            for each in segment.placements
        ],
        "slots": [_packed(_first_slots(patch, segment.size)) for patch in segment.patches],
    }


def _first_slots(patch: Patch, pixels: int) -> Index:
    """In fixture mode a pixel has no slots of its own, and the fixture's address stands in."""
    first = patch.slots[:, 0] if patch.slots.size else np.repeat(patch.used[:1], pixels)
    return first - feed_address(patch.protocol)


def _packed(table: Index) -> list[list[int]]:
    """As [step, how often] from 0 on. Tables mostly climb evenly, so this is short."""
    steps = np.diff(table, prepend=0)
    starts = np.append(0, np.flatnonzero(np.diff(steps)) + 1)
    counts = np.diff(starts, append=len(steps))
    return [list(run) for run in zip(steps[starts].tolist(), counts.tolist(), strict=True)]
