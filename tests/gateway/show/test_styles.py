"""`style`: how a fade crosses the pixels."""

from itertools import pairwise

import numpy as np
import pytest

from mappings.model.commands import RecallScene, SetLook
from mappings.model.timing import STYLE
from tests.support.bench import Bench, strip

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
STAIRS = {
    "strips": {"s": strip(20, max_fps=50)},
    "segments": {"a": {"strip": "s", "count": 5}, "b": {"strip": "s", "offset": 5, "count": 15}},
    "zones": {"z": ["a", "b"]},
    "scenes": {
        "two": {
            "fade": 2,
            "style": "wipe",
            "segments": {"z": {"color": RED}, "b": {"color": BLUE}},
        },
        "own": {"segments": {"z": {"color": RED, "fade": 2, "style": "wipe-back"}}},
    },
}
LETTERS = {RED: "R", GREEN: "G", BLUE: "B", BLACK: "."}


@pytest.fixture
def bench():
    return Bench(STAIRS)


def look(bench, segment="z", **fields):
    bench.command(SetLook(segment=segment, **fields))


def drawn(bench, after_s):
    """With each pixel that is near a colour as that colour's letter."""
    bench.wait(after_s)
    distances = np.abs(np.array(bench.shown())[:, None] - np.array(list(LETTERS))).sum(axis=2)
    return "".join(list(LETTERS.values())[each] for each in distances.argmin(axis=1))


@pytest.mark.parametrize(
    ("style", "half"),
    [
        ("wipe", "BBBBBBBBBBRRRRRRRRRR"),
        ("wipe-back", "RRRRRRRRRRBBBBBBBBBB"),
        ("outward", "RRRRRRBBBBBBBBRRRRRR"),
        ("inward", "BBBBRRRRRRRRRRRRBBBB"),
    ],
)
def test_a_style_crosses_a_zone_as_one_picture_and_holds(bench, style, half):
    look(bench, color=RED)
    look(bench, color=BLUE, fade=2, style=style)
    assert drawn(bench, 1 if "wipe" in style else 0.8) == half
    bench.wait(1.3)
    assert bench.shown() == [BLUE] * 20
    frames = len(bench.frames())
    bench.wait(1)
    assert len(bench.frames()) == frames
    assert not bench.desk.animations.fronts


def test_a_dissolve_scatters_and_no_pixel_goes_back(bench):
    look(bench, color=RED, fade=2, style="dissolve")
    half = drawn(bench, 1)
    assert 5 <= half.count("R") <= 15
    assert half.count("R.") >= 3
    bench.wait(1.1)
    assert (np.diff(np.array(bench.history())[:, :, 0], axis=0) >= 0).all()
    assert bench.shown() == [RED] * 20


@pytest.mark.parametrize(
    ("change", "after"), [({"on": False}, BLACK), ({"brightness": 0.2}, (51, 0, 0))]
)
def test_a_level_wipes_too(bench, change, after):
    look(bench, color=RED)
    look(bench, fade=2, style="wipe", **change)
    bench.wait(1)
    assert (bench.shown()[:9], bench.shown()[11:]) == ([after] * 9, [RED] * 9)


def test_an_effect_goes_on_playing_ahead_of_the_front(bench):
    untouched = Bench(STAIRS)
    for each in (bench, untouched):
        look(each, effect="rainbow")
        each.wait(0.5)
    look(bench, on=False, fade=2, style="wipe")
    for each in (bench, untouched):
        each.wait(1)
    assert bench.shown()[:9] == [BLACK] * 9
    assert bench.shown()[11:] == untouched.shown()[11:]


def test_wipes_from_both_ends_meet_and_a_repeat_does_not_restart_one(bench):
    look(bench, color=RED, fade=2, style="wipe")
    bench.wait(0.5)
    for style in ("wipe-back", *["wipe"] * 10):
        look(bench, color=RED, fade=2, style=style)
        bench.wait(0.05)
    assert drawn(bench, 0.05) == "RRRRRRRRRRR...RRRRRR"


@pytest.mark.parametrize("style", STYLE.choices)
@pytest.mark.parametrize("change", [{"color": GREEN}, {"on": False}, {"effect": "breathe"}])
def test_commands_in_the_middle_of_a_wipe_cause_no_jump(bench, style, change):
    look(bench, color=RED, fade=4, style="wipe")
    bench.wait(1)
    for each in [{"color": BLUE}, change] * 5:
        look(bench, fade=4, style=style, **each)
        bench.wait(0.21)
    bench.wait(4)
    steps = [np.abs(b - a).max() for a, b in pairwise(np.array(bench.history()))]
    assert max(steps) < 80
    if "effect" not in change:
        assert bench.shown() == [change.get("color", BLACK)] * 20


def test_a_cut_changes_only_what_it_names_on_both_sides_of_the_front(bench):
    look(bench, color=RED, fade=2, style="wipe")
    bench.wait(0.5)
    look(bench, color=GREEN, on=True)
    assert drawn(bench, 0.5) == "G" * 10 + "." * 10
    look(bench, on=False)
    assert drawn(bench, 0.05) == "." * 20


def test_a_scene_s_lines_share_one_front(bench):
    bench.command(RecallScene(scene="two"))
    assert drawn(bench, 1) == "RRRRRBBBBB.........."


@pytest.mark.parametrize(
    ("asked", "half"), [({}, "..........RRRRRRRRRR"), ({"style": "wipe"}, "RRRRRRRRRR..........")]
)
def test_a_line_has_its_own_style_unless_the_recall_names_one(bench, asked, half):
    bench.command(RecallScene(scene="own", **asked))
    assert drawn(bench, 1) == half


def test_a_wipe_goes_on_through_a_reload(bench):
    look(bench, color=RED, fade=2, style="wipe")
    bench.wait(0.5)
    bench.reload(STAIRS | {"strips": {"s": strip(20, max_fps=100)}})
    assert drawn(bench, 0.5) == "R" * 10 + "." * 10
