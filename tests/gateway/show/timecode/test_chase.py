"""The timecode's clock under drift, jitter and dropouts, with the time moved by hand."""

import random
from itertools import pairwise

import pytest

from gateway.show.timecode.clock import TimecodeClock
from gateway.show.timecode.readings import Reading, Source
from mappings.model.timecode import FrameRate, TimecodeInput, parse_label

MAIN, BACKUP = Source("artnet", "192.0.2.1"), Source("midi", "/dev/snd/midiC1D0")
FRAME_S = 1 / 25


def stream(from_s, at, seconds, *, rate=FrameRate.EBU, source=MAIN, speed=1.0, every=1):
    """A sender that is at `from_s` at the time `at`. At speed 0 it repeats that time."""
    frames = range(0, round(seconds * rate.fps), every)
    return [
        Reading(
            source,
            from_s + n / rate.fps * (speed > 0 or speed),
            rate,
            at + n / rate.fps / (abs(speed) or 1),
        )
        for n in frames
    ]


def over_a_bad_network(readings, seed, jitter_s=0.03, loss=0.2):
    """It also sends some twice, and reorders those whose delays differ enough."""
    dice = random.Random(seed)
    copies = (
        each for each in readings for _ in range((dice.random() > loss) + (dice.random() < 0.03))
    )
    return [each._replace(at=each.at + dice.uniform(0, jitter_s)) for each in copies]


class Chase:
    """Plays readings to a clock, and notes its position every 20 ms."""

    def __init__(self, readings, until, **settings):
        self.clock, self.track, self.states = TimecodeClock(), {}, []
        clock, waiting = self.clock, sorted(readings, key=lambda each: -each.at)
        clock.configure(TimecodeInput(**settings), 0)
        clock.changed.connect(lambda now: self.states.append(clock.state(now)))
        for now in (step / 50 for step in range(round(until * 50) + 1)):
            while waiting and waiting[-1].at <= now:
                clock.receive(waiting.pop())
            if now >= clock.due_at:
                clock.tick(now)
            self.track[now] = clock.position(now)

    def between(self, start, end=1e9):
        return {now: each for now, each in self.track.items() if start <= now <= end}

    def worst_error(self, truth, start, end=1e9):
        return max(abs(each - truth(now)) for now, each in self.between(start, end).items())

    def is_smooth(self, start, end=1e9):
        steps = pairwise(self.between(start, end).values())
        return all(0.0179 < later - earlier < 0.0221 for earlier, later in steps)


def test_it_locks_with_the_second_frame():
    chase = Chase(stream(3600, 1, 2), 3)
    assert chase.track[1.02] is None
    assert chase.worst_error(lambda now: 3599 + now, 1.06) < 1e-6
    assert (chase.states, chase.clock.source) == (["locked"], MAIN)


@pytest.mark.parametrize("rate", FrameRate)
@pytest.mark.parametrize("speed", [0.999, 1.001])
def test_a_long_show_neither_drifts_nor_stutters_on_a_bad_network(rate, speed):
    """The sender's clock is off by 0.1 %, which is 0.6 s in these ten minutes."""
    sent = stream(3600, 0, 601, rate=rate, speed=speed)
    chase = Chase(over_a_bad_network(sent, rate.value), 600)
    assert chase.worst_error(lambda now: 3600 + now * speed, 0.5) < 1 / rate.fps
    assert chase.is_smooth(0.5)
    assert chase.clock.jumps == 1


@pytest.mark.parametrize("seed", range(10))
def test_jitter_of_several_frames_never_makes_it_step(seed):
    chase = Chase(over_a_bad_network(stream(10, 0, 31), seed, jitter_s=0.15, loss=0.4), 30)
    assert chase.is_smooth(1)
    assert chase.worst_error(lambda now: 10 + now, 1) < 0.15


@pytest.mark.parametrize("stall_s", [0.3, 1.5])
def test_readings_that_a_stall_has_bunched_up_move_nothing(stall_s):
    sent = stream(10, 0, 8)
    ends_at = 3 + stall_s
    late = [e._replace(at=ends_at + e.at / 1000) if 3 < e.at < ends_at else e for e in sent]
    chase = Chase(late, 7)
    assert chase.is_smooth(1)
    assert chase.worst_error(lambda now: 10 + now, 1) < FRAME_S


@pytest.mark.parametrize("every", [1, 2])
@pytest.mark.parametrize("by_s", [-600, -0.4, 0.4, 600])
def test_a_jump_is_followed_within_half_a_second(by_s, every):
    sent = stream(1000, 0, 3, every=every) + stream(1003 + by_s, 3, 3, every=every)
    chase = Chase(over_a_bad_network(sent, 3, jitter_s=0.02, loss=0.1), 6)
    assert chase.worst_error(lambda now: 1000 + by_s + now, 3.5) < FRAME_S
    assert chase.clock.jumps == 2


@pytest.mark.parametrize("every", [1, 2])
@pytest.mark.parametrize("jitter_s", [0, 0.015])
@pytest.mark.parametrize("frames", [-6, -5, -3, -2, -1, 1, 2, 3, 5, 6])
def test_a_small_jump_is_slewed_away_within_half_a_second(frames, jitter_s, every):
    by_s = frames * FRAME_S
    sent = stream(10, 0, 3.04, every=every) + stream(13.04 + by_s, 3.04, 2, every=every)
    chase = Chase(over_a_bad_network(sent, frames, jitter_s, loss=0), 5)
    assert all(earlier < later for earlier, later in pairwise(chase.between(1).values()))
    assert chase.worst_error(lambda now: 10 + by_s + now, 3.54) < FRAME_S
    assert chase.clock.jumps == 1


@pytest.mark.parametrize("speed", [1, 0])
@pytest.mark.parametrize("at", [1.01, 2.99])
@pytest.mark.parametrize("by_s", [-500, -0.2, 0.2, 500])
def test_one_wild_reading_moves_nothing_even_as_the_last(by_s, at, speed):
    sent = stream(1000, 0, 3, speed=speed)
    wild = Reading(MAIN, 1000 + at * speed + by_s, FrameRate.SMPTE, at)
    calm, disturbed = Chase(sent, 4.9), Chase([*sent, wild], 4.9)
    assert disturbed.worst_error(calm.track.get, 0.5) < 1e-6
    assert disturbed.clock.rate is FrameRate.EBU


def test_a_wild_first_reading_is_never_shown():
    chase = Chase([Reading(MAIN, 9000, FrameRate.EBU, 0), *stream(10, 0.04, 1)], 1)
    assert max(each or 0 for each in chase.track.values()) < 11


def test_it_freewheels_through_a_dropout_and_holds_after_a_longer_one():
    chase = Chase(stream(10, 0, 2) + stream(13.4, 3.4, 1.64), 10)
    assert chase.is_smooth(1, 7)
    assert chase.worst_error(lambda _: 17, 7.02) < 1e-6
    assert chase.states == ["locked", "freewheeling", "locked", "freewheeling", "holding"]


def test_after_holding_it_locks_again_where_the_sender_is():
    chase = Chase(stream(10, 0, 1) + stream(11, 5, 1), 6, freewheel=0.5)
    assert chase.track[4] == pytest.approx(11.46)
    assert chase.worst_error(lambda now: 6 + now, 5.1) < 1e-6


@pytest.mark.parametrize("every", [1, 2, 12])
def test_a_parked_sender_holds_its_time_until_it_runs_on(every):
    sent = stream(10, 0, 2) + stream(12, 2, 4, speed=0, every=every) + stream(12, 6, 2)
    chase = Chase(sent, 8)
    assert set(chase.between(2.2 + every * 0.08, 6).values()) == {12}
    assert chase.worst_error(lambda now: 6 + now, 6.12) < FRAME_S


def test_a_sender_that_repeats_each_frame_is_not_parked():
    sent = [Reading(MAIN, n * 25 // 100 / 25, FrameRate.EBU, n / 100) for n in range(500)]
    chase = Chase(sent, 5)
    assert chase.is_smooth(0.2)
    assert chase.worst_error(lambda now: now, 0.2) < FRAME_S


def test_a_reading_a_second_is_enough_to_run_on():
    chase = Chase(stream(10, 0, 10, every=25), 9)
    assert chase.worst_error(lambda now: 10 + now, 1) < 1e-6
    assert chase.states == ["holding", "locked"]


def test_lone_readings_locate_and_hold():
    chase = Chase([Reading(MAIN, s, FrameRate.EBU, at) for at, s in enumerate([50, 90, 20, 30])], 5)
    assert [chase.track[at] for at in (0.3, 1.3, 2.3, 3.3, 5)] == [50, 90, 20, 30, 30]


def test_a_lone_reading_locates_even_after_one_that_was_sent_twice():
    chase = Chase([Reading(MAIN, s, FrameRate.EBU, at) for at, s in enumerate([50, 50, 90])], 4)
    assert chase.track[4] == 90


@pytest.mark.parametrize("speed", [0, 1])
def test_a_sender_that_stops_and_says_a_few_times_where_it_stands_locates(speed):
    chase = Chase(stream(10, 0, 1, speed=speed) + stream(500, 1, 0.12, speed=0), 4)
    assert set(chase.between(1.4).values()) == {500}


def test_a_full_frame_locates_a_running_clock_unless_the_time_runs_on():
    full = [Reading(MAIN, 500, FrameRate.EBU, at, only_locates=True) for at in (1.01, 2.01)]
    chase = Chase([*stream(10, 0, 2, every=2), *full], 6)
    assert chase.is_smooth(0.2, 2)
    assert set(chase.between(2.3).values()) == {500}


def test_a_sender_that_runs_backwards_is_followed_in_steps():
    chase = Chase(stream(10, 0, 2) + stream(12, 2, 4, speed=-1), 6)
    assert chase.worst_error(lambda now: 14 - now, 2.5) < 0.25


@pytest.mark.parametrize("speed", [0, 1])
def test_a_second_source_elsewhere_does_not_disturb_the_first(speed):
    chase = Chase(stream(10, 0, 5) + stream(900, 1.01, 4, source=BACKUP, speed=speed), 5)
    assert chase.worst_error(lambda now: 10 + now, 0.1) < 1e-6


def test_a_backup_at_the_same_time_takes_over_without_a_step():
    chase = Chase(stream(10, 0, 2) + stream(11, 1.03, 7, source=BACKUP), 8)
    assert chase.is_smooth(0.1)
    assert (chase.clock.source, chase.clock.jumps) == (BACKUP, 1)


def test_a_running_source_takes_over_from_a_parked_one_which_never_takes_it_back():
    chase = Chase(stream(0, 0, 9, speed=0) + stream(50, 2.01, 2, source=BACKUP), 9)
    assert chase.track[1] == 0
    assert chase.worst_error(lambda now: 47.99 + now, 2.1, 4) < 1e-6
    assert chase.track[9] == pytest.approx(53.96)


def test_a_labels_place_depends_on_the_rate_that_arrives():
    """01:00:00;00 is frame 107,892, which begins 3.6 ms before the hour."""
    clock = Chase(stream(107_892 * 1.001 / 30, 0, 1, rate=FrameRate.DROP_FRAME), 1).clock
    assert clock.since(parse_label("01:00:00:00"), 1) == pytest.approx(1, abs=1e-6)


def test_new_settings_keep_the_lock_and_a_new_offset_is_a_jump():
    clock = Chase(stream(10, 0, 1), 1).clock
    clock.configure(TimecodeInput(freewheel=5), 1)
    assert (clock.state(1), clock.jumps) == ("locked", 1)
    clock.configure(TimecodeInput(offset="-1min"), 1)
    assert (clock.position(1), clock.jumps) == (pytest.approx(-49), 2)
