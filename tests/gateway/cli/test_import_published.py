"""`pixelgate import wled` on the kinds of preset that owners have published.

What each setting means is from WLED's FX.cpp, FX_fcn.cpp, playlist.cpp and its HTTP API's manual.
"""

import numpy as np
import pytest

from mappings.convert.wled.effect_names import EFFECTS
from mappings.convert.wled.nearest_effects import FOLLOW_SOUND
from tests.support.wled import BLUE, RED, SEGMENT, converted, imported, painted, preset, presets

MATRIX = {"stop": 4, "startY": 0, "stopY": 20}


def test_presets_saved_without_bounds_get_wleds_usual_strip(tmp_path):
    plan, report = imported(tmp_path, presets(preset({"fx": 9}, n="A")))
    assert plan.mapping.strips["out1"].pixels == 30
    assert plan.mapping.scenes["A"].segments["all"].effect == "rainbow"
    assert "No file says how many LEDs" in report


@pytest.mark.parametrize("more", [{"r": 1}, {"r": True, "repeat": 1}, {"repeat": -1, "end": 1}])
def test_a_shuffled_playlist_still_shuffles(tmp_path, more):
    playlist = {"n": "P", "playlist": {"ps": [1, 2]} | more}
    plan, report = imported(tmp_path, presets(preset(SEGMENT), preset(SEGMENT), playlist))
    assert plan.mapping.playlists["P"].shuffle
    assert "Shuffling" not in report


@pytest.mark.parametrize(
    ("segment", "direction", "is_lost"),
    [
        ({"m12": 1}, "forward", False),
        ({"m12": 2}, "forward", False),
        (MATRIX | {"m12": 1}, "up", False),
        (MATRIX | {"m12": 1, "fx": 9}, "down", False),
        (MATRIX | {"m12": 4}, "around", False),
        (MATRIX | {"m12": 2}, "forward", True),
        (MATRIX | {"m12": 1, "fx": 152}, "forward", False),
    ],
)
def test_spreading_counts_only_for_a_line_on_a_matrix(tmp_path, segment, direction, is_lost):
    _, (look,), report = converted(tmp_path, segment)
    assert (look.direction, "spread over a matrix" in report) == (direction, is_lost)


@pytest.mark.parametrize("step", [{"bri": "~32"}, {"seg": {"pal": "~"}}, {"win": "A=~10"}])
def test_a_preset_that_only_steps_a_value_becomes_no_scene(tmp_path, step):
    plan, report = imported(tmp_path, presets(preset(SEGMENT, n="A"), {"n": "Next"} | step))
    assert list(plan.mapping.scenes) == ["A"]
    assert '"Next"' in report


def test_the_sound_reactive_forks_script_is_not_taken_for_a_later_effect(tmp_path):
    fork = {"sel": True, "f1x": 128, "f2x": 128, "f3x": 128, "rev2D": False, "rot2D": False}
    _, looks, report = converted(tmp_path, fork | {"fx": 187}, fork | {"fx": 132})
    assert [look.effect for look in looks] == ["off", "meter"]
    assert "number 187" in report
    assert "does not know" not in report


@pytest.mark.parametrize("red", ["CL=hFF0000", "CL=16711680", "R=255&G=0&B=0"])
@pytest.mark.parametrize(("more", "is_lost"), [("", False), ("&NL=10", True)])
def test_an_http_command_becomes_a_scene(tmp_path, red, more, is_lost):
    command = {"n": "A", "win": f"win&T=1&A=255&FX=15&{red}&C2=h0000FF&FP=11{more}"}
    plan, report = imported(tmp_path, presets(command, {"n": "B", "win": "T=0\n"}))
    lit, dark = (plan.mapping.scenes[name].segments["all"] for name in "AB")
    assert (lit.effect, lit.palette, lit.color, lit.color2) == ("running", "rainbow", RED, BLUE)
    assert (dark.on, "A command" in report) == (False, is_lost)


def test_every_effect_that_follows_sound_is_said_not_to(tmp_path):
    numbers = [number for number, name in EFFECTS.items() if name in FOLLOW_SOUND]
    _, looks, report = converted(tmp_path, *({"fx": each} for each in numbers))
    (note,) = (each for each in report.split(" - ") if each.startswith("Following sound"))
    assert len(looks) == note.count(' in "preset') == 34


@pytest.mark.parametrize(("fx", "pixels"), [(138, 8), (131, -8)])
def test_scrolling_sound_keeps_its_way_and_its_16_pixels_a_second(tmp_path, fx, pixels):
    mapping, (look,), _ = converted(tmp_path, {"fx": fx, "sx": 131})
    before, after = (painted(mapping, look, t) for t in (1, 1.5))
    assert np.ptp(before) > 0.5
    assert np.allclose(np.roll(before, pixels, axis=0)[8:-8], after[8:-8], atol=0.03)
