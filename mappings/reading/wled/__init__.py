"""From WLED's cfg.json, presets.json and ledmap.json to a commented mapping."""

from collections.abc import Sequence
from pathlib import Path

from mappings.reading.wled.canvas import canvas_of
from mappings.reading.wled.draft import Draft
from mappings.reading.wled.files import Fields, read_files
from mappings.reading.wled.live import Live
from mappings.reading.wled.presets import read_presets
from mappings.reading.wled.scenes import add_scenes
from mappings.reading.wled.segments import add_segments
from mappings.reading.wled.strips import add_strips, guessed_outputs


def import_wled(paths: Sequence[Path]) -> Draft:
    """Raises `MappingError` if a file cannot be used."""
    files, draft = read_files(paths), Draft("WLED")
    presets = read_presets(files.presets, draft)
    config = files.config if files.config else guessed_outputs(files, presets, draft)
    outputs = add_strips(config, draft)
    canvas = canvas_of(config, files, max(each.pixels.stop for each in outputs), draft)
    live = Live(config, draft)
    if not files.presets.file:
        draft.guess("WLED keeps its segments in presets.json. Without it, nothing is cut up.")
    boot = config["def"]["ps"].whole(0)
    targets = add_segments(presets, boot, canvas, outputs, live, draft)
    add_scenes(presets, targets, config, draft)
    _list_the_rest(config, draft)
    return draft


def _list_the_rest(config: Fields, draft: Draft) -> None:
    """Says that a feature was in use, and nothing of its settings, which may be private."""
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
            draft.lose(feature)
