"""Converts WLED's presets to scenes."""

import re

from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN
from mappings.convert.wled import keys
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.effect_names import NEAREST, effect_name, palette_name
from mappings.convert.wled.files import Fields
from mappings.convert.wled.power import brightness_factor
from mappings.convert.wled.presets import Preset
from mappings.convert.wled.segments import Area, Targets
from mappings.convert.wled.strips import look_gamma

_HEX = re.compile(r"([0-9a-fA-F]{2})?([0-9a-fA-F]{6})")
_WARM_K, _COOL_K, _LEAST_K = 2700, 6500, 1900
_USUAL_CCT = 127
_TOGGLE = "t"
_NUMBERS = {
    "bri": "brightness",
    "fx": "effect",
    "sx": "speed",
    "pal": "palette",
    "cct": "white's temperature",
    "transition": "fade",
    "tt": "fade",
}
"""The keys that are converted as numbers. A preset may also step them, or pick one at random."""


def add_scenes(
    presets: list[Preset], targets: Targets, config: Fields, builder: MappingBuilder
) -> None:
    for preset in presets:
        _list_losses(preset, targets, builder)
        if not (looks := _looks(preset, targets, config, builder)):
            builder.lose(f'"{preset.name}" sets nothing that a scene can, on these LEDs.')
            continue
        scene = {"fade": f"{_fade_s(preset, config):g}s", "segments": looks}
        builder.add("scenes", preset.name, scene, f"preset {preset.number}")


def _fade_s(preset: Preset, config: Fields) -> float:
    usual = config["light"]["tr"]
    times = (
        each.number() for each in (preset.fields["tt"], preset.fields["transition"], usual["dur"])
    )
    tenths = next((each for each in times if each is not None), 0)
    return max(tenths, 0) / 10 if usual["mode"].flag(default=True) else 0


def _looks(preset: Preset, targets: Targets, config: Fields, builder: MappingBuilder) -> Entry:
    everything, on = targets.everything, preset.fields["on"]
    if on.value == _TOGGLE:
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
    return {letter for name in strips for letter in builder.part_of(name).order}


def _look(
    preset: Preset, fields: Fields, colours: set[str], config: Fields, builder: MappingBuilder
) -> Entry:
    look: Entry = {"on": True}
    level = _level(preset.fields["bri"], fields["bri"], config)
    if level and not preset.fields["bri"].given:
        builder.guess("Full brightness for {}, saved without WLED's own.", preset.title)
    first, cct = next(iter(fields["col"].items()), Fields()), fields["cct"].number()
    if colour := _colour(first):
        if "C" in colours and cct is not None and ("R" not in colours or not any(colour[:3])):
            look["kelvin"] = _kelvin(cct)
            level = (1 if level is None else level) * max(colour) / 255
        else:
            look["color"] = "#" + colour[: 4 if colour[3] and "W" in colours else 3].hex()
    elif kelvin := first.number():
        look["kelvin"] = int(min(max(kelvin, MIN_KELVIN), MAX_KELVIN))
    elif first or (fields["col"] and not fields["col"].items()):
        builder.lose("The colour of {}, which is no fixed value.", preset.title)
    has_cct = "C" in colours or config["hw"]["led"]["cct"].flag()
    if has_cct and cct not in (None, _USUAL_CCT) and not (colour and "kelvin" in look):
        builder.lose("The white's temperature, in {}.", preset.title)
    if level is not None:
        look["brightness"] = f"{round(level * 100, 1):g}%"
        look["on"] = level > 0
    return look | _effect(preset, fields, builder)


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
    share = whole * part * max(brightness_factor(config), 1)  # the strips apply a lower one
    return float(min(share, 1) ** (1 / gamma))


def _byte(number: float | None) -> int:
    return int(min(max(number or 0, 0), 255))


def _colour(fields: Fields) -> bytes | None:
    """One of a segment's colours, as red, green, blue and white."""
    if match := _HEX.fullmatch(fields.text()):  # white comes first
        return bytes.fromhex(match[2] + (match[1] or "00"))
    if fields.number() == 0:
        return bytes(4)
    levels = [fields[each] for each in "rgbw"] if fields.names() else fields.items()
    return bytes(_byte(each.number()) for each in levels).ljust(4, b"\0")[:4] if levels else None


def _kelvin(cct: float) -> int:
    """WLED's `cct` in kelvin.

    Up to 255 it is the share of cool white, and above that a temperature.
    """
    if cct >= _LEAST_K:
        return int(min(cct, 10_000))
    cool = _byte(cct) / 255
    return int(round(1 / ((1 - cool) / _WARM_K + cool / _COOL_K), -1))


def _effect(preset: Preset, fields: Fields, builder: MappingBuilder) -> Entry:
    look: Entry = {}
    if (number := fields["fx"].number()) == 0:
        return {"effect": "off"}
    if number is not None:
        name = effect_name(int(number))
        if look := dict(NEAREST.get(name, {})):
            builder.guess(
                "Each effect and its speed are the nearest to WLED's: {}.",
                f"{look['effect']} for {name}",
            )
        else:
            builder.lose(
                "Effects that pixelgate lacks, which are plain colours here: {}.",
                f"{name} in {preset.title}",
            )
            look = {"effect": "off"}
    if palette := fields["pal"].number():
        builder.lose(f"The palette {palette_name(int(palette))}, in {{}}.", preset.title)
    if any(any(_colour(each) or [each.value]) for each in fields["col"].items()[1:]):
        builder.lose("The second and third colours, in {}.", preset.title)
    if (speed := fields["sx"].number()) is not None and look.get("effect") != "off":
        look["speed"] = round(_byte(speed) / 255, 2)
    return look


def _list_losses(preset: Preset, targets: Targets, builder: MappingBuilder) -> None:
    """Notes the keys that are lost, and those that are carried over only with a fixed value."""
    for note in keys.losses(preset.fields, keys.PRESET, "{}"):
        builder.lose(note, preset.title)
    for fields in preset.fields, *(each.look for each in preset.slices):
        for key, what in _NUMBERS.items():
            if fields[key].given and fields[key].number() is None:
                builder.lose(f"The {what} of {{}}, which is no fixed value.", preset.title)
    for part in preset.slices:
        if any(part.look[key].value == _TOGGLE for key in ("on", "rev", "mi", "rY", "mY", "tp")):
            builder.lose("Toggling a segment or its direction, in {}.", preset.title)
        area = targets.area_of(part)
        says_how = any(part.look[key].given for key in ("rev", "mi", "grp", "spc", "of", "tp"))
        if area and not part.bounds and says_how and part.options != area.usual_options:
            builder.lose("Changing a segment's direction or grouping, in {}.", preset.title)
