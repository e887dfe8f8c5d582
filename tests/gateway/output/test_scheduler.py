import itertools

import numpy as np
import pytest

from gateway.show.commands import SetLook
from tests.support.bench import Bench, strip

BLACK, RED, GREEN = (0, 0, 0), (255, 0, 0), (0, 255, 0)


def one_pixel_a_universe(pixels, **settings):
    patch = {"universe": 1, "universe_size": 3}
    return {
        "strips": {"s": strip(pixels)},
        "segments": {"a": {"strip": "s", "sacn": patch} | settings},
    }


def send(bench, level, universes, *, then=0.0, **fields):
    for universe in universes:
        bench.sacn(universe, [level] * 3, **fields)
        bench.wait(0.00002)
    bench.wait(then)


def reds(bench, name="s"):
    return [[pixel[0] for pixel in frame] for frame in bench.history(name)]


def started(mapping):
    bench = Bench(mapping)
    for name in bench.writers:
        bench.history(name)
    return bench


def test_strips_start_black():
    assert Bench(one_pixel_a_universe(2)).history() == [[BLACK, BLACK]]


@pytest.mark.parametrize("order", list(itertools.permutations([1, 2, 3])))
def test_a_frame_is_rendered_once_and_at_once_whatever_the_order_of_its_universes(order):
    bench = started(one_pixel_a_universe(3))
    for level in (10, 20):
        send(bench, level, order[:2])
        assert reds(bench) == []
        bench.sacn(order[2], [level] * 3)
        assert reds(bench) == [[level] * 3]
        bench.wait(0.02)
    assert reds(bench) == []


def test_plain_live_data_stays_8_bit():
    bench = started(one_pixel_a_universe(1))
    bench.sacn(1, [1, 2, 3])
    assert bench.frames()[-1].dtype == np.uint8


def test_a_lost_packet_delays_its_frame_by_at_most_12_ms_and_the_next_not_at_all():
    bench = started(one_pixel_a_universe(3))
    send(bench, 10, [1, 2, 3], then=0.022)
    send(bench, 20, [1, 3], then=0.0121)
    assert reds(bench) == [[10, 10, 10], [20, 10, 20]]
    send(bench, 30, [1, 2, 3])
    assert reds(bench) == [[30, 30, 30]]


def test_a_frame_with_a_gap_is_shown_before_the_next_one_overwrites_it():
    bench = started(one_pixel_a_universe(3))
    send(bench, 10, [1, 2, 3], then=0.005)
    send(bench, 20, [1, 2], then=0.005)
    send(bench, 30, [1, 2, 3])
    assert reds(bench) == [[10, 10, 10], [20, 20, 10], [30, 30, 30]]


def test_a_universe_that_nobody_sends_is_waited_for_only_once():
    bench = started(one_pixel_a_universe(3))
    send(bench, 10, [1, 2], then=0.022)
    send(bench, 20, [1, 2])
    assert reds(bench) == [[10, 10, 0], [20, 20, 0]]


@pytest.mark.parametrize("fps", [30, 44, 120, 200])
def test_joining_a_stream_in_the_middle_of_a_frame_does_not_tear_for_ever(fps):
    bench = started(one_pixel_a_universe(4))
    send(bench, 1, [3, 4], then=1 / fps)
    for level in range(2, 10):
        send(bench, level, [1, 2, 3, 4], then=1 / fps)
    assert reds(bench)[-5:] == [[level] * 4 for level in range(5, 10)]


def test_a_sender_that_paces_its_universes_is_not_torn():
    bench = started(one_pixel_a_universe(8))
    for level in (10, 20, 30):
        for universe in range(1, 9):
            send(bench, level, [universe], then=0.002)
        bench.wait(0.007)
    assert reds(bench) == [[level] * 8 for level in (10, 20, 30)]


def test_two_segments_of_a_strip_begin_together():
    segments = {
        "a": {"strip": "s", "count": 1, "sacn": {"universe": 1}},
        "b": {"strip": "s", "offset": 1, "sacn": {"universe": 2}},
    }
    bench = started({"strips": {"s": strip(2)}, "segments": segments})
    send(bench, 9, [1, 2])
    assert reds(bench) == [[9, 9]]


def test_a_strip_does_not_wait_for_the_universes_of_another():
    spans = [{"strip": "s"}, {"strip": "t"}]
    segment = {"spans": spans, "sacn": {"universe": 1, "universe_size": 3}}
    bench = started({"strips": {"s": strip(1), "t": strip(1)}, "segments": {"a": segment}})
    send(bench, 9, [1])
    assert (reds(bench), reds(bench, "t")) == ([[9]], [])


def test_synchronized_strips_start_at_the_same_moment():
    segments = {
        "a": {"strip": "s", "sacn": {"universe": 1}},
        "b": {"strip": "t", "sacn": {"universe": 2}},
    }
    bench = started({"strips": {"s": strip(1), "t": strip(1)}, "segments": segments})
    send(bench, 1, [1, 2], sync_universe=7)
    bench.sacn_sync(7)
    bench.wait()
    send(bench, 2, [1], then=0.05, sync_universe=7)
    send(bench, 2, [2], then=0.05, sync_universe=7)
    assert (bench.shown()[0][0], bench.shown("t")[0][0]) == (1, 1)
    bench.sacn_sync(7)
    assert (bench.shown()[0][0], bench.shown("t")[0][0]) == (2, 2)
    assert bench.writers["s"].times[-1] == bench.writers["t"].times[-1]


def test_an_effect_beside_live_data_never_shows_half_a_frame():
    mapping = one_pixel_a_universe(3, count=2)
    mapping["segments"]["b"] = {"strip": "s", "offset": 2}
    bench = started(mapping)
    bench.command(SetLook(segment="b", effect="rainbow"))
    for level in range(1, 20):
        send(bench, level, [1], then=0.009)
        send(bench, level, [2], then=0.013)
    assert all(first == second for first, second, _ in reds(bench))


def test_nothing_is_rendered_while_nothing_changes():
    bench = started(one_pixel_a_universe(1))
    bench.command(SetLook(segment="a", color="#ff0000", fade=0.5))
    bench.wait(0.6)
    assert bench.history()[-1] == [RED]
    bench.wait(10)
    assert bench.history() == []


def test_effects_tick_at_max_fps():
    bench = started({"strips": {"s": strip(4, max_fps=25)}, "segments": {"a": {"strip": "s"}}})
    bench.command(SetLook(segment="a", effect="rainbow"))
    bench.wait(2)
    assert len(bench.history()) in (50, 51)


def test_an_effect_under_live_data_costs_no_frames():
    bench = started(one_pixel_a_universe(1))
    bench.command(SetLook(segment="a", effect="rainbow"))
    send(bench, 5, [1], then=0.05)
    bench.history()
    bench.wait(1)
    assert bench.history() == []


def test_an_old_streams_levels_do_not_return_with_a_new_one():
    bench = started(one_pixel_a_universe(2, loss_fade=0))
    send(bench, 99, [1, 2], then=5)
    send(bench, 7, [1], then=0.02)
    assert bench.shown() == [(7, 7, 7), BLACK]


def test_a_lost_universe_holds_while_the_rest_of_its_segment_lives():
    bench = started(one_pixel_a_universe(2))
    send(bench, 99, [1, 2])
    for _ in range(8):
        send(bench, 7, [1], then=0.5)
    assert bench.shown() == [(7, 7, 7), (99, 99, 99)]


def test_a_reload_in_the_middle_of_a_frame_loses_and_tears_nothing():
    bench = started(one_pixel_a_universe(3))
    send(bench, 10, [1, 2, 3], then=0.02)
    send(bench, 20, [1])
    bench.reload(one_pixel_a_universe(3) | {"name": "Renamed"})
    send(bench, 20, [2, 3])
    assert reds(bench) == [[10] * 3, [20] * 3]


def test_a_reload_shows_a_new_patch_from_the_levels_that_it_already_has():
    segment = {"strip": "s", "sacn": {"universe": 1}}
    bench = started({"strips": {"s": strip(2)}, "segments": {"a": segment}})
    bench.sacn(1, [*RED, *GREEN])
    bench.reload({"strips": {"s": strip(2)}, "segments": {"a": segment | {"reverse": True}}})
    bench.wait()
    assert bench.history() == [[RED, GREEN], [GREEN, RED]]


def test_a_held_frame_and_a_look_survive_a_reload_without_a_blink():
    mapping = one_pixel_a_universe(2, count=1, on_loss="hold")
    mapping["segments"]["b"] = {"strip": "s", "offset": 1}
    bench = started(mapping)
    bench.command(SetLook(segment="b", color="#00ff00"))
    bench.sacn(1, RED)
    bench.wait(4)
    bench.history()
    bench.reload(mapping)
    bench.wait(1)
    assert bench.history() == [[RED, GREEN]]
