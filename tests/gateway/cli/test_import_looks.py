"""`pixelgate import wled` carries over effects, colours, palettes, text and playlists.

What each setting means is from WLED's FX.cpp, FX_fcn.cpp, json.cpp and playlist.cpp.
"""

import json

import numpy as np
import pytest

from mappings.convert.wled.effect_names import EFFECTS, PALETTES
from mappings.loader import load
from mappings.model.effects import catalogue_with
from tests.support.cli import pixelgate
from tests.support.wled import (
    BLACK,
    BLUE,
    GREEN,
    LENGTH,
    RED,
    SEGMENT,
    converted,
    imported,
    painted,
    preset,
    presets,
    saved,
)


def palette_at(mapping, look, *places):
    palette = catalogue_with({}, mapping.palettes).palettes[look.palette]
    return [tuple(each) for each in palette.at(np.array(places)).round(1).tolist()]


@pytest.mark.parametrize("more", [{}, {"sx": 0, "ix": 0, "pal": 5}, {"sx": 255, "ix": 255}])
def test_every_effect_becomes_a_look_that_paints(tmp_path, more):
    mapping, looks, _ = converted(tmp_path, *({"fx": each} | more for each in EFFECTS))
    assert len(looks) == len(EFFECTS)
    assert sum(look.effect == "off" for look in looks) == 3
    assert all(np.isfinite(painted(mapping, look, 1)).all() for look in looks)


def test_every_built_in_palette_has_a_likeness(tmp_path):
    _, looks, report = converted(tmp_path, *({"pal": each} for each in PALETTES if each > 5))
    assert len(looks) == 66
    assert not {"auto", "colors", None} & {look.palette for look in looks}
    assert "lagoon for Atlantica" in report


@pytest.mark.parametrize(
    "colour", [[0, 17, 34], [0, 17, 34, 0], "001122", "00112200", {"g": 17, "b": 34}]
)
def test_each_colour_is_read_in_any_form(tmp_path, colour):
    _, (look,), _ = converted(tmp_path, {"col": [colour] * 3})
    assert [look.color, look.color2, look.color3] == [pytest.approx((0, 1 / 15, 2 / 15, 0))] * 3


@pytest.mark.parametrize(
    ("number", "third", "expected"),
    [
        (2, "0000FF", [RED, RED, RED, RED]),
        (3, "0000FF", [RED, RED, (0.5, 0.5, 0, 0), GREEN]),
        (4, "0000FF", [BLUE, (0, 0.6, 0.4, 0), GREEN, RED]),
        (5, "0000FF", [RED, RED, GREEN, BLUE]),
        (5, 0, [RED, RED, GREEN, GREEN]),
    ],
)
def test_palettes_are_made_of_the_segments_colours(tmp_path, number, third, expected):
    mapping, (look,), _ = converted(
        tmp_path, {"fx": 115, "pal": number, "col": ["FF0000", "00FF00", third]}
    )
    assert np.allclose(palette_at(mapping, look, 0, 0.3, 0.503, 1), expected)


def test_the_default_palette_and_the_background_depend_on_the_effect(tmp_path):
    _, looks, _ = converted(tmp_path, {"fx": 15}, {"fx": 63, "pal": 8}, {"fx": 74})
    found = [(look.palette, look.color2) for look in looks]
    assert found == [("auto", GREEN), ("rainbow", BLACK), ("party", BLACK)]


def test_a_palette_at_speed_0_is_a_still_gradient(tmp_path):
    mapping, (look,), _ = converted(tmp_path, {"fx": 65, "sx": 0, "pal": 4})
    assert np.allclose(painted(mapping, look, 3)[[0, -1]], [BLUE, RED])


def test_more_palettes_than_a_mapping_holds_fall_back(tmp_path):
    many = ({"pal": 3, "col": [[level, 0, 9], [0, 0, 0]]} for level in range(60))
    _, looks, report = converted(tmp_path, *many)
    assert (looks[-1].palette, "Palettes after the 56th" in report) == ("colors", True)


@pytest.mark.parametrize("number", [254, 199])
@pytest.mark.parametrize("stops", [[0, "ff0000", 255, "0000ff"], [0, 255, 0, 0, 255, 0, 0, 255]])
def test_a_custom_palette_is_read_from_its_file(tmp_path, stops, number):
    file, output = tmp_path / "palette1.json", tmp_path / "out.yaml"
    file.write_text(json.dumps({"palette": stops}))
    files = saved(tmp_path, presets(preset(SEGMENT | {"pal": number})))
    assert pixelgate("import", "wled", file, *files, "--output", output).exit_code == 0
    mapping = load(output).mapping
    assert palette_at(mapping, mapping.scenes["preset 1"].segments["all"], 0, 1) == [RED, BLUE]


def test_sliders_keep_their_pixels_and_seconds(tmp_path):
    changes = {"fx": 83, "sx": 1, "ix": 2}, {"fx": 98, "ix": 125}, {"fx": 1, "sx": 155}
    mapping, (pattern, percent, blink), _ = converted(tmp_path, *changes)
    assert painted(mapping, pattern)[:, 0].tolist() == [1, 1, 0, 0, 0] * 12
    assert painted(mapping, percent)[:, 0].tolist() == [0] * 15 + [1] * 45
    assert [painted(mapping, blink, t)[0, 0] for t in (0.9, 1.2, 1.9, 2.2)] == [1, 0, 0, 1]


def test_presets_that_differ_in_direction_each_keep_theirs(tmp_path):
    changes = {}, {"rev": True}, {"mi": True}, {"mi": True}, {"mi": True, "rev": True}
    _, looks, report = converted(tmp_path, *changes)
    assert " ".join(each.direction for each in looks) == "forward backward inward inward outward"
    assert "Not carried over" not in report


def test_spacing_that_only_some_presets_have_leaves_no_led_dark_for_the_rest(tmp_path):
    spaced = {"fx": 0, "grp": 2, "spc": 4}
    mapping, (first, _, plain), _ = converted(tmp_path, spaced, spaced, {"fx": 0})
    assert painted(mapping, first).any(axis=1).tolist() == [1, 1, 0, 0, 0, 0] * 10
    assert (plain.effect, bool(mapping.segments["all"].dark)) == ("off", False)


@pytest.mark.parametrize(
    ("more", "text", "direction"),
    [
        ({"n": "Welcome to the #DJ's party"}, "Welcome to the #DJ's party", "forward"),
        ({"n": "Welcome to the party", "o3": True}, "Welcome to the party", "backward"),
        ({"n": "#HHMM0"}, "{time}", "still"),
        ({}, "{date} {time}", "forward"),
    ],
)
def test_scrolling_text_shows_the_segments_name(tmp_path, more, text, direction):
    _, (look,), _ = converted(tmp_path, {"fx": 122} | more)
    assert (look.effect, look.text, look.direction) == ("text", text, direction)


A, B, B_STAYS = ("A", 10, None), ("B", 10, None), ("B", None, None)


@pytest.mark.parametrize(
    ("playlist", "steps", "loops", "lost"),
    [
        ({"ps": [2, 1], "dur": [5, 30], "transition": [0]}, [("B", 0.5, 0), ("A", 3, 0)], True, ""),
        ({"ps": [1], "dur": 100, "repeat": 2, "end": 2}, [A, A, B_STAYS], False, ""),
        ({"ps": [1, 2, 1], "dur": [100, 0, 100]}, [A, B_STAYS], False, ""),
        ({"ps": [1, 4], "repeat": 1}, [A, B], True, ""),
        ({"ps": [1], "r": True, "repeat": 1, "end": 2}, [A, B_STAYS], False, "Shuffling"),
        ({"ps": [1, 4], "repeat": -1}, [A, B], True, "Shuffling"),
        ({"ps": [1, 2], "dur": [100, 0], "r": 1}, [A, B_STAYS], False, "Shuffling"),
        ({"ps": [1, 9]}, [A], True, "preset is missing"),
        ({"ps": [1], "repeat": 1, "end": 255}, [A], False, "Going back"),
        ({"ps": [1], "repeat": 5000}, [A], True, "It loops"),
    ],
)
def test_a_playlist_keeps_its_order_and_times(tmp_path, playlist, steps, loops, lost):
    scenes = (preset(SEGMENT, n=name) for name in "AB")
    leads_back = {"playlist": {"ps": [2], "repeat": 1, "end": 3}}
    plan, report = imported(
        tmp_path, presets(*scenes, {"n": "P", "playlist": playlist}, leads_back)
    )
    found = plan.mapping.playlists["P"]
    assert [(each.scene, each.duration, each.fade) for each in found.steps] == steps
    assert (found.loop, found.shuffle, lost in report) == (loops, False, True)


@pytest.mark.parametrize(("ix", "pixels"), [(1, 1), (128, 5), (255, 8)])
def test_tetrix_piles_bricks_of_its_width_at_the_start(tmp_path, ix, pixels):
    tetrix = {"fx": 44, "sx": 0, "ix": ix, "col": ["FF0000", "000000"]}
    mapping, (look,), report = converted(tmp_path, tetrix)
    assert "nearest to WLED's: stack for Tetrix" in report
    reds = (painted(mapping, look, t)[:, 0] for t in np.arange(0, 13, 0.1))
    piles = [int(np.cumprod(each > 0.999).sum()) for each in reds]
    assert piles == sorted(piles)
    assert (piles[0], min(filter(None, piles)), piles[-1]) == (0, pixels, LENGTH)


@pytest.mark.parametrize(("fx", "foot"), [(132, 0), (136, 0), (139, 0), (156, 30), (158, 30)])
def test_a_level_meter_rises_from_the_same_place_and_is_said_to_follow_no_sound(tmp_path, fx, foot):
    mapping, (look,), report = converted(tmp_path, {"fx": fx, "col": ["FF0000", "000000"]})
    assert f"sound. These have a stand-in that runs by itself: meter for {EFFECTS[fx]}" in report
    on_the_beat, after = (painted(mapping, look, t).max(axis=1) > 0.3 for t in (0.05, 0.45))
    assert after[foot]
    assert on_the_beat.sum() > 1.5 * after.sum()
