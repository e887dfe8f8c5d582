"""Dim looks, in the numbers that the chips are sent."""

import colorsys

import numpy as np
import pytest

from effects import EFFECTS
from hardware.colour.quantiser import Quantiser
from mappings.model.commands import SetBlackout, SetLook, SetMaster, SetPixels, ShowPattern
from tests.support.bench import Bench, strip

RGB_STRIPS = {
    "8 bits": {},
    "16 bits": {"part": "HD108"},
    "hd": {"hd": True},
    "dither": {"dither": True},
    "hd and dither": {"hd": True, "dither": True},
    "network": {"part": "HD108", "output": {"type": "ddp", "host": "127.0.0.1"}},
    "steep gamma": {"look_gamma": 2.8},
}
STRIPS = RGB_STRIPS | {
    "balanced": {"white_balance": [0.4, 0.3, 0.2]},
    "balanced 16 bits": {"part": "HD108", "white_balance": [1, 0.7, 0.4]},
    "RGBW": {"part": "SK6812-RGBW"},
    "extracted white": {"part": "SK6812-RGBW", "extract_white": True},
    "five colours": {"part": "WS2805"},
    "tunable": {"part": "WS2811-CCT"},
    "one white": {"part": "WS2811-W"},
}
COLOURS = [{"color": "#252525"}, {"color": "#000001"}, {"kelvin": 2700}, {"kelvin": 4500}, {}]
RAMP = np.geomspace(0.001, 0.4, 40).tolist()


def lamp(pixels=1, **settings):
    strips = {"s": strip(pixels, look_gamma=2.2) | settings}
    return Bench({"strips": strips, "segments": {"a": {"strip": "s"}}})


def sent(bench, frame=-1):
    """The chips' numbers at full current, averaged over a cycle of the dither."""
    own = bench.writers["s"].strip
    quantiser, frame = Quantiser(own), bench.frames()[frame]
    return np.mean([quantiser.quantise(frame).light() for _ in range(16 if own.dither else 1)], 0)


def show(bench, master=1, **look):
    bench.command(SetLook(segment="a", **look), SetMaster(level=master))
    bench.wait(0.05)
    return sent(bench)


@pytest.mark.parametrize(
    ("look", "levels"),
    [
        ({"color": "#252525", "brightness": 0.2}, [1, 1, 1]),
        ({"kelvin": 2700, "brightness": 0.08}, [3, 1, 0]),
        ({"color": "#ff2010", "brightness": 0.02}, [1, 0, 0]),
        ({"color": "#ffffff", "master": 0.0001}, [1, 1, 1]),
        ({"color": "#000000", "brightness": 0.02}, [0, 0, 0]),
        ({"color": "#ffffff", "brightness": 0}, [0, 0, 0]),
        ({"color": "#252525", "master": 0}, [0, 0, 0]),
    ],
)
def test_a_dim_look_takes_the_fewest_steps_that_show_its_colour(look, levels):
    assert show(lamp(), **look).tolist() == [levels]


@pytest.mark.parametrize("dimmer", ["brightness", "master"])
@pytest.mark.parametrize("settings", STRIPS.values(), ids=STRIPS)
def test_a_lit_look_gives_light_that_never_falls_as_it_is_turned_up(settings, dimmer):
    for colour in COLOURS:
        bench = lamp(**settings)
        ramp = np.array([show(bench, on=True, **colour, **{dimmer: each})[0] for each in RAMP])
        assert ramp.any(axis=1).all(), colour
        assert (np.diff(ramp, axis=0) >= -1e-9).all(), colour


@pytest.mark.parametrize("dimmer", ["brightness", "master"])
@pytest.mark.parametrize("settings", RGB_STRIPS.values(), ids=RGB_STRIPS)
def test_warm_white_stays_between_red_and_yellow(settings, dimmer):
    bench = lamp(**settings)
    for level in [1e-6, *RAMP]:
        red, green, blue = show(bench, kelvin=2700, **{dimmer: level})[0]
        assert 10 <= colorsys.rgb_to_hsv(red, green, blue)[0] * 360 <= 35


def test_a_sunrise_from_red_to_warm_white_has_no_dip_and_its_sunset_ends_in_black():
    bench = lamp(max_fps=30)
    show(bench, color="#ff2000", brightness=0.01)
    first = len(bench.frames())
    bench.command(SetLook(segment="a", kelvin=3000, brightness=0.3, fade=10))
    bench.wait(11)
    ramp = np.array([sent(bench, at)[0] for at in range(first, len(bench.frames()))])
    assert ramp[0].tolist() == [1, 0, 0]
    assert (np.diff(ramp, axis=0) >= 0).all()
    bench.command(SetLook(segment="a", on=False, fade=1))
    bench.wait(1.1)
    assert not sent(bench).any()


def test_each_painted_pixel_is_lit_unless_it_is_black():
    bench = lamp(4)
    bench.command(SetPixels(segment="a", colors=["#ffffff", "#101010", "#000000", "#000200"]))
    assert show(bench, brightness=0.5).tolist() == [[55] * 3, [1, 1, 1], [0, 0, 0], [0, 1, 0]]


@pytest.mark.parametrize("effect", EFFECTS)
def test_a_dim_effect_gives_light_only_where_the_bright_one_does(effect):
    def lit_pixels(bench, **dim):
        show(bench, on=True, effect=effect, **dim)
        for _ in range(20):
            bench.wait(0.2)
            yield sent(bench).any(axis=1)

    bright = list(lit_pixels(lamp(24, part="HD108", look_gamma=1, max_fps=10)))
    for dim in {"brightness": 0.01}, {"master": 0.0005}, {"color": "#080808"}:
        for faint, full in zip(lit_pixels(lamp(24, max_fps=10), **dim), bright, strict=True):
            assert faint.any() == full.any(), dim
            assert not faint[~full].any(), dim


@pytest.mark.parametrize("brightness", [0.01, 0.1, 0.25])
def test_a_dim_comets_tail_ends_early_and_does_not_turn_red(brightness):
    bench = lamp(60)
    show(bench, effect="comet", kelvin=2700, brightness=brightness)
    lit = sent(bench)[sent(bench).any(axis=1)]
    assert 5 < len(lit) < 16  # of the 20 pixels that the tail spans
    assert lit[:, 1].all()


def test_breathing_stays_lit_and_warm_at_its_lowest():
    bench = lamp(2, max_fps=20)
    show(bench, effect="breathe", kelvin=2700, brightness=0.4)
    first = len(bench.frames())
    bench.wait(4)
    assert all(sent(bench, at)[:, :2].all() for at in range(first, len(bench.frames())))


def test_a_bright_look_is_rounded_colour_by_colour():
    asked = np.array([255, 136, 16]) / 255
    for brightness in (0.25, 0.5, 1):
        levels = show(lamp(), color="#ff8810", brightness=brightness)
        assert levels[0].tolist() == np.rint((asked * brightness) ** 2.2 * 255).tolist()


def test_live_data_beside_a_dim_look_is_not_raised():
    segments = {
        "a": {"strip": "s", "count": 1},
        "b": {"strip": "s", "offset": 1, "sacn": {"universe": 1}},
    }
    bench = Bench({"strips": {"s": strip(3, look_gamma=2.2)}, "segments": segments})
    bench.command(SetLook(segment="b", kelvin=2700, brightness=0.01))
    bench.sacn(1, [1, 0, 0, 2, 1, 0])
    assert show(bench, kelvin=2700, brightness=0.01).tolist() == [[3, 1, 0], [1, 0, 0], [2, 1, 0]]
    assert show(bench, master=0.1).tolist() == [[3, 1, 0], [0, 0, 0], [0, 0, 0]]


def test_a_pattern_and_the_blackout_cover_a_dim_look():
    bench = lamp(3)
    bench.command(ShowPattern(pattern="ends", segment="a"))
    assert not show(bench, kelvin=2700, brightness=0.01, master=0.5)[1].any()
    bench.command(ShowPattern(pattern="off", segment="a"), SetBlackout(on=True, fade=0.2))
    bench.wait(0.3)
    assert not sent(bench).any()
