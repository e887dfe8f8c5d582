import itertools

import numpy as np
import pytest

from effects import EFFECTS
from gateway.render import batch_painter
from hardware.colour.quantiser import Quantiser
from mappings.model.commands import SetBlackout, SetLook, ShowPattern
from tests.gateway.render.streams import (
    BLACK,
    GREEN,
    RED,
    one_pixel_a_universe,
    reds,
    send,
    started,
)
from tests.support.bench import Bench, strip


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
    send(bench, 8, [1, 2], then=0.02)
    send(bench, 9, [1])
    assert (reds(bench), reds(bench, "t")) == ([[8], [9]], [[8]])


def test_a_stream_takes_a_segment_over_on_all_of_its_strips_with_no_blink():
    spans = [{"strip": "s"}, {"strip": "t"}]
    segment = {"spans": spans, "sacn": {"universe": 1, "universe_size": 3}}
    bench = started({"strips": {"s": strip(1), "t": strip(1)}, "segments": {"a": segment}})
    bench.command(SetLook(segment="a", on=True))
    bench.wait()
    send(bench, 9, [1], then=0.004)
    send(bench, 9, [2], then=0.02)
    assert [(min(each), each[-1]) for each in (reds(bench), reds(bench, "t"))] == [([9], [9])] * 2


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


@pytest.mark.parametrize("missed", [1, 2, 5])
def test_a_sender_that_never_pauses_between_frames_does_not_stay_torn(missed):
    bench = started(one_pixel_a_universe(8))
    for level in range(1, 10):
        for universe in range(1, 9):
            # It is joined in the middle of a frame, and later loses the start of another.
            send(bench, level, [universe] * (level not in (1, 5) or universe > missed))
            bench.wait(1 / 44 / 8)
        if level in (4, 9):
            assert reds(bench)[-2:] == [[level - 1] * 8, [level] * 8]


def test_a_sender_that_never_pauses_may_count_downwards():
    bench = started(one_pixel_a_universe(4))
    for level in range(1, 6):
        for universe in (4, 3, 2, 1):
            send(bench, level, [universe], then=1 / 44 / 4)
    assert reds(bench) == [[level] * 4 for level in range(1, 6)]


def test_a_console_that_sends_only_what_changed_is_shown_frame_by_frame():
    bench = started(one_pixel_a_universe(3))
    for level, universes in enumerate([(1, 2, 3), (3,), (1, 2), (2, 3), (1,)], 1):
        send(bench, level, universes, then=1 / 44)
    assert reds(bench) == [[1, 1, 1], [1, 1, 2], [3, 3, 2], [3, 4, 4], [5, 4, 4]]


def test_time_spent_on_a_slow_batch_is_not_taken_for_the_senders_silence():
    bench = started(one_pixel_a_universe(3))
    for universe in (1, 2, 3):
        bench.sacn(universe, [9] * 3)
        bench.clock.turn(busy_s=0.02)
    assert reds(bench) == [[9, 9, 9]]


def test_slots_that_a_console_claims_in_the_middle_of_a_frame_do_not_blink():
    segments = {
        "a": {"strip": "s", "count": 1, "sacn": {"universe": 1}},
        "b": {"strip": "s", "offset": 1, "count": 1, "sacn": {"universe": 1, "address": 4}},
        "c": {"strip": "s", "offset": 2, "sacn": {"universe": 2}},
    }
    bench = started({"strips": {"s": strip(3)}, "segments": segments})
    bench.command(SetLook(segment="b", color="#ff0000"))
    bench.sacn(1, [100] * 3, start_code=0xDD)
    bench.sacn(1, [9] * 6)
    send(bench, 9, [2], then=0.02)
    assert reds(bench)[-1] == [9, 255, 9]
    bench.sacn(1, [9] * 6)
    bench.sacn(1, [100] * 6, start_code=0xDD)
    send(bench, 9, [2], then=0.02)
    assert {tuple(frame) for frame in reds(bench)} == {(9, 9, 9)}


def test_a_stream_that_ended_unseen_leaves_no_levels_behind():
    bench = started(one_pixel_a_universe(2, loss_fade=0))
    bench.command(SetLook(segment="a", source="look"))
    send(bench, 99, [1, 2], then=5)
    bench.command(SetLook(segment="a", source="auto"))
    send(bench, 7, [1], then=0.02)
    assert bench.shown() == [(7, 7, 7), BLACK]


def test_a_segment_that_cannot_be_painted_stops_nothing_else(monkeypatch, caplog):
    mapping = one_pixel_a_universe(2, count=1)
    mapping["segments"]["b"] = {"strip": "s", "offset": 1}
    bench = started(mapping)
    bench.command(SetLook(segment="b", color="#00ff00"))
    bench.wait()
    monkeypatch.setattr(EFFECTS["fire"], "paint", lambda *_: 1 / 0)
    bench.command(SetLook(segment="b", effect="fire"))
    send(bench, 9, [1], then=0.1)
    assert bench.shown() == [(9, 9, 9), GREEN]
    assert caplog.text.count('segment "b"') == 1
    bench.command(SetBlackout(on=True))
    bench.wait()
    assert bench.shown() == [BLACK, BLACK]


def test_the_work_of_a_streams_start_and_end_grows_with_its_universes(monkeypatch):
    bench, asked = started(one_pixel_a_universe(64)), []
    receiver = bench.scheduler.receivers.sacn
    claim = receiver.claim
    monkeypatch.setattr(receiver, "claim", lambda *args: asked.append(args) or claim(*args))
    send(bench, 9, range(1, 65))
    for _ in range(20):
        bench.command(SetLook(segment="a", on=False))
    bench.wait(4)
    assert bench.owner().kind == "look"
    assert len(asked) < 10 * 64


@pytest.mark.parametrize(
    "settings", [{}, {"hd": True}, {"part": "HD108"}, {"part": "NOM50S20ICSV", "look_gamma": 2.8}]
)
def test_a_look_at_its_lowest_brightness_is_lit_with_the_finest_step(settings):
    strips = {"s": strip(1, look_gamma=2.2) | settings}
    bench = started({"strips": strips, "segments": {"a": {"strip": "s"}}})
    bench.command(SetLook(segment="a", color="#ff0000", brightness=1 / 255))
    bench.wait()
    levels = Quantiser(bench.writers["s"].strip).quantise(bench.frames()[-1])
    assert levels.values.tolist() == [[1, 0, 0]]


def slow_effect(bench, monkeypatch, cost_s):
    """Makes `fire` take this long, and returns the list of the times when it was painted."""
    painted = []

    def effect(grid, look):
        painted.append(bench.clock.now)
        bench.clock.now += cost_s
        return look.color

    monkeypatch.setattr(EFFECTS["fire"], "paint", effect)
    monkeypatch.setattr(batch_painter, "_MOST_FRAMES", 1)  # as on long strips
    return painted


def test_effects_that_are_too_much_for_the_machine_leave_half_its_time_to_the_rest(monkeypatch):
    segments = {name: {"strip": name} for name in "stu"}
    strips = {name: strip(1, max_fps=100 + at) for at, name in enumerate("stu")}  # a group each
    bench = started({"strips": strips, "segments": segments})
    painted = slow_effect(bench, monkeypatch, 0.01)
    bench.command(*(SetLook(segment=name, effect="fire") for name in "stu"))
    bench.wait(3)
    assert len(painted) * 0.01 == pytest.approx(1.5, abs=0.1)
    assert [len(bench.history(name)) for name in "stu"] == pytest.approx([50] * 3, abs=3)


def test_a_live_frame_does_not_wait_for_the_effect_beside_it(monkeypatch):
    mapping = one_pixel_a_universe(2, count=1)
    mapping["segments"]["b"] = {"strip": "s", "offset": 1}
    bench = started(mapping)
    painted = slow_effect(bench, monkeypatch, 0)
    bench.command(SetLook(segment="b", effect="fire"))
    send(bench, 1, [1], then=0.02)
    painted.clear()
    bench.sacn(1, [2] * 3)
    assert (reds(bench)[-1], painted) == ([2, 255], [])


def ddp_beside_sacn():
    mapping = one_pixel_a_universe(3, count=2)
    mapping["segments"]["b"] = {"strip": "s", "offset": 2, "ddp": {}}
    bench = started(mapping)
    bench.ddp([1] * 3)
    send(bench, 1, [1, 2], then=0.02)
    bench.history()
    return bench


def test_a_push_does_not_tear_the_frame_that_another_sender_is_in_the_middle_of():
    bench = ddp_beside_sacn()
    send(bench, 2, [1])
    bench.ddp([2] * 3)
    send(bench, 2, [2])
    assert reds(bench) == [[1, 1, 2], [2, 2, 2]]


def test_pushes_do_not_wait_long_for_a_frame_that_never_ends():
    bench = ddp_beside_sacn()
    send(bench, 2, [1])
    for level in range(2, 8):
        bench.ddp([level] * 3)
        bench.wait(0.005)
    assert reds(bench)[-3:] == [[2, 1, level] for level in (5, 6, 7)]


def test_a_reload_may_change_a_strips_part_and_length_under_a_hold_and_a_pattern():
    mapping = one_pixel_a_universe(2, count=1, on_loss="hold")
    mapping["segments"]["b"] = {"strip": "s", "offset": 1, "count": 1}
    bench = started(mapping)
    bench.sacn(1, RED)
    bench.wait(4)
    bench.command(ShowPattern(pattern="ends", segment="b"))
    bench.reload(mapping | {"strips": {"s": strip(3, part="SK6812-RGBW")}})
    bench.wait()
    assert bench.shown() == [(*RED, 0), (0, 153, 0, 0), (0, 0, 0, 0)]
