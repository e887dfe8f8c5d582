"""Test patterns on pictures that have holes."""

import pytest

from gateway.show.errors import CommandError
from mappings.model.commands import ShowPattern
from tests.support.bench import Bench, strip

STAR = [[0, 0, 1, 0, 0], [0, 12, 11, 2, 0], [9, 10, 13, 4, 3], [0, 8, 7, 5, 0], [0, 0, 6, 0, 0]]
ROW_BY_ROW = [led for row in STAR for led in row if led]
RED, GREEN, BLUE, WHITE = (153, 0, 0), (0, 153, 0), (0, 0, 153), (153, 153, 153)


def stars(rows=STAR):
    """Two stars on one strip: LEDs 1 to 13, and 14 to 26."""
    star = {"strip": "s", "count": 13, "matrix": {"map": rows}}
    return {
        "strips": {"s": strip(26)},
        "segments": {"a": star, "b": star | {"offset": 13}},
        "zones": {"both": ["a", "b"]},
    }


def showing(pattern, target, mapping=None, **more):
    bench = Bench(mapping or stars())
    bench.command(ShowPattern(pattern=pattern, segment=target, **more))
    bench.wait(0.1)
    return bench


def lit(bench):
    return {led: colour for led, colour in enumerate(bench.shown(), 1) if any(colour)}


@pytest.mark.parametrize(("target", "last"), [("a", 6), ("both", 19)])
def test_ends_marks_the_first_and_last_pixels_that_have_an_led(target, last):
    assert lit(showing("ends", target)) == {1: GREEN, last: RED}


def test_ends_passes_over_the_gap_beside_a_panel():
    panels = [{"x": 2, "y": 0, "width": 2, "height": 1}, {"x": 0, "y": 1, "width": 2, "height": 1}]
    segments = {"a": {"strip": "s", "matrix": {"panels": panels}}}
    bench = showing("ends", "a", {"strips": {"s": strip(4)}, "segments": segments})
    assert lit(bench) == {1: GREEN, 4: RED}


def test_colour_order_counts_only_leds():
    shown = lit(showing("color-order", "both"))
    leds = [*ROW_BY_ROW, *(led + 13 for led in ROW_BY_ROW)]
    bar = [RED, GREEN, GREEN, BLUE, BLUE, BLUE, None]
    assert [shown.get(led) for led in leds] == (bar * 4)[:26]


def test_a_walk_visits_each_led_in_turn_and_names_the_pixel_that_identify_blinks():
    bench = showing("walk", "both")
    for led in [*ROW_BY_ROW, *(led + 13 for led in ROW_BY_ROW)]:
        assert lit(bench) == {led: WHITE}
        pixel = bench.desk.patterns["segment", "a"].position(bench.clock.now) + 1
        assert lit(showing("identify", "both", pixel=pixel)) == {led: WHITE}
        bench.wait(0.2)
    bench.wait(0.2)
    assert not lit(bench)


def test_identify_numbers_pixels_as_a_console_does():
    assert lit(showing("identify", "a", pixel=13)) == {13: WHITE}


def test_a_pattern_ends_when_a_reload_moves_the_holes():
    bench = showing("ends", "a")
    bench.reload(stars())
    assert bench.desk.patterns
    bench.reload(stars([[1, 0, 0, 0, 0], *STAR[1:]]))
    bench.wait()
    assert not lit(bench)


def test_identifying_a_hole_is_refused_with_the_nearest_led():
    with pytest.raises(CommandError, match="nearest LED is pixel 3"):
        showing("identify", "a", pixel=1)


def test_marks_light_the_named_leds_of_their_runs_and_nothing_else():
    bench = Bench(stars())
    marks = [
        {"first": 2, "last": 4, "leds": "B"},
        {"first": 4, "last": 4, "leds": "RGB"},
        {"first": 9, "last": 9, "leds": "W"},  # which this strip lacks
        {"first": 26, "last": 99, "leds": "R"},
    ]
    bench.command(ShowPattern(pattern="marks", strip="s", marks=marks))
    bench.wait(0.1)
    assert lit(bench) == {2: BLUE, 3: BLUE, 4: WHITE, 26: RED}
