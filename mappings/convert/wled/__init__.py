"""Converts WLED's cfg.json, presets.json and ledmap.json to a commented mapping."""

from collections.abc import Sequence
from pathlib import Path

from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.canvas import canvas_of
from mappings.convert.wled.files import Fields, read_files
from mappings.convert.wled.live import Live
from mappings.convert.wled.presets import read_presets
from mappings.convert.wled.scenes import add_scenes
from mappings.convert.wled.segments import add_segments
from mappings.convert.wled.strips import add_strips, guessed_outputs


def import_wled(paths: Sequence[Path]) -> MappingBuilder:
    """Builds a mapping from WLED's files. Raises `MappingError` if one cannot be used."""
    files, builder = read_files(paths), MappingBuilder("WLED")
    presets = read_presets(files.presets, builder)
    config = files.config if files.config else guessed_outputs(files, presets, builder)
    outputs = add_strips(config, builder)
    canvas = canvas_of(config, files, max(each.pixels.stop for each in outputs), builder)
    live = Live(config, builder)
    if not files.presets.file:
        builder.guess("WLED keeps its segments in presets.json. Without it, nothing is cut up.")
    boot = config["def"]["ps"].whole(0)
    targets = add_segments(presets, boot, canvas, outputs, live, builder)
    add_scenes(presets, targets, config, builder)
    _list_the_rest(config, builder)
    return builder


def _list_the_rest(config: Fields, builder: MappingBuilder) -> None:
    """Notes the features that are not carried over, but no settings, which may be private."""
    hardware, links = config["hw"], config["if"]
    in_use = {
        "The preset at power-on. pixelgate starts with the looks that it last had.": (
            config["def"]["ps"].whole(0)
        ),
        "MQTT. Name your broker under inputs.mqtt.": links["mqtt"]["en"].flag(),
        "The relay. Give a supply a relay, on one of the Pi's pins.": (
            hardware["relay"]["pin"].whole(-1) >= 0
        ),
        "Buttons.": any(each["type"].whole(0) for each in hardware["btn"]["ins"].items()),
        "The infrared remote.": hardware["ir"]["type"].whole(0),
        "Timers.": any(each["macro"].whole(0) for each in config["timers"]["ins"].items()),
        "Alexa.": links["va"]["alexa"].flag(),
        "Hue sync.": links["hue"]["en"].flag(),
        "Usermods.": any(each["enabled"].flag(default=True) for each in config["um"].values()),
    }
    for feature, used in in_use.items():
        if used:
            builder.lose(feature)
