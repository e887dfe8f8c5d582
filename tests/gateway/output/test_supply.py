"""Current limits and relays, judged by what the chip models would draw."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gateway.output.current_budget import CurrentBudget
from gateway.output.relay_switch import RelaySwitch
from hardware.power.supply import Relay
from tests.gateway.output.bench import Bench
from tests.hardware.strips import BLACK, CLOCKED, RED, SINGLE_WIRE, WHITE, filled, make_strip

EPSILON_MA = 1e-3


def watch(bench, limit_ma):
    """Checks the total after every write, and returns a way to read it."""

    def total_ma():
        return sum(each.drawn_ma() for each in bench.benched)

    def check():
        assert total_ma() <= limit_ma + EPSILON_MA

    bench.after_each_write = check
    return total_ma


def sharing(limit_ma, *parts, **options):
    bench, budget = Bench(), CurrentBudget(limit_ma)
    strips = [bench.add(make_strip(part, 100, **options), budget) for part in parts]
    return watch(bench, limit_ma), budget, *strips


@pytest.mark.parametrize(
    ("part", "options"),
    [(CLOCKED, {}), (CLOCKED, {"hd": True}), ("SK6812-RGBW", {"dither": True}), ("HD108", {})],
)
@settings(max_examples=40, deadline=None, derandomize=True)
@given(data=st.data(), limit_ma=st.floats(61, 3000), shift=st.integers(0, 12))
def test_any_frame_is_under_the_limit_and_a_limited_one_is_close(
    part, options, data, limit_ma, shift
):
    bench = Bench()
    cove = bench.add(make_strip(part, 40, max_current_ma=limit_ma, sleep_after_s=0, **options))
    total_ma = watch(bench, limit_ma)
    wanted = data.draw(arrays(np.uint16, (40, cove.strip.channels))) >> shift
    cove.post(wanted)
    assert not cove.chain.light[wanted == 0].any()
    if cove.driver.shown.limited:
        assert total_ma() >= 0.95 * limit_ma
    else:
        assert np.allclose(cove.chain.light, wanted / 65_535, rtol=0, atol=1 / 255)


def test_a_frame_within_the_limit_is_untouched():
    cove = Bench().add(make_strip(pixels=100, max_current_ma=100 * 21.5))
    cove.post(filled(100, RED))
    assert (cove.chain.colours() == RED).all()
    assert not cove.driver.shown.limited


def test_a_limit_keeps_the_hue_and_holds_steady():
    cove = Bench().add(make_strip(pixels=100, max_current_ma=150 + 100 * 20 * 176 / 255))
    cove.post(filled(100, (200, 100, 50)), then=10)
    assert (cove.chain.colours() == (100, 50, 25)).all()
    assert len(set(cove.words()[1:])) == 1


def test_a_limit_between_the_lowest_steps_is_still_used():
    limit_ma = 75 + 300 * 36 * 1.7 / 255  # flooring to 1 would use 73 %
    cove = Bench().add(make_strip(SINGLE_WIRE, 300, max_current_ma=limit_ma))
    cove.post(filled(300, WHITE))
    assert 0.99 * limit_ma < cove.drawn_ma() <= limit_ma
    assert set(cove.chain.colours().ravel()) == {1, 2}


def test_sleeping_pixels_leave_their_current_to_the_others():
    bench = Bench()
    cove = bench.add(make_strip(pixels=100, max_current_ma=300, sleep_after_s=1))
    total_ma = watch(bench, 300)
    cove.post(np.concatenate([filled(10, WHITE), filled(90, BLACK)]), then=2)
    assert cove.chain.asleep.sum() == 90
    assert total_ma() >= 285
    cove.post(filled(100, WHITE))  # the wake frame, too, is checked
    assert total_ma() >= 285


def test_strips_on_a_supply_dim_by_one_scale_and_recover():
    total_ma, _, left, right = sharing(2000, CLOCKED, SINGLE_WIRE)
    left.post(filled(100, WHITE))
    alone = left.chain.light.mean()
    right.post(filled(100, WHITE), then=0.1)
    assert left.chain.light.mean() == pytest.approx(right.chain.light.mean(), rel=0.03)
    assert total_ma() >= 1900
    right.post(filled(100, BLACK), then=0.1)
    assert left.chain.light.mean() == alone


def test_a_sleeping_strip_wakes_only_when_the_other_has_made_room():
    total_ma, _, left, right = sharing(1000, CLOCKED, CLOCKED, sleep_after_s=1)
    right.post(filled(100, BLACK))
    left.post(filled(100, WHITE), then=2)
    assert left.drawn_ma() >= 950
    left.hung = True
    right.post(filled(100, WHITE), then=5)
    assert right.chain.asleep.all()
    left.hung = False
    left.bench.run(0.1)
    assert right.drawn_ma() == left.drawn_ma()
    assert total_ma() >= 950


def test_lowering_the_limit_dims_without_a_dark_frame():
    _, budget, left, right = sharing(4000, CLOCKED, CLOCKED)
    left.post(filled(100, WHITE))
    right.post(filled(100, WHITE), then=0.1)
    left.writes.clear()
    budget.limit_ma = 1000
    left.post(filled(100, WHITE), then=0.1)
    assert len(left.writes) == 1
    assert 475 <= left.drawn_ma() == right.drawn_ma() <= 500


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 2),
            st.sampled_from([0, 0, 1, 40, 255]),
            st.sampled_from([0, 0.003, 0.3]),
            st.sampled_from(["well", "well", "hung", "failing"]),
        ),
        max_size=25,
    )
)
def test_no_history_overdraws_a_supply_or_leaves_it_underused(history):
    total_ma, _, *strips = sharing(800, CLOCKED, CLOCKED, "APA102", sleep_after_s=0.2)
    for index, grey, wait_s, health in [*[(i, 0, 0, "well") for i in range(3)], *history]:
        strips[index].hung, strips[index].failing = health == "hung", health == "failing"
        strips[index].post(filled(100, (grey, grey, grey)), then=wait_s)
    for each in strips:
        each.hung = each.failing = False
    strips[0].bench.run(3)
    if any(each.driver.shown.limited for each in strips):
        assert total_ma() >= 0.95 * 800
    assert not any(each.chain.violations for each in strips)


SHOWS = {
    "steady": lambda step, index: (200 + step, 200 - step, 100),
    "rising": lambda step, index: (100 + 7 * step, 100, 100 + step),
    "falling": lambda step, index: (250 - 7 * step, 100, 100 + step),
    "moving": lambda step, index: (40 + (step + index) % 8 * 30, 50, 50 + step),
    "swapping": lambda step, index: WHITE if (step + index) % 2 else BLACK,
    "one moves": lambda step, index: (255, 255 * (step % 2), 0) if index == 0 else (200, 0, 0),
}


def crowd(count, **options):
    bench, budget = Bench(), CurrentBudget(count * 100)
    strips = [bench.add(make_strip("APA102", 10, **options), budget) for _ in range(count)]
    return watch(bench, count * 100), strips


@pytest.mark.parametrize("show", SHOWS)
@pytest.mark.parametrize("gap_s", [None, 0.0005], ids=["in a burst", "spread out"])
def test_each_strip_is_written_once_a_frame_at_the_common_scale(show, gap_s):
    total_ma, strips = crowd(16)
    for step in range(12):
        colours = [SHOWS[show](step, index) for index in range(16)]
        for index, each in enumerate(strips):
            each.writes.clear()
            each.turns = 0
            if step == 0 or colours[index] != SHOWS[show](step - 1, index):
                each.post(filled(10, colours[index]), then=gap_s)
        strips[0].bench.run(0.014)
        assert step == 0 or max(len(each.writes) for each in strips) <= 1
        assert max(each.turns for each in strips) <= 4
        assert total_ma() >= 0.95 * 1600
        wanted = np.sum(colours, axis=1) * 10 / 255
        scale = (1600 - 160) / (wanted.sum() * 20)
        assert [each.chain.light.sum() for each in strips] == pytest.approx(
            wanted * scale, rel=0.05
        )


def test_a_frame_that_takes_long_to_reach_hundreds_of_strips_is_still_written_once():
    total_ma, strips = crowd(256)
    bench = strips[0].bench
    bench.after_each_write = lambda: None
    for step in range(2):
        for index, each in enumerate(strips):
            each.writes.clear()
            each.post(filled(10, SHOWS["rising"](step * 9, index)), then=None)
            if index % 64 == 63:
                bench.run(0.004 * (index + 1) / 64)
        bench.run(0.05)
    assert {len(each.writes) for each in strips} == {1}
    assert 0.95 * 25_600 <= total_ma() <= 25_600


def test_a_supply_within_its_limit_holds_no_frame_back():
    _, (first, *_) = crowd(4)
    first.post(filled(10, RED), then=0)
    assert first.times() == [0]
    assert (first.chain.colours() == RED).all()


def test_dithering_strips_on_a_supply_keep_their_rate():
    total_ma, strips = crowd(4, dither=True, max_fps=100)
    for each in strips:
        each.post(filled(10, (40_000, 30_000, 20_000), np.uint16), then=None)
    strips[0].bench.run(1)
    assert all(100 <= each.turns <= 110 for each in strips)
    assert total_ma() >= 0.95 * 400


def test_a_strip_goes_on_showing_frames_while_it_waits_for_a_neighbour():
    _, (left, right) = crowd(2)
    left.post(filled(10, WHITE), then=None)
    right.post(filled(10, RED))
    left.hung = True
    right.post(filled(10, WHITE), then=0.04)
    assert right.chain.colours().all()
    right.post(filled(10, (0, 255, 255)), then=0.01)
    assert not right.chain.colours()[:, 0].any()


@pytest.mark.parametrize(("held", "posted"), [(WHITE, BLACK), (BLACK, WHITE)])
def test_the_others_share_evenly_what_a_stuck_strip_leaves(held, posted):
    total_ma, (stuck, left, right) = crowd(3)
    stuck.post(filled(10, held))
    stuck.driver.plan(stuck.bench.now + 1)  # a resend, whose write never returns
    stuck.bench.now += 1
    stuck.hung = True
    stuck.post(filled(10, posted))
    left.post(filled(10, WHITE))
    right.post(filled(10, WHITE), then=2)
    assert left.drawn_ma() == right.drawn_ma()
    assert total_ma() >= 0.95 * 300
    stuck.hung = False
    stuck.bench.run(0.1)
    assert stuck.drawn_ma() == (left.drawn_ma() if posted == WHITE else 10)
    assert total_ma() >= 0.95 * 300


class Line:
    def __init__(self, bench):
        self.bench, self.changes = bench, []

    def drive(self, high):
        self.changes.append((self.bench.now, high))


def switched(*parts, budget=None, **relay):
    bench = Bench()
    line = Line(bench)
    switch = RelaySwitch(Relay(gpio=17, **relay), line, clock=lambda: bench.now)
    return line, *(
        bench.add(make_strip(part, 2, sleep_after_s=5), budget, switch) for part in parts
    )


@pytest.mark.parametrize("active_low", [False, True])
def test_the_relay_opens_once_every_strip_is_idle(active_low):
    line, left, right = switched(CLOCKED, SINGLE_WIRE, active_low=active_low)
    left.post(filled(2, BLACK), then=0)
    right.post(filled(2, RED), then=10)
    right.post(filled(2, BLACK), then=100)
    assert line.changes == [(0, not active_low), (pytest.approx(15), active_low)]
    assert max(left.times() + right.times()) < 15


def test_data_waits_for_the_supply_to_settle_and_is_then_the_newest():
    line, cove = switched(CLOCKED, settle="500ms")
    cove.post(filled(2, BLACK), then=10)
    cove.writes.clear()
    cove.post(filled(2, WHITE), then=0.3)
    cove.post(filled(2, RED), then=0.3)
    assert line.changes[-1] == (10, True)
    assert cove.times()[0] == 10.5
    assert cove.words() == ["e0000000 e0000000", "ff0000ff ff0000ff"]


def test_an_idle_strip_is_put_back_to_sleep_when_its_neighbour_brings_the_power_back():
    _, left, right = switched(CLOCKED, CLOCKED, budget=CurrentBudget(50))
    left.post(filled(2, BLACK), then=0)
    right.post(filled(2, BLACK), then=10)
    left.writes.clear()
    left.chain.asleep[:] = right.chain.asleep[:] = False  # as after a power cut
    total_ma = watch(left.bench, 50)
    right.post(filled(2, WHITE), then=10)
    assert left.words() == ["e0000000 e0000000", "a0000000 a0000000"]
    assert total_ma() >= 47.5
