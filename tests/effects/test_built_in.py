"""What holds for every built-in effect."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

from effects import EFFECTS, FAMILIES, built_in
from effects.formula_file import read_keys
from effects.grid import DIRECTIONS, Grid
from effects.inputs import NUMBERS, Inputs
from mappings.loader import load
from tests.support.cli import mapping_file, strip
from tests.support.effects import ENDLESS, YEAR_S, by_pixel, frames, inputs

FILES = sorted(Path(built_in.__file__).parent.glob("*/*.yaml"))
RELEASED = "off rainbow colorloop breathe chase comet scanner wipe twinkle fire plasma candle"
FLASHING = {"blink", "strobe", "lightning", "siren"}
SHAPES = [(30, 1), (1000, 1), (16, 8)]
MOMENTS = [0.1, 0.27, 0.4, 0.9, 1.3, 2.2, 3.1, 3.7, 5.3, 7.9, 9.4, 12.6, 301.7]
BLUE = (0, 0, 1, 0)
CHANGES = {
    "color2": BLUE,
    "color3": BLUE,
    "palette": "forest",
    "size": 0.9,
    "intensity": 0.9,
    "value": 0.3,
    "direction": "down",
    "text": "Other words",
}


@pytest.mark.parametrize("name", RELEASED.split())
def test_a_released_effect_looks_as_it_did(name):
    """The frames were painted by release 0.1.0."""
    with np.load(Path(__file__).with_name("released_frames.npz")) as recorded:
        grid, colours = Grid.whole(*recorded["shapes"]), recorded["colours"]
        painted = [EFFECTS[name].paint(grid, Inputs.plain(t, colours)) for t in recorded["times"]]
        np.testing.assert_allclose(painted, recorded[name], atol=1e-5)


def test_there_are_fifty_in_families_and_no_two_share_a_level_or_a_name():
    names = [word for name, each in EFFECTS.items() for word in (name, *each.other_names)]
    assert len(set(names)) == len(names)
    assert [each.level for each in EFFECTS.values()] == list(range(len(EFFECTS)))
    assert {each.family for each in EFFECTS.values()} == set(FAMILIES)
    assert len(EFFECTS) > 50


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_a_file_is_read_as_a_yaml_library_reads_it(file):
    text = file.read_text("utf-8")
    assert read_keys(text) == YAML(typ="safe").load(text)


def test_listing_the_effects_loads_nothing_that_only_painting_needs():
    code = "import sys, effects; sys.exit(bool({'PIL', 'effects.formula'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("name", EFFECTS)
def test_it_stays_in_range_in_any_shape_and_direction_at_the_ends_of_its_numbers(name):
    grid = Grid.whole((1, 1), (2, 1), (1, 9), (2, 2), (30, 1), (7, 12))
    for direction in DIRECTIONS:
        for size, intensity, palette in (
            (0, 1, "auto"),
            (1, 0, "colors"),
            (0, 0, "fire"),
            (1, 1, "candy"),
        ):
            look = inputs(
                [0, 1.1, -2.2, 3.3, YEAR_S, 5.5],
                palette=palette,
                size=size,
                intensity=intensity,
                color2=BLUE,
            )
            picture = by_pixel(name, grid.towards(direction), look)
            assert (picture.dtype, picture.shape) == (np.float32, (len(grid.index), 4))
            assert -1e-6 <= picture.min() <= picture.max() <= 1 + 1e-6


@pytest.mark.parametrize("name", EFFECTS)
def test_it_gives_light_on_short_and_long_strips_and_on_a_matrix(name):
    for shape in SHAPES:
        shown = frames(name, shape, [*MOMENTS, 800])
        assert shown.max() > 0.7
        assert (np.ptp(shown, axis=0).max() > 0.2) != EFFECTS[name].is_still


@pytest.mark.parametrize("name", sorted(set(ENDLESS) - FLASHING))
@pytest.mark.parametrize("start", [0, YEAR_S])
def test_it_moves_without_jumps_even_after_a_year(name, start):
    """A jump stays as large when the frames come faster, and a quick movement does not."""
    for shape in ((60, 1), (12, 8)):
        times = start + np.arange(0, 13, 1 / 60)
        steps = np.abs(np.diff(frames(name, shape, times), axis=0)).max(axis=(1, 2))
        assert np.count_nonzero(steps) > len(steps) / 10
        closely = times[steps.argsort()[-8:], None] + np.linspace(0, 1 / 60, 21)
        shown = frames(name, shape, closely.ravel()).reshape(*closely.shape, -1)
        assert np.abs(np.diff(shown, axis=1)).max() < 0.15


@pytest.mark.parametrize("name", ENDLESS)
@pytest.mark.parametrize("number", ["size", "intensity"])
def test_a_fading_number_does_not_make_it_race_after_a_year(name, number):
    times = YEAR_S + np.array(MOMENTS)
    before, after = (frames(name, (30, 1), times, **{number: each}) for each in (0.61, 0.6101))
    assert np.abs(after - before).mean() < 0.005


@pytest.mark.parametrize("name", EFFECTS)
def test_it_declares_what_it_reads(name):
    effect = EFFECTS[name]

    def shown(**look):
        return np.hstack(
            [frames(name, shape, MOMENTS, **{"value": 0.6} | look) for shape in SHAPES[::2]]
        )

    usual = shown()
    read = {
        key for key, value in CHANGES.items() if not np.array_equal(shown(**{key: value}), usual)
    }
    read |= {key for key in NUMBERS if not np.array_equal(shown(**{key: 0.1}), usual)}
    assert read == effect.uses.keys() - {"speed"}
    assert all(effect.uses.values())
    assert np.array_equal(shown(color=BLUE), usual) == effect.has_own_colours


@pytest.mark.parametrize("name", EFFECTS)
@pytest.mark.parametrize("palette", ["auto", "colors"])
def test_segments_with_other_numbers_look_together_as_they_do_alone(name, palette):
    shapes, times = [(30, 1), (9, 8), (11, 1)], [1.37, 2.91, 4.43]
    looks = {
        "size": [0.21, 0.5, 0.83],
        "intensity": [0.87, 0.33, 0.5],
        "color3": [BLUE, (0,) * 4, BLUE],
    }
    together = by_pixel(name, Grid.whole(*shapes), inputs(times, palette=palette, **looks))
    alone = [
        frames(name, shape, t, palette=palette, **{key: each[n] for key, each in looks.items()})[0]
        for n, (shape, t) in enumerate(zip(shapes, times, strict=True))
    ]
    np.testing.assert_allclose(together, np.concatenate(alone), atol=0.02)


@pytest.mark.parametrize("name", EFFECTS)
def test_it_crosses_a_zone_as_it_crosses_one_segment(name):
    zone = Grid.whole((10, 1), (20, 1)).within(np.array([0, 10]), np.array([30, 30]))
    shown = by_pixel(name, zone, inputs([3.1, 3.1]))
    np.testing.assert_allclose(shown, frames(name, (30, 1), 3.1)[0], atol=0.01)


@pytest.mark.parametrize("files", [FILES[::2], FILES[1::2]])
def test_every_file_can_be_copied_into_a_mapping(tmp_path, files):
    """There are more files than one mapping has room for."""
    copies = {f"my_{file.stem[3:]}": read_keys(file.read_text("utf-8")) for file in files}
    strips = {"cove": strip("APA102", 1, {"type": "simulator"})}
    plan = load(
        mapping_file(tmp_path, strips=strips, segments={"cove": {"strip": "cove"}}, effects=copies)
    )
    assert plan.warnings == ()
    for name in copies:
        grid, look = Grid.whole((9, 8)), inputs(1.1)
        copy, original = plan.catalogue.effects[name], EFFECTS[name.removeprefix("my_")]
        assert np.array_equal(copy.paint(grid, look), original.paint(grid, look))
