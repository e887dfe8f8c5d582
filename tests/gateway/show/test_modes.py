from itertools import pairwise

import pytest

from tests.support.bench import Bench, strip

RGBW = {"part": "SK6812-RGBW"}


def fed(mode, slots, pixels=2, **settings):
    segment = {"strip": "s", "sacn": {"universe": 1, "mode": mode}}
    bench = Bench({"strips": {"s": strip(pixels, **settings)}, "segments": {"a": segment}})
    bench.sacn(1, slots)
    return bench


def test_rgbw_reaches_an_rgbw_strip_unchanged():
    assert fed("rgbw", range(1, 9), **RGBW).shown() == [(1, 2, 3, 4), (5, 6, 7, 8)]


def test_rgbw_on_an_rgb_strip_mixes_its_white():
    assert fed("rgbw", [10, 0, 0, 5, 200, 0, 0, 100]).shown() == [(15, 5, 5), (255, 100, 100)]


@pytest.mark.parametrize(
    ("extract", "expected"), [(False, (90, 50, 30, 0)), (True, (60, 20, 0, 30))]
)
def test_rgb_uses_the_white_led_only_when_asked_to(extract, expected):
    assert fed("rgb", [90, 50, 30], 1, extract_white=extract, **RGBW).shown() == [expected]


def test_rgb16_keeps_all_sixteen_bits_high_byte_first():
    bench = fed("rgb16", bytes.fromhex("1234 0001 ffff"), 1)
    assert bench.frames()[-1].tolist() == [[0x1234, 0x0001, 0xFFFF]]


def test_drgb_scales_its_pixels_by_the_dimmer():
    assert fed("drgb", [51, 255, 100, 0, 0, 0, 50]).shown() == [(51, 20, 0), (0, 0, 10)]


def test_solid_paints_the_whole_segment_from_three_slots():
    assert fed("solid", [1, 2, 3, 99, 99, 99], 3).shown() == [(1, 2, 3)] * 3


def test_gamma_applies_to_live_data():
    bench = fed("rgb", [128, 255, 0], 1, gamma=2)
    assert bench.frames()[-1].tolist() == [[round(65535 * (128 / 255) ** 2), 65535, 0]]


def test_the_fixtures_dimmer_has_sixteen_bits():
    bench = fed("fixture", [0x12, 0x34, 255, 0, 0, 0, 0, 0])
    assert bench.frames()[-1].tolist() == [[0x1234, 0, 0]] * 2


@pytest.mark.parametrize(("strobe", "flashes"), [(9, 0), (10, 2), (255, 40)])
def test_the_fixtures_strobe_runs_from_1_to_20_hz(strobe, flashes):
    bench = fed("fixture", [255, 255, 255, 0, 0, strobe, 0, 0])
    bench.history()
    bench.wait(2)
    lit = [frame[0][0] > 0 for frame in bench.history()]
    assert sum(b and not a for a, b in pairwise(lit)) == pytest.approx(flashes, abs=flashes / 20)


@pytest.mark.parametrize(("slot", "moves"), [(9, False), (10, True), (119, True), (255, False)])
def test_the_fixtures_effect_moves_between_packets(slot, moves):
    bench = fed("fixture", [255, 255, 255, 0, 0, 0, slot, 128], 8)
    before = bench.shown()
    bench.wait(1)
    assert (bench.shown() != before) == moves


@pytest.mark.parametrize(
    ("mode", "slots", "part", "shown"),
    [
        ("w", [7], "WS2811-W", (7,)),
        ("w", [7], "SK6812-RGBW", (0, 0, 0, 7)),
        ("w", [7], "SK6812", (7, 7, 7)),
        ("w", [200], "WS2811-CCT", (100, 100)),
        ("cw", [1, 2], "WS2811-CCT", (2, 1)),
        ("cw", [1, 2], "SK6812-WWA", (2, 1, 0)),
        ("cw", [1, 2], "WS2805", (0, 0, 0, 2, 1)),
        ("cw", [100, 200], "WS2811-W", (255,)),
        ("rgbcw", [1, 2, 3, 4, 5], "WS2805", (1, 2, 3, 5, 4)),
        ("rgbw", [1, 2, 3, 200], "WS2805", (1, 2, 3, 100, 100)),
        ("drgbw", [51, 255, 100, 0, 50], "SK6812-RGBW", (51, 20, 0, 10)),
        ("rgb", [1, 2, 3], "WS2805", (1, 2, 3, 0, 0)),
        ("rgb", [10, 90, 30], "WS2811-W", (90,)),
        ("rgb", [200, 0, 0], "WS2811-CCT", (200, 0)),
        ("solid", [0, 0, 200], "WS2811-CCT", (0, 200)),
        ("fixture", [255, 255, 200, 0, 0, 0, 0, 0], "SK6812-WWA", (0, 0, 200)),
    ],
)
def test_every_mode_drives_every_kind_of_strip(mode, slots, part, shown):
    assert fed(mode, slots, 1, part=part).shown() == [shown]


def test_red_green_and_blue_imitate_a_consoles_cool_and_warm():
    cool, warm = fed("cw", [255, 0, 0, 255]).shown()
    assert min(cool) > 230
    assert warm[0] == 255 > 2 * warm[1] > 4 * warm[2] > 0


def test_extracted_white_is_shared_between_two_whites():
    bench = fed("rgb", [90, 50, 30], 1, extract_white=True, part="WS2805")
    assert bench.shown() == [(60, 20, 0, 15, 15)]
