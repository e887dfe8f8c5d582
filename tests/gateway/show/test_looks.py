import colorsys
from itertools import pairwise

import numpy as np
import pytest
from pydantic import ValidationError

from effects import EFFECTS, ON_A_FADER
from effects.functions import hues
from gateway.show.errors import CommandError, cause_of
from hardware.colour.black_body import chromaticity, kelvin_to_color
from mappings.model.commands import (
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowPattern,
)
from tests.support.bench import Bench, strip

BLACK, RED, BLUE, WHITE = (0, 0, 0), (255, 0, 0), (0, 0, 255), (255, 255, 255)


def room(pixels=1, **settings):
    scene = {"fade": 2, "segments": {"a": {"color": "#ff0000"}, "b": {"color": "#0000ff"}}}
    return {
        "strips": {"s": strip(pixels, **settings), "t": strip(1)},
        "segments": {"a": {"strip": "s"}, "b": {"strip": "t"}},
        "scenes": {"evening": scene},
    }


def look(bench, then=0.02, **change):
    bench.command(SetLook(segment="a", **change))
    bench.wait(then)
    return bench.shown()[0]


def test_a_look_starts_off_white_and_at_full_brightness():
    bench = Bench(room())
    assert bench.shown() == [BLACK]
    assert look(bench, on=True) == WHITE


@pytest.mark.parametrize(
    ("change", "on"),
    [
        ({"color": "#102030"}, True),
        ({"kelvin": 3000}, True),
        ({"effect": "fire"}, True),
        ({"brightness": 0.1}, True),
        ({"brightness": 0}, False),
        ({"effect": "off"}, False),
        ({"speed": 1}, False),
        ({"color": "#102030", "on": False}, False),
    ],
)
def test_a_colour_an_effect_or_a_brightness_switches_the_look_on(change, on):
    bench = Bench(room())
    look(bench, **change)
    assert bench.desk.looks["a"].on is on


def test_looks_have_a_gamma_of_their_own():
    assert look(Bench(room(look_gamma=2.2)), brightness=0.5) == (round(255 * 0.5**2.2),) * 3


def test_an_interrupted_transition_goes_on_from_where_it_was():
    bench = Bench(room())
    assert look(bench, 0.5, on=True, fade=1) == pytest.approx((128,) * 3, abs=3)
    assert look(bench, 0.5, on=False, fade=1) == pytest.approx((64,) * 3, abs=3)
    bench.wait(0.6)
    levels = [frame[0][0] for frame in bench.history()]
    assert levels[-1] == 0
    assert max(abs(b - a) for a, b in pairwise(levels)) <= 5  # 255 in a second, at 60 fps


def test_a_brightness_change_does_not_cut_a_colour_fade_short():
    bench = Bench(room())
    look(bench, color="#ff0000")
    look(bench, 0.2, color="#0000ff", fade=1)
    assert look(bench, 0.3, brightness=0.5) == pytest.approx((64, 0, 64), abs=3)


def test_a_cut_ends_a_fade_that_is_bound_for_the_same_place():
    bench = Bench(room())
    look(bench, color="#ff0000")
    look(bench, 0.1, on=False, fade=60)
    assert look(bench, on=False) == BLACK
    look(bench, on=True)
    bench.command(SetBlackout(on=True, fade=60))
    bench.command(SetBlackout(on=True))
    bench.wait()
    assert bench.shown() == [BLACK]


def test_a_fade_from_black_shows_only_the_new_colour():
    bench = Bench(room())
    look(bench, 1.1, color="#ff0000", fade=1)
    assert all(frame[0][1:] == (0, 0) for frame in bench.history())


def test_changing_the_effect_or_its_speed_does_not_jump():
    bench = Bench(room(6))
    look(bench, 1.3, effect="rainbow")
    bench.history()
    look(bench, 0.5, speed=0.6)
    look(bench, 1.2, effect="off", color="#0000ff", fade=1)
    frames = np.array(bench.history())
    assert np.abs(np.diff(frames, axis=0)).max() <= 9
    assert bench.shown() == [BLUE] * 6


def test_a_flash_blinks_and_leaves_the_look_as_it_was():
    bench = Bench(room())
    bench.history()
    assert look(bench, 2.1, flash=2) == BLACK
    lit = [False] + [frame == [WHITE] for frame in bench.history()]
    assert sum(b and not a for a, b in pairwise(lit)) == 4
    assert not bench.desk.looks["a"].on


def test_a_scene_fades_all_of_its_segments():
    bench = Bench(room())
    bench.command(RecallScene(scene="evening"))
    bench.wait(1)
    assert bench.shown()[0] + bench.shown("t")[0] == pytest.approx((128, 0, 0, 0, 0, 128), abs=3)


def test_painted_pixels_stay_until_the_next_colour():
    bench = Bench(room(4))
    bench.command(SetPixels(segment="a", offset=1, colors=["#ff0000"], count=2))
    bench.command(SetPixels(segment="a", offset=3, colors=["#0000ff"]))
    bench.wait()
    assert bench.shown() == [BLACK, RED, RED, BLUE]
    look(bench, color="#0000ff")
    assert bench.shown() == [BLUE] * 4


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (SetLook(segment="c", on=True), 'no segment "c"'),
        (RecallScene(scene="evenin"), 'Did you mean "evening"'),
        (SetPixels(segment="a", offset=1, colors=["#ffffff"]), "no pixel 2"),
        (ShowPattern(pattern="walk", strip="u"), 'no strip "u"'),
    ],
)
def test_one_bad_command_leaves_the_whole_batch_undone(bad, cause):
    bench = Bench(room())
    before = bench.desk.saved()
    with pytest.raises(CommandError, match=cause):
        bench.command(SetMaster(level=0.2), SetLook(segment="a", on=True), bad)
    assert bench.desk.saved() == before


def test_a_batch_is_announced_as_one_change():
    bench, changes = Bench(room()), []
    bench.desk.changed.connect(changes.append)
    bench.command(RecallScene(scene="evening"), SetMaster(level=0.5))
    assert [(set(change.segments), change.master_changed) for change in changes] == [
        ({"a", "b"}, True)
    ]


@pytest.mark.parametrize(
    "change",
    [
        {"brightness": float("nan")},
        {"brightness": 1.5},
        {"kelvin": float("inf")},
        {"color": [1, 0]},
        {"color": [float("nan"), 0, 0]},
        {"direction": "sideways"},
        {"fade": -1},
    ],
)
def test_a_bad_value_is_refused_with_its_name(change):
    with pytest.raises(ValidationError) as refusal:
        SetLook(segment="a", **change)
    assert cause_of(refusal.value, SetLook).startswith(next(iter(change)))


def test_a_removed_segments_look_comes_back_with_it():
    bench = Bench(room())
    look(bench, color="#ff0000")
    bench.reload(room() | {"segments": {}, "scenes": {}})
    bench.wait()
    assert bench.shown() == [BLACK]
    bench.reload(room())
    bench.wait()
    assert bench.shown() == [RED]


@pytest.mark.parametrize(
    ("kelvin", "xy"),
    [(2856, (0.44757, 0.40745)), (5000, (0.3451, 0.3516))],  # CIE illuminant A; a 5000 K radiator
)
def test_colour_temperatures_lie_on_the_planckian_locus(kelvin, xy):
    assert chromaticity(kelvin) == pytest.approx(xy, abs=0.001)


def test_6500_kelvin_is_nearly_white_and_2700_is_warm():
    assert kelvin_to_color(6500) == pytest.approx((1, 1, 1, 0), abs=0.04)
    red, green, blue, _ = kelvin_to_color(2700)
    assert red == 1 > green > blue


def test_hues_are_those_of_the_hsv_wheel():
    turns = np.linspace(0, 1, 25)
    expected = [colorsys.hsv_to_rgb(turn, 1, 1) for turn in turns]
    np.testing.assert_allclose(hues(turns)[:, :3], expected, atol=1e-5)


def test_every_effect_has_a_level_of_its_own_and_the_released_ones_keep_theirs():
    released = "off rainbow colorloop breathe chase comet scanner wipe twinkle fire plasma candle"
    assert [EFFECTS[name].level for name in released.split()] == list(range(12))
    assert len({each.level for each in EFFECTS.values()}) == len(EFFECTS)
    assert list(ON_A_FADER) == released.split()


def lit_channels(frame):
    return ["".join(c for c, level in zip("RGB", pixel, strict=True) if level) for pixel in frame]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ({"pattern": "color-order"}, ["R", "G", "G", "B", "B", "B", ""]),
        ({"pattern": "ends"}, ["G", "", "", "", "", "", "R"]),
        ({"pattern": "identify"}, ["RGB"] * 7),
        ({"pattern": "identify", "pixel": 2}, ["", "RGB", "", "", "", "", ""]),
    ],
)
@pytest.mark.parametrize("target", [{"segment": "a"}, {"strip": "s"}])
def test_a_test_pattern_covers_the_look_and_ends_by_itself(pattern, expected, target):
    bench = Bench(room(7))
    look(bench, color="#0000ff")
    bench.command(ShowPattern(**pattern, **target))
    bench.wait()
    assert lit_channels(bench.shown()) == expected
    bench.wait(10.2)
    assert bench.shown() == [BLUE] * 7


def test_a_walk_visits_every_pixel_in_order():
    bench = Bench(room(5))
    bench.command(ShowPattern(pattern="walk", segment="a"))
    bench.wait(2)
    lit = [lit_channels(frame).index("RGB") for frame in bench.history() if any(map(any, frame))]
    assert list(dict.fromkeys(lit)) == [0, 1, 2, 3, 4]


def test_a_time_far_too_long_is_told_its_own_maximum():
    with pytest.raises(ValidationError) as refusal:
        SetLook(segment="a", flash=99_999)
    assert "at most 60" in cause_of(refusal.value, SetLook)
