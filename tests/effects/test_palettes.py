import colorsys

import numpy as np
import pytest

from effects import PALETTES

WITH_COLOURS = [name for name, each in PALETTES.items() if each.stops]


def test_every_palette_has_a_level_of_its_own():
    assert [each.level for each in PALETTES.values()] == list(range(len(PALETTES)))
    assert len(WITH_COLOURS) >= 30


def test_the_rainbow_is_the_colour_wheel():
    places = np.linspace(0, 1, 25)
    wheel = [colorsys.hsv_to_rgb(place, 1, 1) for place in places]
    assert PALETTES["rainbow"].at(places)[:, :3] == pytest.approx(np.array(wheel), abs=0.005)


def test_bands_have_hard_edges():
    colours = PALETTES["police"].at(np.array([0, 0.49, 0.51, 1]))
    assert colours[:, :3].tolist() == [[1, 0, 0], [1, 0, 0], [0, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize("name", WITH_COLOURS)
def test_no_palette_passes_through_grey(name):
    colours = PALETTES[name].at(np.linspace(0, 1, 200))[:, :3]
    brightest, spread = colours.max(axis=1), np.ptp(colours, axis=1)
    assert not ((brightest > 0.1) & (brightest < 0.8) & (spread < 0.3 * brightest)).any()
