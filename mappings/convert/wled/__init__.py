"""Converts WLED's cfg.json, presets.json, maps and palettes to a commented mapping."""

from collections.abc import Iterable

from mappings.convert.wled import keys
from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.canvas import canvas_of
from mappings.convert.wled.files import File, read_files
from mappings.convert.wled.live import Live
from mappings.convert.wled.palettes import Palettes
from mappings.convert.wled.playlists import add_playlists
from mappings.convert.wled.presets import read_presets
from mappings.convert.wled.scenes import add_scenes
from mappings.convert.wled.segments import add_segments
from mappings.convert.wled.strips import add_strips, guessed_outputs


def import_wled(given: Iterable[File], builder: MappingBuilder | None = None) -> MappingBuilder:
    """Builds a mapping from WLED's files. Raises `MappingError` if one cannot be used."""
    files, builder = read_files(given), builder or MappingBuilder("WLED")
    if files.has_more_ledmaps:
        builder.lose("The numbered ledmaps. Only ledmap.json is read.")
    for note in (
        *keys.losses(files.config, keys.CONFIG, "cfg.json"),
        *keys.losses(files.ledmap, keys.LEDMAP, "ledmap.json"),
    ):
        builder.lose(note)
    presets = read_presets(files.presets, builder)
    config = files.config if files.config else guessed_outputs(files, presets, builder)
    outputs = add_strips(config, builder)
    canvas = canvas_of(config, files, max(each.pixels.stop for each in outputs), builder)
    live = Live(config, builder)
    if not files.presets.file:
        builder.guess("WLED keeps its segments in presets.json. Without it, nothing is cut up.")
    boot = config["def"]["ps"].whole(0)
    targets = add_segments(presets, boot, canvas, outputs, live, builder)
    palettes = Palettes(files.palettes, builder)
    scenes = add_scenes(presets, targets, config, palettes, builder)
    add_playlists(presets, scenes, builder)
    return builder
