"""Overlays, on the frames that reach the writers."""

import numpy as np
import pytest
from PIL import Image, ImageChops

from mappings.model.commands import (
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowOverlay,
)
from tests.support.bench import Bench, strip

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
HALL = {
    "strips": {"s": strip(16, max_fps=50)},
    "segments": {
        "a": {"strip": "s", "count": 8, "sacn": {"universe": 1}},
        "b": {"strip": "s", "offset": 8, "count": 8},
    },
    "zones": {"z": ["a", "b"]},
    "scenes": {
        "red": {"segments": {"z": {"color": RED}}},
        "bell": {"for": 2, "overlays": {"z": {"color": BLUE}}},
    },
}


@pytest.fixture
def bench():
    bench = Bench(HALL)
    bench.command(RecallScene(scene="red"))
    return bench


def overlay(bench, for_s=None, segment="z", **fields):
    bench.command(ShowOverlay(segment=segment, **fields, **{"for": for_s}))


def first_pixel(bench, after_s=0.05):
    bench.wait(after_s)
    return bench.shown()[0]


def image_of(bench):
    bench.wait(0.05)
    return Image.fromarray(np.array([bench.shown()], np.uint8))


@pytest.mark.parametrize("opacity", [1, 0.4])
@pytest.mark.parametrize(
    ("blend", "judge"),
    [("over", lambda _, top: top), ("add", ImageChops.add), ("multiply", ImageChops.multiply)],
)
def test_the_blend_modes_are_those_of_pillow(bench, blend, judge, opacity):
    picture = {"effect": "rainbow", "direction": "still", "brightness": 0.8}
    bench.command(SetLook(segment="z", **picture))
    top = image_of(bench)
    colors = [
        f"#{each.tobytes().hex()}"
        for each in np.random.default_rng(1).integers(0, 256, (16, 3), np.uint8)
    ]
    bench.command(SetLook(segment="z", brightness=1), SetPixels(segment="z", colors=colors))
    under = image_of(bench)
    overlay(bench, blend=blend, opacity=opacity, **picture)
    expected = ImageChops.blend(under, judge(under, top), opacity)
    assert np.array(ImageChops.difference(image_of(bench), expected)).max() <= 2


def test_it_ends_on_time_and_leaves_the_look_as_it_has_become(bench):
    overlay(bench, 2, color=BLUE)
    assert bench.desk.scene == "red"
    bench.command(SetLook(segment="z", color=GREEN))
    assert first_pixel(bench, 1.95) == BLUE
    assert first_pixel(bench, 0.08) == GREEN
    frames = len(bench.frames())
    bench.wait(1)
    assert len(bench.frames()) == frames
    assert not any(each.overlays for each in bench.scheduler.tables.renderers)


def test_it_fades_out_as_it_faded_in(bench):
    overlay(bench, color=BLUE, fade=2)
    assert first_pixel(bench, 1) == pytest.approx((128, 0, 128), abs=4)
    assert first_pixel(bench, 100) == BLUE
    overlay(bench, on=False)
    assert first_pixel(bench, 0.5) == pytest.approx((64, 0, 191), abs=4)
    assert first_pixel(bench, 2) == RED


def test_it_wipes_across_a_zone(bench):
    overlay(bench, color=BLUE, fade=2, style="wipe")
    bench.wait(1)
    assert (bench.shown()[:7], bench.shown()[9:]) == ([BLUE] * 7, [RED] * 7)


def test_its_effect_moves_over_a_still_look(bench):
    overlay(bench, effect="rainbow")
    assert first_pixel(bench, 0.5) != first_pixel(bench, 0.5)


def test_a_colour_begins_anew_and_anything_else_adjusts(bench):
    overlay(bench, 5, color=BLUE, blend="add")
    overlay(bench, opacity=0.2)
    assert first_pixel(bench) == (255, 0, 51)
    overlay(bench, color=GREEN)
    assert first_pixel(bench, 10) == GREEN


def test_it_is_under_the_master_and_the_blackout(bench):
    overlay(bench, color=(255, 0, 255), blend="add")
    bench.command(SetMaster(level=0.2))
    assert first_pixel(bench) == (51, 0, 51)
    bench.command(SetBlackout(on=True))
    assert first_pixel(bench) == BLACK


@pytest.mark.parametrize(("over", "expected"), [(None, GREEN), ("live", BLUE)])
def test_it_covers_a_console_only_if_asked(bench, over, expected):
    overlay(bench, color=BLUE, over=over)
    for _ in range(3):
        bench.sacn(1, GREEN * 8)
        bench.wait()
    assert bench.shown() == [expected] * 8 + [BLUE] * 8
    bench.terminate(1)
    assert first_pixel(bench, 20) == BLUE


def test_a_flash_blinks_over_another_overlay_and_leaves_it(bench):
    overlay(bench, color=GREEN)
    overlay(bench, color=BLUE, flash=1)
    assert [first_pixel(bench, s) for s in (0.1, 0.25, 0.25, 0.25, 0.25)] == [
        BLUE,
        GREEN,
        BLUE,
        GREEN,
        GREEN,
    ]


def test_a_scene_of_overlays_leaves_the_current_scene(bench):
    bench.command(RecallScene(scene="bell"))
    assert (first_pixel(bench), bench.desk.scene) == (BLUE, "red")
    assert first_pixel(bench, 2) == RED


def test_it_goes_on_through_a_reload_that_takes_a_member_away(bench):
    overlay(bench, 5, color=BLUE)
    bench.reload({"strips": HALL["strips"], "segments": {"a": {"strip": "s"}}})
    bench.wait(1)
    assert bench.shown() == [BLUE] * 16
    assert first_pixel(bench, 5) == RED
