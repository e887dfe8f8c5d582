"""E1.31's rules for sources, and ETC's for merging them."""

import pytest

from gateway.live.sacn import universe as sacn_universe
from tests.support.packets import PREVIEW
from tests.support.receivers import plan_for


@pytest.fixture
def bench(bench_for):
    return bench_for("sacn")


def test_the_highest_priority_wins_and_the_highest_level_among_equals(bench):
    bench.sacn([255, 255, 255], source="low", priority=99)
    bench.sacn([10, 0, 30], source="one")
    bench.sacn([5, 20, 0], source="other")
    assert bench.shown() == [10, 20, 30]
    assert bench.claims[1].priority == 100


def test_priority_0_counts_as_1(bench):
    bench.sacn([10, 0], source="zero", priority=0)
    bench.sacn([0, 20], source="one", priority=1)
    assert bench.shown() == [10, 20]


def test_a_short_packet_leaves_the_later_slots_to_others_or_dark(bench):
    bench.sacn([1, 2, 3, 4], source="main", priority=150)
    bench.sacn([7, 7, 7], source="backup")
    bench.sacn([1], source="main", priority=150)
    assert bench.shown() == [1, 7, 7]


@pytest.mark.parametrize("priorities", [None, [100] * 512])
def test_a_source_that_wins_every_slot_is_not_merged(bench, monkeypatch, priorities):
    if priorities:
        bench.sacn_priorities(priorities)
    bench.sacn([1, 1])
    bench.sacn([9, 9], source="backup", priority=50)
    monkeypatch.delattr(sacn_universe, "merge")
    bench.sacn([2, 2])
    bench.sacn([8, 8], source="backup", priority=50)
    assert bench.shown() == [2, 2]


def test_a_backup_s_packets_cause_no_frames(bench):
    for level in (5, 6, 7):
        bench.sacn([level])
        bench.sacn([level + 1], source="backup", priority=50)
    assert bench.frames == [{1: [5]}, {1: [6]}, {1: [7]}]


@pytest.mark.parametrize(
    ("previous", "sequence", "accepted"),
    [(50, 51, 1), (50, 50, 0), (50, 31, 0), (50, 30, 1), (255, 0, 1), (1, 255, 0), (5, 200, 1)],
)
def test_a_packet_up_to_19_behind_is_dropped(bench, previous, sequence, accepted):
    bench.sacn([1], sequence=previous)
    bench.sacn([2], sequence=sequence)
    assert bench.shown() == [1 + accepted]
    assert bench.dropped["out_of_order"] == 1 - accepted


def test_sequence_numbers_are_kept_for_each_source_and_universe(bench):
    bench.sacn([1], sequence=50)
    bench.sacn([2], universe=2, sequence=45)
    bench.sacn([0, 3], source="other", sequence=45)
    assert (bench.shown(1), bench.shown(2)) == ([1, 3], [2])


@pytest.mark.parametrize("fields", [{"options": PREVIEW}, {"start_code": 0x17}])
def test_preview_data_and_other_start_codes_are_no_light_and_no_sign_of_life(bench, fields):
    bench.sacn([9], **fields)
    assert not list(bench.receivers.sources())
    bench.sacn([1])
    bench.wait(2.6, lambda: bench.sacn([9], **fields))
    assert bench.frames == [{1: [1]}]
    assert bench.shown() is None
    assert bench.dropped["not_levels"] == 27


# Per-address priority


def test_per_address_priorities_share_a_universe_slot_by_slot(bench):
    bench.sacn([50, 50, 50, 50, 50], source="house")
    bench.sacn_priorities([101, 100, 99, 0], priority=200)
    bench.sacn([1, 60, 70, 80, 90], priority=200)
    assert bench.shown() == [1, 60, 50, 50, 50]


def test_a_slot_that_nobody_sources_is_dark_and_unclaimed(bench):
    bench.sacn_priorities([0, 0, 0, 120])
    bench.sacn([9, 9, 9, 9])
    assert bench.shown() == [0, 0, 0, 9]
    assert bench.receiver.claim(1, slice(0, 3)) is None
    assert bench.receiver.claim(1, slice(3, 6)).priority == 120


def test_the_packet_priority_returns_when_per_address_priorities_stop(bench):
    bench.sacn_priorities([0, 100])
    bench.wait(2.4, lambda: bench.sacn([1, 2]))
    assert bench.shown() == [0, 2]
    bench.wait(0.2, lambda: bench.sacn([1, 2]))
    assert bench.shown() == [1, 2]


def test_a_source_gains_no_slots_as_it_falls_silent(bench):
    bench.sacn_priorities([0, 100])
    bench.wait(0.8, lambda: bench.sacn([1, 2]))
    bench.wait(3)
    assert all(frame == {1: [0, 2]} for frame in bench.frames)


def test_per_address_priorities_alone_keep_nothing_alive(bench):
    bench.sacn([1])
    bench.wait(2.6, lambda: bench.sacn_priorities([100]))
    assert bench.shown() is None


def test_priority_wait_ends_with_the_priorities_or_with_its_time(bench_for):
    bench = bench_for("sacn", priority_wait="1.5s")
    bench.sacn([1, 2], universe=2)
    bench.sacn_priorities([0, 100], universe=2)
    assert bench.frames == [{2: [0, 2]}]
    bench.wait(1.4, lambda: bench.sacn([1, 2]))
    assert bench.shown() is None
    bench.wait(0.3, lambda: bench.sacn([1, 2]))
    assert bench.shown() == [1, 2]


def test_sampling_shows_no_source_before_it_has_met_them_all(bench_for):
    bench = bench_for("sacn", sampling="1.5s")
    bench.sacn([9], source="backup", priority=50)
    bench.wait(1.4, lambda: bench.sacn([1], source="main"))
    assert bench.frames == []
    bench.now += 0.15  # past its end, and before the next tick
    bench.sacn_priorities([50], source="backup")
    assert bench.frames == [{1: [1]}]


# Loss


def test_a_source_is_lost_after_2_5_s(bench):
    bench.sacn([1])
    bench.wait(2.4)
    assert bench.shown() == [1]
    bench.wait(0.2)
    assert bench.shown() is None


def test_a_terminated_stream_ends_at_once_and_its_last_slots_are_not_shown(bench):
    bench.sacn([1])
    for _ in range(3):
        bench.sacn_terminate()
        assert bench.shown() is None
    assert bench.frames == [{1: [1]}]
    bench.sacn([1], sequence=0)
    assert bench.frames == [{1: [1]}] * 2


@pytest.mark.parametrize(("terminates", "delay_s"), [(True, 0.2), (False, 2.7)])
def test_the_backup_takes_over_from_the_main_console(bench, terminates, delay_s):
    bench.sacn([1], source="main", priority=150)
    bench.sacn([9], source="backup")
    if terminates:
        bench.sacn_terminate(source="main")
    bench.wait(delay_s, lambda: bench.sacn([9], source="backup"))
    assert bench.shown() == [9]
    assert (bench.claims[1].source, bench.claims[1].priority) == ("backup", 100)


@pytest.mark.parametrize("terminates", [True, False])
def test_the_backup_does_not_flash_up_when_both_vanish(bench, terminates):
    bench.sacn([1], source="main", priority=150)
    bench.wait(0.9, lambda: bench.sacn([9], source="backup"))
    if terminates:
        bench.sacn_terminate(source="main")
        bench.sacn([9], source="backup")
        bench.sacn_terminate(source="backup")
    bench.wait(3)
    assert bench.frames == [{1: [1]}]
    assert bench.shown() is None


def test_the_second_of_three_does_not_flash_up_when_it_leaves_just_after_the_first(bench):
    for level, (source, priority) in enumerate({"main": 150, "backup": 120, "house": 1}.items(), 1):
        bench.sacn([level], source=source, priority=priority)
    bench.sacn_terminate(source="main")
    bench.now += 0.05
    bench.sacn_terminate(source="backup")
    bench.now -= 0.04
    bench.wait(0.3, lambda: bench.sacn([3], source="house", priority=1))
    assert [2] not in [frame[1] for frame in bench.frames]
    assert bench.shown() == [3]


# Limits and reloads


def test_a_source_past_the_cap_waits_for_a_free_place(bench_for):
    bench = bench_for("sacn", max_sources=2)
    for level, source in enumerate("abc", 1):
        bench.sacn([level], source=source)
    assert (bench.shown(), bench.dropped["over_limit"]) == ([2], 1)
    bench.wait(2.8, lambda: [bench.sacn([1], source="a"), bench.sacn([3], source="c")])
    assert bench.shown() == [3]


def test_floods_of_sources_and_universes_are_bounded_and_the_show_goes_on(bench):
    bench.sacn([1], priority=200)
    for n in range(3, 3000):
        bench.sacn([9], source=f"flood {n}")
        bench.sacn([9], universe=n)
    assert len(list(bench.receivers.sources())) == 8
    assert len(bench.receiver.unpatched.sources) == 1024
    bench.wait(10.1, lambda: bench.sacn([2], priority=200))
    assert [source.name for _, _, source in bench.receivers.sources()] == ["desk"]
    assert not bench.receiver.unpatched.sources
    assert bench.shown() == [2]


def test_sources_carry_over_a_reload(bench, tmp_path):
    bench.sacn([1], priority=150)
    bench.configure(plan_for(tmp_path, "sacn", universes=(1, 7)))
    bench.sacn([9], source="backup")
    assert bench.shown() == [1]
    assert bench.receiver.subscriptions() == {1, 7}


def test_a_source_s_rate_is_measured(bench):
    bench.wait(2, lambda: [bench.sacn([1]) for _ in range(4)])
    assert [source.rate for _, _, source in bench.receivers.sources()] == [pytest.approx(40)]
