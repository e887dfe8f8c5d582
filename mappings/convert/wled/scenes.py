"""Converts WLED's presets to scenes."""

from mappings.convert.wled import keys
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.colours import kelvin_of, levels_of, written
from mappings.convert.wled.effect_looks import EffectLook
from mappings.convert.wled.files import Fields
from mappings.convert.wled.palettes import Palettes
from mappings.convert.wled.power import brightness_factor
from mappings.convert.wled.presets import Options, Preset, Slice
from mappings.convert.wled.segments import Area, Targets
from mappings.convert.wled.strips import look_gamma

_WARM_K, _COOL_K, _LEAST_K = 2700, 6500, 1900
_USUAL_CCT = 127
_TOGGLE = "t"
_STYLES = {1: "dissolve", 2: "wipe", 3: "wipe-back", 4: "inward", 5: "outward"}
_NUMBERS = {
    "bri": "brightness",
    "fx": "effect",
    "sx": "speed",
    "ix": "intensity",
    "pal": "palette",
    "cct": "white's temperature",
    "transition": "fade",
    "tt": "fade",
}
"""The keys that are converted as numbers. A preset may also step them, or pick one at random."""


def add_scenes(
    presets: list[Preset],
    targets: Targets,
    config: Fields,
    palettes: Palettes,
    builder: MappingBuilder,
) -> dict[int, str]:
    """Adds the scenes, and returns their names by the presets' numbers."""
    names = {}
    for preset in presets:
        _list_losses(preset, builder)
        if preset.is_playlist:
            continue
        if not (looks := _looks(preset, targets, config, palettes, builder)):
            builder.lose(f'"{preset.name}" sets nothing that a scene can, on these LEDs.')
            continue
        fade = {"fade": f"{_fade_s(preset, config):g}s"} | _style(preset, builder)
        scene, comment = fade | {"segments": looks}, f"preset {preset.number}"
        names[preset.number] = builder.add("scenes", preset.name, scene, comment)
    return names


def _style(preset: Preset, builder: MappingBuilder) -> Entry:
    if (number := preset.fields["bs"].byte()) in _STYLES:
        return {"style": _STYLES[number]}
    if number:
        builder.lose("The transition's style, in {}. It is a plain fade.", preset.title)
    return {}


def _fade_s(preset: Preset, config: Fields) -> float:
    usual = config["light"]["tr"]
    times = (
        each.number() for each in (preset.fields["tt"], preset.fields["transition"], usual["dur"])
    )
    tenths = next((each for each in times if each is not None), 0)
    return max(tenths, 0) / 10 if usual["mode"].flag(default=True) else 0


def _looks(
    preset: Preset, targets: Targets, config: Fields, palettes: Palettes, builder: MappingBuilder
) -> Entry:
    everything, on = targets.everything, preset.fields["on"]
    if on.value == _TOGGLE:
        return {}
    if not on.flag(default=True) or preset.fields["bri"].number() == 0:
        return {everything.target or "": {"on": False}}
    found = [(targets.area_of(each), each) for each in preset.slices]
    if not all(area for area, _ in found):
        builder.lose(
            f'"{preset.name}" names a segment that has no LEDs, or no bounds in any preset.'
        )
    whole = everything, Slice(None, "", None, Options(), Fields())
    parts = [(area, part) for area, part in found if area] if found else [whole]
    lit = {name for area, part in parts if part.is_on for name in area.members}
    looks: Entry = {}
    if found and all(each.bounds for each in preset.slices) and parts:
        looks = {name: {"on": False} for name in everything.members if name not in lit}
    for area, part in parts:
        if not part.is_on:
            looks |= {name: {"on": False} for name in area.members if name not in lit}
        elif area.target:
            looks.pop(area.target, None)  # a later segment covers an earlier one
            colours = _colours(area, builder)
            effect = EffectLook(preset, part, area, "W" in colours, palettes, builder)
            look = _look(preset, part.look, colours, config, builder)
            looks[area.target] = look | effect.properties()
    is_switched = on.given or any(each.look["on"].given or each.bounds for each in preset.slices)
    return looks if is_switched or any(each != {"on": True} for each in looks.values()) else {}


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
    if kelvin := kelvin_of(first):
        look["kelvin"] = kelvin
    elif colour := levels_of(first):
        if "C" in colours and cct is not None and ("R" not in colours or not any(colour[:3])):
            look["kelvin"] = _kelvin(cct)
            level = (1 if level is None else level) * max(colour) / 255
        else:
            look["color"] = written(colour, has_white="W" in colours)
    elif first or (fields["col"] and not fields["col"].items()):
        builder.lose("The colour of {}, which is no fixed value.", preset.title)
    has_cct = "C" in colours or config["hw"]["led"]["cct"].flag()
    if has_cct and cct not in (None, _USUAL_CCT) and (kelvin or "kelvin" not in look):
        builder.lose("The white's temperature, in {}.", preset.title)
    if level is not None:
        look["brightness"] = f"{round(level * 100, 1):g}%"
        look["on"] = level > 0
    return look


def _level(master: Fields, own: Fields, config: Fields) -> float | None:
    """A look's brightness.

    WLED dims the light itself, and a look's brightness comes before gamma.
    """
    if master.number() is None and own.number() is None:
        return None
    whole, part = master.byte(255) / 255, own.byte(255) / 255
    gamma, light = look_gamma(config), config["light"]
    if (light["gc"]["bri"].number() or 1) > 1:
        whole **= gamma
    share = whole * part * max(brightness_factor(config), 1)  # the strips apply a lower one
    return float(min(share, 1) ** (1 / gamma))


def _kelvin(cct: float) -> int:
    """WLED's `cct` in kelvin.

    Up to 255 it is the share of cool white, and above that a temperature.
    """
    if cct >= _LEAST_K:
        return int(min(cct, 10_000))
    cool = min(max(cct, 0), 255) / 255
    return int(round(1 / ((1 - cool) / _WARM_K + cool / _COOL_K), -1))


def _list_losses(preset: Preset, builder: MappingBuilder) -> None:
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
