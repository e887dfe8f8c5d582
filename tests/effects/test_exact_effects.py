"""The effects that promise more than a look: the gradient, the bar, the sunrise and others."""

import numpy as np
import pytest

from effects import EFFECTS, PALETTES
from tests.support.effects import YEAR_S, frames

RED, GREEN, BLUE = (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0)


def red(name, shape, t=0, **look):
    return frames(name, shape, t, color=RED, **look)[0, :, 0]


def test_a_gradient_blends_the_looks_colours_from_end_to_end():
    two = frames("gradient", (3, 1), 0, color=RED, color2=BLUE)[0]
    three = frames("gradient", (5, 1), 0, color=RED, color2=GREEN, color3=BLUE)[0]
    np.testing.assert_allclose(two, [RED, (0.5, 0, 0.5, 0), BLUE], atol=1e-6)
    np.testing.assert_allclose(three[::2], [RED, GREEN, BLUE], atol=1e-6)


@pytest.mark.parametrize("palette", ["sunset", "christmas"])
@pytest.mark.parametrize("pixels", [2, 30, 1000])
def test_a_gradient_runs_from_a_palettes_first_colour_to_its_last(palette, pixels):
    (_, first), *_, (_, last) = PALETTES[palette].stops
    shown = frames("gradient", (pixels, 1), 0, palette=palette)[0]
    np.testing.assert_allclose(shown[[0, -1]], [first, last], atol=1e-6)


@pytest.mark.parametrize("pixels", [100, 1000, 10_000])
def test_a_bar_lights_whole_pixels_for_every_whole_per_cent(pixels):
    shown = frames("bar", (pixels, 1), [0] * 101, value=np.arange(101) / 100)[..., 0]
    assert np.array_equal(shown, np.arange(pixels) < np.arange(101)[:, None] * pixels // 100)


def test_a_bar_lights_part_of_its_last_pixel_and_follows_the_direction():
    assert red("bar", (4, 1), value=0.625).tolist() == [1, 1, 0.5, 0]
    assert red("bar", (4, 1), value=0.25, direction="backward").tolist() == [0, 0, 0, 1]
    assert red("bar", (2, 2), value=0.5, direction="up").tolist() == [0, 0, 1, 1]


def test_a_sunrise_goes_from_black_through_red_to_warm_white_and_stays():
    shown = frames("sunrise", (30, 1), np.arange(0, 901, 10))
    assert not shown[0].any()
    assert (np.diff(shown, axis=0) >= 0).all()
    r, g, b, _ = shown[18, 15]
    assert r > 8 * g > b == 0
    np.testing.assert_allclose(shown[-1], [(1, 0.82, 0.6, 0)] * 30, atol=1e-6)
    assert not np.array_equal(shown[-2], shown[-1])
    assert np.array_equal(frames("sunrise", (30, 1), YEAR_S)[0], shown[-1])


@pytest.mark.parametrize("direction", ["forward", "inward", "down", "around"])
def test_a_fill_begins_dark_and_stays_full(direction):
    first, half, full, later = frames("fill", (9, 8), [0, 1, 2.1, YEAR_S], direction)[..., 0]
    assert first.max() < 0.5 * (direction == "around") + 1e-6
    assert 0.1 < half.mean() < 0.9
    assert full.min() == later.min() == 1


def test_the_effects_whose_start_matters_say_so():
    with_one = {name for name, each in EFFECTS.items() if each.has_beginning}
    assert with_one == {"sunrise", "fill", "text"}


@pytest.mark.parametrize(("name", "direction"), [("fire", "up"), ("blaze", "forward")])
def test_flames_on_a_strip_can_have_a_base(name, direction):
    light = frames(name, (60, 1), np.arange(50), direction).sum(axis=(0, 2))
    assert light[:10].sum() > 4 * light[-10:].sum()


@pytest.mark.parametrize("name", ["chase", "comet", "scanner", "wipe"])
def test_a_direction_makes_rings_of_the_bars_on_a_matrix(name):
    shown = red(name, (15, 15), 1.1, direction="outward").reshape(15, 15)
    assert np.ptp(shown) > 0.5
    np.testing.assert_allclose(shown, shown.T, atol=1e-5)


def test_bands_show_each_of_the_looks_colours_whole():
    shown = frames("bands", (100, 1), 0, color=RED, color2=GREEN, color3=BLUE)[0]
    for colour in (RED, GREEN, BLUE):
        assert np.isclose(shown, colour, atol=0.001).all(axis=1).mean() > 0.25
