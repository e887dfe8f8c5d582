"""Repeats, patches that follow, zones, panels and maps."""

import numpy as np
import pytest

from mappings.compiling.reuse import reusing
from mappings.describing.sheet import patch_sheet
from mappings.loader import EXAMPLES, load
from tests.mappings.test_geometry import wiring
from tests.support.bench import plan_of, strip
from tests.support.cli import mapping_file


def starts(pixels, **segments):
    """Each segment's first universe and address. Each entry has a strip of its own."""
    strips = {name: strip(pixels) for name in segments}
    segments = {name: {"strip": name} | each for name, each in segments.items()}
    sheet = patch_sheet(plan_of({"strips": strips, "segments": segments}))
    blocks = {each.name: each.patches[0].blocks[0] for each in sheet.segments}
    return {name: (block.universe, block.first_address) for name, block in blocks.items()}


@pytest.mark.parametrize(
    ("count", "patch", "expected"),
    [
        (20, {"sacn": {"universe": 1}}, [(1, 1), (1, 61), (1, 121)]),
        (60, {"sacn": {"universe": 1}}, [(1, 1), (1, 181), (2, 1)]),
        (64, {"sacn": {"universe": 1, "mode": "rgbw"}}, [(1, 1), (1, 257), (2, 1)]),
        (200, {"artnet": {"universe": 0}}, [(0, 1), (2, 1), (4, 1)]),
        (20, {"sacn": {"universe": 1, "universe_size": 150}}, [(1, 1), (1, 61), (2, 1)]),
        (20, {"sacn": {"universe": 4, "new_universe": True}}, [(4, 1), (5, 1), (6, 1)]),
        (
            9,
            {"sacn": {"universe": 1, "address": 500, "mode": "fixture"}},
            [(1, 500), (2, 1), (2, 9)],
        ),
        (200, {"ddp": {"offset": 3}}, [(None, 3), (None, 603), (None, 1203)]),
    ],
)
def test_copies_are_patched_as_a_console_would(count, patch, expected):
    found = starts(600, a={"count": count, "repeat": 3} | patch)
    assert found == dict(zip(["a1", "a2", "a3"], expected, strict=True))


@pytest.mark.parametrize(
    ("count", "patch", "expected"),
    [
        (100, {}, (1, 301)),
        (169, {}, (1, 508)),
        (170, {}, (2, 1)),
        (170, {"split_pixels": True}, (1, 511)),
        (100, {"new_universe": True}, (2, 1)),
    ],
)
def test_a_patch_follows_one_that_is_written_later(count, patch, expected):
    first = {"count": count, "sacn": {"universe": 1}}
    assert starts(200, b={"sacn": {"follows": "a"} | patch}, a=first)["b"] == expected


def test_a_patch_follows_the_last_of_a_zone():
    assert starts(30, a={"repeat": 3, "ddp": {}}, b={"ddp": {"follows": "a"}})["b"] == (None, 90)


def test_copies_lie_end_to_end_and_each_is_reversed_alone():
    assert wiring(8, offset=1, count=3, repeat=2, reverse=True) == [0, 3, 2, 1, 6, 5, 4, 0]


def test_copies_share_spans_and_each_node_keeps_the_whole_zone():
    strips = {"low": strip(3, node="west"), "high": strip(3, node="east")}
    spans = [{"strip": "low"}, {"strip": "high", "reverse": True}]
    segments = {"step": {"spans": spans, "repeat": 3, "sacn": {"universe": 1}}}
    east = plan_of({"strips": strips, "segments": segments}).for_node("east")
    leds = {name: each.placements[0].leds.tolist() for name, each in east.segments.items()}
    assert leds == {"step2": [2], "step3": [1, 0]}
    assert east.segments["step3"].patches[0].first == 12
    assert east.zones == {"step": ("step1", "step2", "step3")}


def test_nested_zones_keep_their_order_and_name_each_segment_once():
    zones = {"all": ["ends", "a"], "ends": ["a3", "a1"], "one": "a2"}
    segments = {"a": {"strip": "s", "repeat": 3}}
    plan = plan_of({"strips": {"s": strip(3)}, "segments": segments, "zones": zones})
    assert (plan.zones["all"], plan.zones["one"]) == (("a3", "a1", "a2"), ("a2",))


@pytest.mark.parametrize("rotate", [0, 90, 180, 270, -90])
def test_a_panel_is_wired_and_then_turned_clockwise(rotate):
    panel = {"width": 3, "height": 2, "serpentine": True, "start": "bottom-left", "rotate": rotate}
    hanging = np.rot90([[5, 4, 3], [0, 1, 2]], -rotate // 90)
    assert wiring(6, matrix={"panels": [panel]}) == (np.argsort(hanging.ravel()) + 1).tolist()


def test_what_no_panel_covers_is_a_hole():
    panels = [{"x": 1, "y": 1, "width": 2, "height": 1}, {"width": 1, "height": 2}]
    assert wiring(4, matrix={"panels": panels}) == [5, 6, 1, 4]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [4, 2, 0, 6]),
        ({"reverse": True}, [6, 0, 2, 4]),
        ({"group": 2}, [4, 4, 2, 2, 0, 0, 6, 6]),
        ({"dark": 1}, [0, 4, 2, 0, 6]),
        ({"mirror": True}, [3, 2, 0, 3]),
    ],
)
def test_holes_take_channels_and_an_led_off_the_map_stays_black(settings, expected):
    assert wiring(len(expected), matrix={"map": [[0, 2], [1, None, 4]]}, **settings) == expected


def with_map(folder, content):
    (folder / "star.map").write_bytes(content.encode() if isinstance(content, str) else content)
    segments = {"star": {"strip": "s", "matrix": {"map": "star.map"}}}
    return load(mapping_file(folder, strips={"s": strip(3)}, segments=segments))


@pytest.mark.parametrize(
    "content",
    [
        "0,2,0\n0,0,0\n1,0,3",
        "\ufeff;2;\r\n;;\r\n1;;3\r\n\r\n",
        "sep=;\n;2,0\n\n1,0;;3,0\n",
        "\t2\t\r\n\t\t\r\n1\t\t3\r\n".encode("utf-16"),
        '"","2",""\r"","",""\r"1", "", "3"\r',
        "0  2  0\n0  0  0\n1  0  3\n",
        '{"n": "star", "width": 3, "height": 3, "map": [-1, 1, -1, -1, -1, -1, 0, -1, 2]}',
        '\ufeff{"width": "3", "map": [-1, 1.0, null, -1, -1, -1, "0", -1, 2,\n]}',
    ],
)
def test_a_map_file_is_read_however_it_was_saved(tmp_path, content):
    star = with_map(tmp_path, content).segments["star"]
    assert (star.width, star.height, star.placements[0].pixels.tolist()) == (3, 3, [6, 1, 8])


def test_a_reload_notices_a_changed_map(tmp_path):
    before = with_map(tmp_path, "1,2,3")
    assert reusing(with_map(tmp_path, "1;2;3"), before).segments == before.segments
    after = reusing(with_map(tmp_path, "1,3,2"), before)
    assert after.segments["star"].placements[0].pixels.tolist() == [0, 2, 1]


def test_the_sheet_gives_each_panel_as_it_hangs():
    wall, star = patch_sheet(load(EXAMPLES / "wall.yaml")).segments
    third = wall.panels[2]
    assert (third.first_pixel, third.x, third.y, third.start) == (513, 16, 16, "bottom-right")
    assert (star.mapped, star.holes, star.patches[0].follows) == (True, 12, "wall")
