"""Sleep, wake, pacing and retries."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gateway.output.bench import Bench
from tests.hardware.strips import (
    BLACK,
    BLUE,
    CLOCKED,
    RED,
    SINGLE_WIRE,
    ddp,
    filled,
    frame,
    make_strip,
)


def benched(part=CLOCKED, pixels=2, **options):
    return Bench().add(make_strip(part, pixels, **options))


def test_a_strip_starts_with_a_wake_and_its_millisecond():
    cove = benched()
    cove.post(frame(RED, BLUE))
    assert cove.words() == ["e0000000 e0000000", "ff0000ff ffff0000"]
    assert 0.001 <= cove.times()[1] - cove.encoder.wire_s < 0.0012


def test_the_wake_is_timed_from_the_wire_when_a_write_returns_early():
    cove = benched(pixels=1000)
    cove.driver.show(filled(1000, RED))
    cove.driver.sent(cove.driver.plan(0), started=0, finished=0)
    assert cove.driver.not_before >= 1000 * 32 / 8e6 + 0.001


@pytest.mark.parametrize("part", ["APA102", "SK9822"])
def test_a_part_without_the_command_is_never_sent_sleep_or_wake(part):
    cove = benched(part)
    cove.post(frame(BLACK, RED), then=100)
    cove.post(frame(BLACK, BLACK), then=100)
    assert set(cove.words()) == {"ff000000 ff0000ff", "ff000000 ff000000"}


def test_a_pixel_sleeps_on_time_while_its_neighbour_works():
    cove = benched(sleep_after_s=2.5)
    cove.post(frame(BLACK, RED), then=4)
    first = cove.words().index("a0000000 ff0000ff")
    assert cove.times()[first] == pytest.approx(2.5)
    assert set(cove.words()[first:]) == {"a0000000 ff0000ff"}


def test_only_the_pixels_that_light_up_are_woken():
    cove = benched(pixels=3, sleep_after_s=1)
    cove.post(frame(BLACK, BLACK, RED), then=1.5)
    cove.writes.clear()
    cove.post(frame(BLUE, BLACK, RED))
    assert cove.words() == ["e0000000 a0000000 ff0000ff", "ffff0000 a0000000 ff0000ff"]


def test_a_flash_restarts_the_wait():
    cove = benched(pixels=1, sleep_after_s=10)
    cove.post(frame(BLACK), then=9)
    cove.post(frame(RED))
    cove.post(frame(BLACK), then=9.9)
    assert not cove.chain.asleep.any()
    cove.bench.run(0.2)
    assert cove.chain.asleep.all()


@pytest.mark.parametrize("part", [CLOCKED, SINGLE_WIRE])
def test_an_idle_strip_is_silent_even_while_black_streams_in(part):
    cove = benched(part)
    cove.post(frame(BLACK, BLACK), then=30.1)
    writes, turns = len(cove.writes), cove.turns
    cove.bench.run(3600)
    assert cove.turns == turns
    for dark in range(100):
        cove.post(filled(2, (dark, 0, 0), np.uint16), then=0.5)  # all round to black
    assert len(cove.writes) == writes
    assert cove.driver.silent


@pytest.mark.parametrize("options", [{"sleep_after_s": None}, {"output": ddp()}])
def test_black_is_resent_for_ever_if_sleep_is_off_or_the_controller_is_remote(options):
    cove = benched(**options)
    cove.post(frame(BLACK, BLACK), then=100.5)
    assert cove.times()[-1] == pytest.approx(100, abs=0.01)
    assert not any(b"\xa0" in data for _, data in cove.writes)


@pytest.mark.parametrize("max_fps", [1, 120])
def test_a_tm1814_never_waits_450_ms_for_a_frame_even_when_black(max_fps):
    cove = benched("TM1814", max_fps=max_fps)
    cove.post(filled(2, (0, 0, 0, 0)), then=40)
    assert np.diff([*cove.times(), 40]).max() < 0.45
    assert not cove.chain.complaints


def test_an_unchanged_frame_is_written_once_a_second():
    cove = benched(SINGLE_WIRE)
    for _ in range(35):
        cove.post(frame(RED, BLUE), then=0.1)
    assert cove.times() == pytest.approx([0, 1, 2, 3])


def test_a_fast_sender_is_held_to_max_fps_and_its_last_frame_is_shown():
    cove = benched("APA102", 1, max_fps=50)
    for count in range(1000):
        cove.post(frame((count % 256, count // 256, 1)), then=0.001)
    cove.bench.run(0.02)
    assert len(cove.writes) in (52, 53)  # one makes up for the pause before it began
    assert np.diff(cove.times()[10:]) == pytest.approx(1 / 50)
    assert cove.chain.colours().tolist() == [[231, 3, 1]]


def test_a_jittery_sender_at_max_fps_is_never_delayed():
    cove = benched("APA102", 1, max_fps=44)
    arrivals = np.arange(200) / 44 + np.random.default_rng(1).uniform(0, 0.004, 200)
    for count, at in enumerate(arrivals):
        cove.bench.run(at - cove.bench.now)
        cove.post(frame((count, 0, 1)), then=0)
    assert cove.times() == pytest.approx(arrivals)


@pytest.mark.parametrize("late_s", [0.008, 0.015, 0.021, 0.06, 0.5])
def test_a_sender_at_max_fps_is_on_time_again_soon_after_a_stall(late_s):
    cove = benched("APA102", 1, max_fps=44)
    arrivals = np.arange(60) / 44
    arrivals[20:] = np.maximum(arrivals[20:], arrivals[20] + late_s)
    for count, at in enumerate(arrivals):
        cove.bench.run(at - cove.bench.now)
        cove.post(frame((count, 0, 1)), then=0)
    assert cove.times()[-10:] == pytest.approx(arrivals[-10:])
    assert np.diff(cove.times()).min() >= 0.749 / 44


@pytest.mark.parametrize("after_s", [0.001, 0.01])
def test_a_sender_at_max_fps_that_begins_just_after_a_resend_is_soon_on_time(after_s):
    cove = benched("APA102", 1, max_fps=44)
    cove.post(frame(RED), then=0)
    arrivals = 1 + after_s + np.arange(20) / 44
    for count, at in enumerate(arrivals):
        cove.bench.run(at - cove.bench.now)
        cove.post(frame((count, 0, 1)), then=0)
    assert cove.times()[-15:] == pytest.approx(arrivals[-15:])


def test_a_chase_faster_than_the_wake_is_still_seen():
    cove = benched(pixels=50, sleep_after_s=0, max_fps=10_000)
    seen = []
    cove.bench.after_each_write = lambda: seen.append(cove.chain.light.any())
    for step in range(200):
        cove.post(np.roll(frame(RED, *[BLACK] * 49), step, axis=0), then=0.0005)
    assert sum(seen) >= len(seen) // 2 - 1
    assert not cove.chain.violations


def test_ws2801_gets_its_pause_however_fast_frames_come():
    cove = benched("WS2801", 1, max_fps=10_000)
    for count in range(100):
        cove.post(frame((count, 0, 1)), then=0.0001)
    assert len(cove.writes) > 10
    assert not cove.chain.violations


def test_dithering_ticks_at_max_fps_and_stops_on_a_whole_step():
    cove = benched("APA102", 16, dither=True, max_fps=100)
    cove.post(filled(16, (400, 0, 0), np.uint16), then=1)
    assert len(cove.writes) in (101, 102)
    cove.post(filled(16, (514, 0, 0), np.uint16))
    turns = cove.turns
    cove.bench.run(0.9)
    assert cove.turns == turns


def test_a_failing_bus_is_retried_ever_more_slowly_then_woken_and_sent_the_newest_frame():
    cove = benched(pixels=1)
    cove.post(frame(RED))
    cove.writes.clear()
    cove.failing = True
    cove.post(frame((1, 1, 1)), then=8)
    assert np.diff(cove.times()) == pytest.approx([0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 2, 2])
    cove.writes.clear()
    cove.failing = False
    cove.post(frame(BLUE), then=2)
    assert cove.words() == ["e0000000", "ffff0000"]


PIXEL = st.sampled_from([BLACK, BLACK, RED, (0, 0, 1), (0xA0, 0, 0)])
HISTORY = st.lists(
    st.tuples(
        st.lists(PIXEL, min_size=4, max_size=4), st.sampled_from([0, 0.0007, 0.03, 0.6, 2.3])
    ),
    min_size=1,
    max_size=20,
)


@pytest.mark.parametrize("part", [CLOCKED, "4516-TYPE102", SINGLE_WIRE])
@settings(max_examples=60, deadline=None, derandomize=True)
@given(history=HISTORY, sleep_after_s=st.sampled_from([0, 0.01, 1.0]), hd=st.booleans())
def test_after_any_history_the_chips_show_what_was_asked(part, history, sleep_after_s, hd):
    cove = benched(part, 4, sleep_after_s=sleep_after_s, hd=hd and part == CLOCKED)
    bench, slack_s = cove.bench, 0.025  # two frames at max_fps, and a wake
    surely_lit_at, maybe_lit_at = np.zeros(4), np.zeros(4)
    for pixels, wait_s in history:
        wanted = frame(*pixels)
        lit = wanted.any(axis=1)
        cove.post(wanted, then=wait_s)
        maybe_lit_at[lit] = bench.now
        if wait_s < slack_s:
            continue
        surely_lit_at[lit] = bench.now
        assert np.array_equal(cove.chain.colours(), wanted)
        assert not cove.chain.asleep[lit | (bench.now - surely_lit_at < sleep_after_s)].any()
        if cove.strip.part.can_sleep:
            assert cove.chain.asleep[bench.now - maybe_lit_at > sleep_after_s + slack_s].all()
    assert not cove.chain.complaints
