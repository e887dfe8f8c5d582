"""An imported mapping lights the LEDs that WLED lit."""

from itertools import product

import pytest

from tests.support.wled import (
    bus,
    config,
    effect_pixels,
    first_slots,
    imported,
    panel_cells,
    pixels_shown,
    preset,
    presets,
)

PANEL = {"x": 0, "y": 0, "w": 4, "h": 3, "b": False, "r": False, "v": False, "s": True}


def matrix(panels, length):
    return config(bus(length), led={"matrix": {"mpc": len(panels), "panels": panels}})


def only_segment(plan):
    (segment,) = plan.segments.values()
    return segment


@pytest.mark.parametrize(("rev", "mi", "backwards"), list(product((False, True), repeat=3)))
@pytest.mark.parametrize(
    ("length", "more"),
    [(11, {}), (12, {"grp": 3}), (12, {"grp": 2, "spc": 1}), (12, {"spc": 2, "of": 5})],
)
def test_a_segment_spreads_an_effect_as_wled_does(tmp_path, length, more, rev, mi, backwards):
    options = {"rev": rev, "mi": mi, **more}
    layout = presets(preset({"start": 0, "stop": length, **options}))
    plan, _ = imported(tmp_path, config(bus(length, rev=backwards, skip=2)), layout)
    assert pixels_shown(only_segment(plan)) == {
        ("out1", 2 + (length - 1 - led if backwards else led)): pixel
        for led, pixel in effect_pixels(length, **options).items()
    }


def test_a_mirror_that_cannot_be_matched_is_listed(tmp_path):
    layout = presets(preset({"start": 0, "stop": 11, "mi": True, "grp": 3}))
    assert "Some of the mirroring" in imported(tmp_path, config(bus(11)), layout)[1]


@pytest.mark.parametrize("flags", list(product((False, True), repeat=4)))
def test_panels_hang_as_in_wled(tmp_path, flags):
    panels = [PANEL | dict(zip("brvs", flags, strict=True)) | {"x": 4, "y": 1}, PANEL]
    segment = only_segment(imported(tmp_path, matrix(panels, 24))[0])
    assert len(segment.settings.matrix.panels) == 2
    assert pixels_shown(segment) == {
        ("out1", led): y * 8 + x for led, (x, y) in enumerate(panel_cells(panels))
    }


@pytest.mark.parametrize(("rev", "flip", "turn"), list(product((False, True), repeat=3)))
def test_a_flipped_matrix_is_still_one_line(tmp_path, rev, flip, turn):
    options = {"start": 0, "stop": 4, "startY": 0, "stopY": 3, "rev": rev, "rY": flip, "tp": turn}
    segment = only_segment(imported(tmp_path, matrix([PANEL], 12), presets(preset(options)))[0])
    width, height = (3, 4) if turn else (4, 3)
    assert (segment.width, segment.settings.matrix.map) == (width, None)
    for (_, led), pixel in pixels_shown(segment).items():
        y, x = divmod(pixel, width)
        x, y = width - 1 - x if rev else x, height - 1 - y if flip else y
        assert panel_cells([PANEL])[led] == ((y, x) if turn else (x, y))


def test_cutting_up_a_matrix_moves_no_address(tmp_path):
    halves = ({"start": x, "stop": x + 2, "startY": 0, "stopY": 3} for x in (0, 2))
    plan, _ = imported(tmp_path, matrix([PANEL], 14), presets(preset(*halves)))
    cells = [y * 4 + x for x, y in panel_cells([PANEL])] + [12, 13]
    assert (len(plan.segments), plan.warnings) == (3, ())
    assert first_slots(plan) == {("out1", led): (1, 1 + 3 * at) for led, at in enumerate(cells)}


def test_a_map_replaces_the_panels_and_takes_their_size(tmp_path):
    plan, _ = imported(tmp_path, {"map": [2, -1, 0, 1]}, matrix([PANEL | {"w": 2, "h": 2}], 3))
    segment = only_segment(plan)
    assert (segment.width, segment.height) == (2, 2)
    assert pixels_shown(segment) == {("out1", 2): 0, ("out1", 0): 2, ("out1", 1): 3}


def test_leds_past_a_short_map_keep_their_places(tmp_path):
    plan, _ = imported(tmp_path, config(bus(4)), {"map": [1, 0]})
    assert [pixels_shown(only_segment(plan))["out1", led] for led in range(4)] == [1, 0, 2, 3]


def test_gaps_are_missing_or_unused_leds(tmp_path):
    plan, _ = imported(tmp_path, matrix([PANEL | {"w": 2, "h": 2}], 3), [-1, 1, 1, 0])
    assert pixels_shown(only_segment(plan)) == {("out1", 0): 1, ("out1", 2): 2}


@pytest.mark.parametrize(
    ("mode", "address", "expected"),
    [
        (4, 1, {0: (3, 1), 169: (3, 508), 170: (4, 1), 399: (5, 178)}),
        (4, 10, {0: (3, 10), 166: (3, 508), 167: (4, 1), 337: (5, 1)}),
        (5, 3, {0: (3, 4), 168: (3, 508), 169: (4, 1), 339: (5, 1)}),
        (6, 2, {0: (3, 2), 126: (3, 506), 127: (4, 1), 255: (5, 1)}),
        (1, 7, {0: (3, 7), 399: (3, 7)}),
        (2, 7, {0: (3, 8), 399: (3, 8)}),
    ],
)
@pytest.mark.parametrize(("port", "protocol"), [(5568, "sacn"), (6454, "artnet")])
def test_each_pixel_keeps_its_address(tmp_path, mode, address, expected, port, protocol):
    wled = config(bus(400), live={"port": port}, dmx={"uni": 3, "addr": address, "mode": mode})
    layout = presets(preset({"start": 50, "stop": 169}, {"start": 200, "stop": 300}))
    whole, cut = (
        first_slots(imported(tmp_path, wled, *more)[0], protocol) for more in ([], [layout])
    )
    assert whole == cut
    assert {led: whole["out1", led] for led in expected} == expected


def test_outputs_join_in_the_order_of_their_starts(tmp_path):
    wled = config(bus(2, start=3, rev=True, skip=1), bus(2), bus(2))
    assert first_slots(imported(tmp_path, wled)[0]) == {
        ("out1", 2): (1, 10),
        ("out1", 1): (1, 13),
        **{(twin, led): (1, 1 + 3 * led) for twin in ("out2", "out3") for led in (0, 1)},
    }


def test_the_live_offset_and_the_address_move_ddp(tmp_path):
    plan, _ = imported(tmp_path, config(bus(5), live={"port": 4048, "offset": 2}, dmx={"addr": 3}))
    assert first_slots(plan, "ddp") == {("out1", 3): (0, 1), ("out1", 4): (0, 4)}


def test_live_data_may_reach_the_main_segment_only(tmp_path):
    layout = presets(preset({"start": 0, "stop": 3}, {"start": 3, "stop": 5}, mainseg=1))
    plan, _ = imported(tmp_path, config(bus(5), live={"mso": True}), layout)
    assert first_slots(plan) == {("out1", 3): (1, 1), ("out1", 4): (1, 4)}


@pytest.mark.parametrize("mode", [3, 7, 8, 9, 10])
def test_a_mode_without_a_match_is_listed_and_not_patched(tmp_path, mode):
    plan, report = imported(tmp_path, config(bus(5), dmx={"mode": mode}))
    assert not first_slots(plan)
    assert "The DMX mode" in report
