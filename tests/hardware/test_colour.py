import numpy as np
import pytest

from hardware.colour.quantiser import Quantiser, extract_white, gamma_table
from tests.hardware.strips import ddp, filled, frame, make_strip


def quantised(values, part="NOM61S41ICSV", **options):
    return Quantiser(make_strip(part, len(values), **options)).quantise(values)


def greys(levels):
    return np.repeat(levels[:, np.newaxis], 3, axis=1)


def test_a_gamma_of_one_changes_nothing():
    assert np.array_equal(gamma_table(1, 8), np.arange(256) * 257)
    assert np.array_equal(gamma_table(1, 16), np.arange(65_536))


def test_gamma_follows_the_power_law():
    assert gamma_table(2.0, 8)[[0, 51, 255]].tolist() == [0, 2621, 65_535]  # a fifth gives a 25th


def test_white_takes_the_common_part_as_far_as_it_has_room():
    rgbw = np.array([[900, 500, 300, 0], [900, 500, 0, 7], [900, 500, 300, 65_435]], np.uint16)
    extract_white(rgbw)
    assert rgbw.tolist() == [[600, 200, 0, 300], [900, 500, 0, 7], [800, 400, 200, 65_535]]


@pytest.mark.parametrize("options", [{}, {"dither": True}, {"white_balance": (1, 1, 1)}])
def test_bytes_pass_untouched_by_default(options):
    values = greys(np.arange(256, dtype=np.uint8))
    assert quantised(values, **options).values is values


@pytest.mark.parametrize("dither", [False, True])
def test_a_byte_survives_the_trip_through_sixteen_bits(dither):
    levels = quantised(greys(gamma_table(1, 8)), dither=dither)
    assert levels.values[:, 0].tolist() == list(range(256))


def test_sixteen_bits_round_to_the_nearest_byte():
    assert quantised(np.array([[128, 129, 65_407]], np.uint16)).values.tolist() == [[0, 1, 255]]


def test_a_sixteen_bit_part_keeps_them_all_unless_it_is_behind_ddp():
    values = np.array([[1, 258, 65_534]], np.uint16)
    assert quantised(values, "HD108").values.tolist() == [[1, 258, 65_534]]
    assert quantised(frame((1, 2, 255)), "HD108").values.tolist() == [[257, 514, 65_535]]
    assert quantised(values, "HD108", output=ddp()).values.tolist() == [[0, 1, 255]]


def test_white_balance_scales_each_colour():
    levels = quantised(frame((255, 200, 100, 40)), "SK6812-RGBW", white_balance=(1, 0.5, 0.8, 0.25))
    assert levels.values.tolist() == [[255, 100, 80, 10]]


@pytest.mark.parametrize(("hd", "distinct"), [(False, 13), (True, 60)])
def test_hd_keeps_the_darkest_quarter_apart(hd, distinct):
    light = quantised(greys(gamma_table(2.2, 8)), hd=hd).light()[:, 0]
    assert len(set(light[:64])) == distinct
    assert (np.diff(light) >= 0).all()
    assert light[-1] == 255


def test_hd_is_within_half_a_step_of_any_level():
    wanted = np.random.default_rng(1).integers(0, 65_536, (5000, 3), np.uint16) >> 4
    levels = quantised(wanted, hd=True)
    assert (abs(levels.light() - wanted / 257) <= 0.5001 * levels.dimming[:, np.newaxis] / 31).all()


def test_dither_averages_to_the_level_without_the_strip_flickering():
    quantiser = Quantiser(make_strip(pixels=32, dither=True))
    wanted = filled(32, (round(10.25 * 257), 0, 65_535), np.uint16)
    frames = np.array([quantiser.quantise(wanted).values for _ in range(16)])
    assert quantiser.dithering
    assert (frames.mean(axis=0) == (10.25, 0, 255)).all()
    assert (frames.mean(axis=1) == (10.25, 0, 255)).all()


def test_dither_rests_on_whole_values():
    quantiser = Quantiser(make_strip(dither=True))
    quantiser.quantise(filled(3, (257, 0, 65_535), np.uint16))
    assert not quantiser.dithering
