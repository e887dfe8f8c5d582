"""WLED's files as it writes them, and what its arithmetic makes of them."""

import json

import numpy as np

from effects.grid import Grid
from effects.inputs import Inputs
from mappings.loader import load
from mappings.model.effects import catalogue_with
from tests.support.cli import pixelgate

RED, GREEN, BLUE, BLACK = (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 0)
LENGTH = 60
SEGMENT = {"start": 0, "stop": LENGTH, "col": ["FF0000", "00FF00", "0000FF"], "fx": 15}


def bus(length, start=0, **more):
    return {"start": start, "len": length, "pin": [2], "order": 0, "type": 22, **more}


def config(*buses, led=None, live=None, dmx=None, **more):
    return {
        "rev": [1, 0],
        "hw": {"led": {"maxpwr": 0, "ledma": 55, "ins": list(buses), **(led or {})}},
        "light": {"gc": {"bri": 1, "col": 2.8}, "tr": {"dur": 7}},
        "if": {"live": {"dmx": {"uni": 1, "addr": 1, "mode": 4, **(dmx or {})}, **(live or {})}},
        **more,
    }


def preset(*segments, **more):
    numbered = [{"id": number, **each} for number, each in enumerate(segments)]
    return {"on": True, "bri": 255, "seg": [*numbered, {"stop": 0}], **more}


def presets(*each):
    return {"0": {}} | {str(number): one for number, one in enumerate(each, 1)}


def saved(folder, *contents):
    """Under names that tell nothing."""
    paths = [folder / f"file{number}" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(json.dumps(content), "utf-8")
    return paths


def imported(folder, *contents):
    """The plan, and the report on one line."""
    output = folder / "imported.yaml"
    result = pixelgate("import", "wled", *saved(folder, *contents), "--output", output, "--force")
    assert result.exit_code == 0, result.output
    return load(output), " ".join(result.stdout.split())


def converted(folder, *changes):
    """The mapping, each preset's one look, and the report."""
    plan, report = imported(folder, presets(*(preset(SEGMENT | each) for each in changes)))
    looks = [look for scene in plan.mapping.scenes.values() for look in scene.segments.values()]
    return plan.mapping, looks, report


def painted(mapping, look, t=0):
    catalogue = catalogue_with(mapping.effects, mapping.palettes)
    colours = [np.float32([each or BLACK]) for each in (look.color, look.color2, look.color3)]
    numbers = [np.float32([each or 0]) for each in (look.size, look.intensity, look.value)]
    t *= 64 ** ((0.5 if look.speed is None else look.speed) - 0.5)
    palette = catalogue.palettes[look.palette or "auto"]
    inputs = Inputs(np.array([t]), *colours, *numbers, palette, [look.text or ""])
    grid = Grid.whole((LENGTH, 1)).towards(look.direction or "forward")
    return catalogue.effects[look.effect].paint(grid, inputs)


def pixels_shown(segment):
    """For each lit LED, the segment's pixel."""
    return {
        (each.strip, int(led)): int(pixel)
        for each in segment.placements
        for led, pixel in zip(each.leds, each.pixels, strict=True)
    }


def first_slots(plan, protocol="sacn"):
    """For each LED, the universe and address of its red."""
    found = {}
    for segment in plan.segments.values():
        for patch in (each for each in segment.patches if each.protocol == protocol):
            origin = int(patch.used[0]) - patch.first
            for led, pixel in pixels_shown(segment).items():
                universe, slot = divmod(int(patch.slots[pixel][0]) - origin, 512)
                found[led] = patch.universes[0] + universe, slot + 1
    return found


def effect_pixels(length, *, rev=False, mi=False, grp=1, spc=0, of=0):
    """For each LED of a segment, the pixel of an effect that WLED 0.14 shows on it."""
    count = -(-length // (grp + spc))
    shown = {}
    for pixel in range((count + 1) // 2 if mi else count):
        head = pixel * (grp + spc)
        if rev:
            head = ((length - 1) // 2 if mi else length - 1) - head
        for led in (head - j if rev else head + j for j in range(grp)):
            if 0 <= led < length:
                for each in (led, length - 1 - led) if mi else (led,):
                    shown[(each + of) % length] = pixel
    return shown


def panel_cells(panels):
    """For each LED, its column and row in WLED's matrix."""
    cells = []
    for p in panels:
        along, lines = (p["h"], p["w"]) if p["v"] else (p["w"], p["h"])
        flip_lines, flip_along = (p["r"], p["b"]) if p["v"] else (p["b"], p["r"])
        for led in range(along * lines):
            j, i = divmod(led, along)
            line = lines - 1 - j if flip_lines else j
            step = along - 1 - i if flip_along != bool(p["s"] and j % 2) else i
            cells.append(
                (p["x"] + line, p["y"] + step) if p["v"] else (p["x"] + step, p["y"] + line)
            )
    return cells
