"""Converts WLED's presets to scenes."""

import re

from hardware.parts import built_in_parts
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import Fields
from mappings.convert.wled.presets import Preset
from mappings.convert.wled.segments import Area, Targets
from mappings.convert.wled.strips import look_gamma
from mappings.model.properties import EffectName

_LIKE: dict[EffectName, tuple[int, ...]] = {
    "off": (0,),
    "breathe": (2, 12, 100),
    "wipe": (3, 4, 6, 36, 55),
    "colorloop": (5, 8),
    "rainbow": (9, 63),
    "scanner": (10, 11, 40, 60, 92, 93),
    "chase": (13, 14, 15, 28, 29, 30, 31, 32, 33, 37, 54),
    "twinkle": (17, 20, 21, 22, 51, 74, 80, 81, 106),
    "comet": (41, 59, 76, 77),
    "candle": (45, 88, 102),
    "fire": (66, 149, 188, 213),
    "plasma": (97, 133, 178),
}
"""The numbers of WLED's effects that each of ours resembles."""
_EFFECTS = {number: name for name, numbers in _LIKE.items() for number in numbers}
_HEX = re.compile(r"([0-9a-fA-F]{2})?([0-9a-fA-F]{6})")
_WARM_K, _COOL_K, _LEAST_K = 2700, 6500, 1900


def add_scenes(
    presets: list[Preset], targets: Targets, config: Fields, builder: MappingBuilder
) -> None:
    for preset in presets:
        if not (looks := _looks(preset, targets, config, builder)):
            builder.lose(f'"{preset.name}" sets nothing that a scene can, on these LEDs.')
            continue
        tenths = preset.fields["transition"].number()
        if tenths is None:
            tenths = config["light"]["tr"]["dur"].number() or 0
        scene = {"fade": f"{max(tenths, 0) / 10:g}s", "segments": looks}
        builder.add("scenes", preset.name, scene, f"preset {preset.number}")
        if preset.fields["ledmap"].number():
            builder.lose(f'"{preset.name}" switches to another map.')


def _looks(preset: Preset, targets: Targets, config: Fields, builder: MappingBuilder) -> Entry:
    everything, on = targets.everything, preset.fields["on"]
    if on.value == "t":  # a toggle
        return {}
    if not on.flag(default=True) or preset.fields["bri"].number() == 0:
        return {everything.target or "": {"on": False}}
    found = [(targets.area_of(each), each.look) for each in preset.slices]
    if not all(area for area, _ in found):
        builder.lose(
            f'"{preset.name}" names a segment that has no LEDs, or no bounds in any preset.'
        )
    parts = [(area, look) for area, look in found if area] if found else [(everything, Fields())]
    lit = {name for area, look in parts if look["on"].flag(default=True) for name in area.members}
    looks: Entry = {}
    if found and all(each.bounds for each in preset.slices) and parts:
        looks = {name: {"on": False} for name in everything.members if name not in lit}
    for area, look in parts:
        if not look["on"].flag(default=True):
            looks |= {name: {"on": False} for name in area.members if name not in lit}
        elif area.target:
            looks.pop(area.target, None)  # a later segment covers an earlier one
            looks[area.target] = _look(preset, look, _colours(area, builder), config, builder)
    return looks


def _colours(area: Area, builder: MappingBuilder) -> set[str]:
    """The colour letters of the LEDs in an area."""
    segments = (builder.sections["segments"][name] for name in area.members)
    strips = {span["strip"] for each in segments for span in each.get("spans", [each])}
    parts = (built_in_parts().get(builder.sections["strips"][name]["part"]) for name in strips)
    return {letter for part in parts for letter in (part.order if part else "RGB")}


def _look(
    preset: Preset, fields: Fields, colours: set[str], config: Fields, builder: MappingBuilder
) -> Entry:
    look: Entry = {"on": True}
    level = _level(preset.fields["bri"], fields["bri"], config)
    if any(each.given and each.number() is None for each in (preset.fields["bri"], fields["bri"])):
        builder.lose(f'The brightness of "{preset.name}", which is no fixed level.')
    if colour := _first_colour(fields["col"]):
        cct = fields["cct"].number()
        if "C" in colours and cct is not None and ("R" not in colours or not any(colour[:3])):
            look["kelvin"] = _kelvin(cct)
            level = (1 if level is None else level) * max(colour) / 255
        else:
            look["color"] = "#" + colour[: 4 if colour[3] and "W" in colours else 3].hex()
    if level is not None:
        look["brightness"] = f"{round(level * 100, 1):g}%"
        look["on"] = level > 0
    return look | _effect(preset.name, fields, builder)


def _level(master: Fields, own: Fields, config: Fields) -> float | None:
    """A look's brightness.

    WLED dims the light itself, and a look's brightness comes before gamma.
    """
    if master.number() is None and own.number() is None:
        return None
    whole, part = (1 if (n := each.number()) is None else _byte(n) / 255 for each in (master, own))
    gamma, light = look_gamma(config), config["light"]
    if (light["gc"]["bri"].number() or 1) > 1:
        whole **= gamma
    share = whole * part * max(light["scale-bri"].number() or 100, 0) / 100
    return float(min(share, 1) ** (1 / gamma))


def _byte(number: float | None) -> int:
    return int(min(max(number or 0, 0), 255))


def _first_colour(colours: Fields) -> bytes | None:
    """A segment's first colour, as red, green, blue and white."""
    first = next(iter(colours.items()), Fields())
    if match := _HEX.fullmatch(first.text()):  # white comes first
        return bytes.fromhex(match[2] + (match[1] or "00"))
    levels = [first[each] for each in "rgbw"] if isinstance(first.value, dict) else first.items()
    return bytes(_byte(each.number()) for each in levels).ljust(4, b"\0")[:4] if levels else None


def _kelvin(cct: float) -> int:
    """WLED's `cct` in kelvin.

    Up to 255 it is the share of cool white, and above that a temperature.
    """
    if cct >= _LEAST_K:
        return int(min(cct, 10_000))
    cool = _byte(cct) / 255
    return int(round(1 / ((1 - cool) / _WARM_K + cool / _COOL_K), -1))


def _effect(preset: str, fields: Fields, builder: MappingBuilder) -> Entry:
    if (number := fields["fx"].number()) is None:
        if fields["fx"].given:
            builder.lose(f'"{preset}" steps through effects.')
        return {}
    if (effect := _EFFECTS.get(int(number))) is None:
        builder.lose(
            f'"{preset}" has effect {number:g}, which pixelgate lacks. It is a plain colour.'
        )
    if effect in (None, "off"):
        return {"effect": "off"}
    builder.guess(
        "Each effect and its speed are the nearest to WLED's, and use one colour at most."
    )
    if fields["pal"].number():
        builder.lose(f'The palette of "{preset}".')
    speed = fields["sx"].number()
    return {"effect": effect} | ({} if speed is None else {"speed": round(_byte(speed) / 255, 2)})
