"""Art-Net's rules for merging, loss and ArtSync."""

import pytest

from tests.support.receivers import HERE, THERE, plan_for


@pytest.fixture
def bench(bench_for):
    return bench_for("artnet")


def begin_sync(bench, universe=1, sender=HERE):
    bench.artnet([1], universe, sender=sender)
    bench.artnet_sync(sender)
    bench.frames.clear()


def test_the_slots_past_a_short_packet_are_dark(bench):
    bench.artnet([1, 2, 3, 4])
    bench.artnet([5])
    assert bench.shown() == [5]


@pytest.mark.parametrize(
    ("previous", "sequence", "accepted"),
    [(9, 10, 1), (9, 8, 0), (255, 1, 1), (1, 255, 0), (9, 0, 1), (0, 250, 1), (9, 9, 1)],
)
def test_a_late_packet_is_dropped_unless_a_sequence_number_is_zero(
    bench, previous, sequence, accepted
):
    bench.artnet([1], sequence=previous)
    bench.artnet([2], sequence=sequence)
    assert bench.shown() == [1 + accepted]


def test_sequence_numbers_are_kept_for_each_source_and_universe(bench):
    bench.artnet([1], sequence=9)
    bench.artnet([2], universe=2, sequence=5)
    bench.artnet([0, 3], sender=THERE, sequence=5)
    assert (bench.shown(1), bench.shown(2)) == ([1, 3], [2])


@pytest.mark.parametrize("second", [{"sender": THERE}, {"physical": 1}])
@pytest.mark.parametrize(("merge", "shown"), [("htp", [10, 20, 30]), ("ltp", [5, 20])])
def test_two_sources_merge_and_a_third_is_ignored(bench_for, second, merge, shown):
    bench = bench_for("artnet", merge=merge)
    bench.artnet([10, 0, 30])
    bench.artnet([5, 20], **second)
    bench.artnet([255, 255], sender="10.0.0.3")
    assert (bench.shown(), bench.dropped["over_limit"]) == (shown, 1)
    port = bench.receiver.output_ports()[1]
    assert (port.receiving, port.merging, port.ltp) == (True, True, merge == "ltp")


def test_a_source_is_lost_after_10_s(bench):
    bench.artnet([1])
    bench.wait(9.9)
    assert bench.shown() == [1]
    bench.wait(0.2)
    assert bench.shown() is None
    assert not bench.receiver.output_ports()[1].receiving


def test_the_source_that_remains_takes_over(bench):
    bench.artnet([9])
    bench.wait(10.1, lambda: bench.artnet([1], sender=THERE))
    assert (bench.shown(), bench.claims[1].source) == ([1], THERE)


def test_neither_source_shows_alone_when_both_vanish(bench):
    bench.artnet([9, 0])
    bench.wait(3.9, lambda: bench.artnet([0, 9], sender=THERE))
    bench.wait(11)
    assert {tuple(frame[1]) for frame in bench.frames[1:]} == {(9, 9)}
    assert bench.shown() is None


def test_after_the_first_artsync_levels_wait_and_show_together(bench):
    begin_sync(bench)
    bench.artnet([2], universe=1)
    bench.artnet([3], universe=2)
    assert bench.frames == []
    bench.artnet_sync()
    assert bench.frames == [{1: [2], 2: [3]}]


def test_levels_run_freely_again_4_s_after_the_last_artsync(bench):
    begin_sync(bench)
    bench.wait(3.9, lambda: bench.artnet([2]))
    assert bench.frames == []
    bench.wait(0.2)
    bench.artnet([3])
    assert bench.frames == [{1: [2]}, {1: [3]}]


def test_an_artsync_from_another_address_neither_holds_nor_releases(bench):
    bench.artnet([1])
    bench.artnet_sync(THERE)
    bench.artnet([2])
    assert bench.shown() == [2]
    begin_sync(bench)
    bench.artnet([3])
    bench.artnet_sync(THERE)
    assert bench.frames == []


def test_artsync_is_ignored_while_merging(bench):
    begin_sync(bench)
    bench.artnet([2])
    bench.artnet([0, 5], sender=THERE)
    bench.artnet([3])
    bench.artnet_sync()
    assert bench.frames == [{1: [2, 5]}, {1: [3, 5]}]


def test_two_controllers_each_keep_their_own_sync(bench):
    begin_sync(bench, 1, HERE)
    begin_sync(bench, 2, THERE)
    bench.artnet([2], 1, sender=HERE)
    bench.artnet([3], 2, sender=THERE)
    bench.artnet_sync(THERE)
    assert bench.frames == [{2: [3]}]
    bench.artnet_sync(HERE)
    assert bench.frames == [{2: [3]}, {1: [2]}]


def test_a_reload_keeps_the_sources_and_forgets_what_it_unpatches(bench, tmp_path):
    begin_sync(bench)
    bench.artnet([2], universe=1)
    bench.artnet([3], universe=2)
    plan = plan_for(tmp_path, "artnet", universes=[1], priority=7)
    bench.configure(plan)
    bench.artnet_sync()
    assert bench.frames == [{1: [2]}]
    assert [(n, source.priority) for n, source in bench.receiver.sources()] == [(1, 7)]
    assert bench.receiver.claim(2, slice(0, 3)) is None


def test_floods_of_sources_and_universes_are_bounded(bench):
    for n in range(3, 3000):
        sender = f"10.1.{n >> 8}.{n & 255}"
        bench.artnet([9], sender=sender)
        bench.artnet_sync(sender)
        bench.artnet([9], universe=n)
    assert len(list(bench.receivers.sources())) == len(bench.receiver._synchronizers) == 2
    assert len(bench.receiver.unpatched.sources) == 1024
