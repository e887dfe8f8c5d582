"""Looks on strips with white LEDs."""

import json

import numpy as np
import pytest

from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from mappings.model.commands import SetLook, SetPixels, ShowPattern
from tests.support.bench import Bench, strip
from tests.support.effects import SAMPLE

RGB, RGBW, RGBWC = "SK6812", "SK6812-RGBW", "WS2805"
SINGLE, TUNABLE, WWA = "WS2811-W", "WS2811-CCT", "SK6812-WWA"
PARTS = RGB, RGBW, RGBWC, SINGLE, TUNABLE, WWA


def mapping(part, pixels=1, **settings):
    own = strip(pixels, part=part, look_gamma=2.2, **settings)
    return {"strips": {"s": own}, "segments": {"a": {"strip": "s"}}}


def change(bench, **look):
    bench.command(SetLook(segment="a", **look))
    bench.wait()
    return bench


def lit(part, settings=None, **look):
    return change(Bench(mapping(part, **settings or {})), on=True, **look)


@pytest.mark.parametrize(
    ("part", "white"),
    [
        (RGB, (255, 255, 255)),
        (RGBW, (0, 0, 0, 255)),
        (RGBWC, (0, 0, 0, 128, 128)),
        (SINGLE, (255,)),
        (TUNABLE, (128, 128)),
        (WWA, (128, 128, 0)),
    ],
)
@pytest.mark.parametrize("look", [{}, {"color": [0, 0, 0, 1]}], ids=["never coloured", "white"])
def test_plain_white_is_the_strips_own(part, white, look):
    assert lit(part, **look).shown()[0] == pytest.approx(white, abs=1)


@pytest.mark.parametrize(("part", "whites"), [(RGBW, (0,)), (RGBWC, (0, 0))])
def test_explicit_red_green_and_blue_stay_as_sent(part, whites):
    assert lit(part, color="#ffffff").shown() == [(255, 255, 255, *whites)]


@pytest.mark.parametrize(
    ("part", "white_kelvin", "kelvin", "levels"),
    [
        (RGBW, None, 4000, (0, 0, 0, 255)),
        (RGBW, "2700K", 2700, (0, 0, 0, 255)),
        (RGBWC, None, 3000, (0, 0, 0, 255, 0)),
        (TUNABLE, None, 2000, (255, 0)),
        (TUNABLE, None, 9000, (0, 255)),
        # 400 and 200 mireds, of which 250 are a quarter and three quarters.
        (TUNABLE, [2500, 5000], 4000, (64, 191)),
        (WWA, None, 1800, (0, 0, 255)),
        (WWA, None, 3000, (255, 0, 0)),
        (SINGLE, None, 9000, (255,)),
    ],
)
def test_a_temperature_uses_the_white_leds(part, white_kelvin, kelvin, levels):
    assert lit(part, {"white_kelvin": white_kelvin}, kelvin=kelvin).shown() == [levels]


def test_red_green_and_blue_tint_a_white_led_to_the_same_light_at_less_current():
    own = np.array(lit(RGB, kelvin=4000).shown()[0])
    for kelvin in 2700, 3500, 5000, 6500:
        *rgb, white = lit(RGBW, kelvin=kelvin).shown()[0]
        wanted = lit(RGB, kelvin=kelvin).shown()[0]
        assert rgb + own * white / 255 == pytest.approx(wanted, abs=2)
        assert min(rgb) == 0 < white
        assert sum(rgb) + white < sum(wanted)


@pytest.mark.parametrize("part", [TUNABLE, WWA])
def test_brightness_stays_even_all_through_a_fade_of_temperature(part):
    bench = lit(part, kelvin=1500)
    bench.history()
    change(bench, kelvin=10_000, fade=1).wait(1.1)
    levels = np.array(bench.history())[:, 0]
    assert levels.sum(axis=1) == pytest.approx(255, abs=1)
    assert len(set(levels[:, 1])) > 20


@pytest.mark.parametrize("part", PARTS)
def test_fades_between_colours_and_temperatures_have_no_jump_and_no_gap(part):
    bench = lit(part)
    for look in {"kelvin": 2700}, {"color": "#0000ff"}, {"kelvin": 5000}, {"color": "#ff0000"}:
        change(bench, fade=4, **look).wait(4.1)
    frames = np.array(bench.history())[:, 0]
    frames = frames[frames.any(axis=1).argmax() :]
    assert np.abs(np.diff(frames, axis=0)).max(initial=0) <= 12
    assert frames.sum(axis=1).min() > 50


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("kelvin", [2700, 3300, 3800, 6500])
def test_the_lowest_brightness_still_gives_light(part, kelvin):
    assert 1 <= max(lit(part, kelvin=kelvin, brightness=0.004).shown()[0]) <= 3


@pytest.mark.parametrize("part", PARTS)
def test_every_effect_gives_light_and_fades_into_the_next(part, caplog):
    bench = change(Bench(mapping(part, 20)), kelvin=4000)
    for effect in ("off", *SAMPLE):
        change(bench, effect=effect, fade=0.1).wait(0.3)
        assert np.any(bench.shown())
    assert not caplog.records


def test_an_effect_in_a_temperature_stays_on_the_white_led():
    bench = change(Bench(mapping(RGBW, 20)), kelvin=4000, effect="comet")
    bench.wait(1)
    levels = np.array(bench.shown())
    assert not levels[:, :3].any()
    assert len(set(levels[:, 3])) > 3


def test_painting_a_pixel_leaves_the_others_on_their_own_white():
    bench = change(Bench(mapping(RGBW, 2)), on=True)
    bench.command(SetPixels(segment="a", colors=["#ff0000"]))
    bench.wait()
    assert bench.shown() == [(255, 0, 0, 0), (0, 0, 0, 255)]


@pytest.mark.parametrize(
    ("part", "look", "color", "kelvin"),
    [
        (RGB, {}, (1, 1, 1, 0), None),
        (RGBW, {}, (0, 0, 0, 1), None),
        (RGBW, {"color": "#ffffff"}, (1, 1, 1, 0), None),
        (TUNABLE, {}, None, 3815),  # half way in mireds
        (TUNABLE, {"kelvin": 2000}, None, 2700),
        (TUNABLE, {"color": "#0000ff"}, None, 6500),
        (SINGLE, {"kelvin": 2000}, None, 4000),
    ],
)
def test_a_report_tells_what_the_leds_show(part, look, color, kelvin):
    shown = lit(part, **look).desk.as_shown("a")
    assert shown.kelvin == kelvin
    assert color in (None, shown.color)


def test_a_saved_look_has_a_colour_only_if_it_was_given_one():
    looks = {"new": Look(on=True), "white": Look().changed(SetLook(segment="a", color="#ffffff"))}
    text = SavedState(looks=looks).model_dump_json()
    saved = json.loads(text)
    assert saved["version"] == 1
    assert saved["looks"]["white"].keys() - saved["looks"]["new"].keys() == {"color"}
    assert "has_color" not in text
    assert SavedState.model_validate_json(text).looks == looks


@pytest.mark.parametrize(
    ("part", "columns"),
    [(TUNABLE, [0, 1, 1]), (RGBWC, [0, 1, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4]), (SINGLE, [0])],
)
def test_the_order_pattern_counts_through_the_strips_own_colours(part, columns):
    bench = Bench(mapping(part, len(columns) + 1))
    bench.command(ShowPattern(pattern="color-order", segment="a"))
    bench.wait()
    assert [np.flatnonzero(each).tolist() for each in bench.shown()] == [[n] for n in columns] + [
        []
    ]


@pytest.mark.parametrize("part", PARTS)
def test_a_strip_can_become_another_kind_while_it_is_lit(part):
    bench = lit(RGBWC, kelvin=3000)
    bench.reload(mapping(part))
    bench.wait(2)
    assert bench.shown() == lit(part, kelvin=3000).shown()


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("look", [{}, {"kelvin": 2700}, {"kelvin": 9000}, {"color": "#ffffff"}])
def test_painting_a_pixel_leaves_the_others_as_they_were(part, look):
    bench = lit(part, {"pixels": 3}, **look)
    before = bench.shown()
    for offset in 0, 1:
        bench.command(SetPixels(segment="a", offset=offset, colors=["#000000"]))
    bench.wait()
    assert not any(bench.shown()[0])
    assert bench.shown()[2] == before[2]
