"""A frame is whole for each sender by itself, and too many frames cost no time."""

import pytest

from gateway.live.clusters import clusters_of
from mappings.model.commands import SetBlackout
from tests.gateway.render.streams import BLACK, one_pixel_a_universe, reds, send, started
from tests.support.bench import strip


def interleave(bench, senders):
    """Each sends one second of frames at its own rate, with 4 ms between its universes."""
    events = sorted(
        (frame / fps + 0.004 * at, index, universe, frame + 1)
        for index, (fps, universes, _) in enumerate(senders)
        for frame in range(fps)
        for at, universe in enumerate(universes)
    )
    began_at = bench.clock.now
    for when, index, universe, level in events:
        bench.wait(began_at + when - bench.clock.now)
        senders[index][2](universe, level)


@pytest.mark.parametrize("protocols", ["sacn sacn", "sacn artnet", "artnet artnet"])
def test_two_paced_senders_on_one_strip_never_tear_each_other(protocols):
    first, second = protocols.split()
    segments = {
        "a": {"strip": "s", "count": 4, first: {"universe": 1, "universe_size": 3}},
        "b": {"strip": "s", "offset": 4, second: {"universe": 5, "universe_size": 3}},
    }
    bench = started({"strips": {"s": strip(8)}, "segments": segments})

    def sender(protocol, number):
        who = {"source": f"desk {number}"} if protocol == "sacn" else {"port": number}
        return lambda universe, level: getattr(bench, protocol)(universe, [level] * 3, **who)

    interleave(bench, [(44, range(1, 5), sender(first, 1)), (30, range(5, 9), sender(second, 2))])
    frames = reds(bench)[6:]
    assert all(len(set(frame[:4])) == len(set(frame[4:])) == 1 for frame in frames)
    assert {frame[0] for frame in frames} >= set(range(5, 45))
    assert {frame[4] for frame in frames} >= set(range(5, 31))


@pytest.mark.parametrize("pushed", [{3, 7}, set(range(8))])
def test_two_ddp_programs_on_one_machine_do_not_tear_each_other(pushed):
    bench = started({"strips": {"s": strip(8)}, "segments": {"a": {"strip": "s", "ddp": {}}}})

    def sender(port):
        return lambda at, level: bench.ddp([level] * 3, port, offset=3 * at, push=at in pushed)

    senders = [(44, range(4), sender(1)), (30, range(4, 8), sender(2))]
    interleave(bench, senders)
    for _ in range(3):  # past the time-out of the sender that they were first taken for
        bench.wait(0.02)
        bench.history()
        interleave(bench, senders)
        frames = reds(bench)
        assert all(len(set(frame[:4])) == len(set(frame[4:])) == 1 for frame in frames)
        assert {frame[0] for frame in frames} == set(range(1, 45))
    assert len(list(bench.scheduler.receivers.sources())) == 2


def test_a_ddp_program_with_a_socket_for_each_packet_is_one_sender():
    bench = started({"strips": {"s": strip(2)}, "segments": {"a": {"strip": "s", "ddp": {}}}})
    for level in range(1, 30):
        for at in (0, 1):
            bench.ddp([level] * 3, 2 * level + at, offset=3 * at, push=at == 1)
        bench.wait()
    assert reds(bench)[-28:] == [[level] * 2 for level in range(2, 30)]


@pytest.mark.parametrize("begun", [1, 2, 3])
def test_a_frame_stays_whole_though_a_reload_widens_its_cluster_meanwhile(begun):
    mapping = one_pixel_a_universe(4)
    bench = started(mapping)
    for level in (1, 2):
        send(bench, level, range(1, 5), then=0.02)
    send(bench, 3, range(1, begun + 1))
    mapping["strips"]["t"] = strip(2)
    mapping["segments"]["b"] = {"strip": "t", "sacn": {"universe": 4, "universe_size": 3}}
    bench.reload(mapping)
    bench.wait(0.001)
    send(bench, 3, range(begun + 1, 5))
    assert all(len(set(frame)) == 1 for frame in reds(bench))
    assert bench.shown() == [(3, 3, 3)] * 4


def test_two_paced_senders_are_merged_only_frame_by_frame():
    bench = started(one_pixel_a_universe(4))

    def sender(name, colour):
        return lambda at, level: bench.sacn(at, [level * part for part in colour], source=name)

    senders = [(44, range(1, 5), sender("a", (1, 0, 0))), (30, range(1, 5), sender("b", (0, 1, 0)))]
    interleave(bench, senders)
    frames = bench.history()[6:]
    assert all(len(set(frame)) == 1 for frame in frames)
    assert frames[-1][0] == (44, 30, 0)


def test_a_program_with_a_source_for_each_universe_is_one_sender():
    bench = started(one_pixel_a_universe(3))
    for level in (1, 2, 3):
        for universe in (1, 2, 3):
            send(bench, level, [universe], then=0.003, source=f"source {universe}")
        bench.wait(0.014)
    assert reds(bench) == [[level] * 3 for level in (1, 2, 3)]


def test_of_a_backlog_only_the_newest_whole_frame_is_shown():
    bench = started(one_pixel_a_universe(3))
    send(bench, 1, [1, 2, 3])
    bench.keeps_up = False
    for level in range(2, 50):
        send(bench, level, [1, 2, 3])
    bench.keeps_up = True
    send(bench, 50, [1])
    assert reds(bench) == [[1] * 3, [49] * 3]


def test_a_backlog_that_begins_in_the_middle_of_a_frame_ends_whole():
    bench = started(one_pixel_a_universe(4))
    send(bench, 1, [1, 2, 3, 4])
    bench.keeps_up = False
    for level, universes in enumerate([(3, 4), (1, 2, 3, 4), (1, 2, 3, 4), (1,)], 2):
        for universe in universes:
            bench.sacn(universe, [level] * 3)
    bench.keeps_up = True
    bench.sacn(2, [5] * 3)
    assert reds(bench)[-1] == [4] * 4


@pytest.mark.parametrize("order", [(1, 2, 3, 4), (4, 3, 2, 1), (2, 4, 1, 3)])
@pytest.mark.parametrize("missed", range(4))
@pytest.mark.parametrize(("gap_s", "pause_s"), [(0.004, 0.0107), (0, 0.01)])
def test_a_sender_in_any_order_is_soon_in_step_though_first_heard_in_mid_frame(
    order, missed, gap_s, pause_s
):
    bench = started(one_pixel_a_universe(4))
    for level in range(1, 13):
        for universe in order[missed if level == 1 else 0 :]:
            send(bench, level, [universe], then=pause_s if universe == order[-1] else gap_s)
    assert reds(bench)[-6:] == [[level] * 4 for level in range(7, 13)]


@pytest.mark.parametrize("order", [(2, 1), (2, 3, 1), (3, 4, 1, 2)])
def test_a_backlog_is_parted_where_the_sender_used_to_pause(order):
    bench = started(one_pixel_a_universe(len(order)))
    for level in range(1, 20):
        send(bench, level, order, then=0.02 if level < 5 else 0)
    assert reds(bench) == [[level] * len(order) for level in range(1, 20)]


def test_a_backlog_in_changing_order_is_not_taken_for_halves():
    bench = started(one_pixel_a_universe(4))
    for level, order in enumerate([(1, 2, 3, 4), (3, 1, 4, 2), (4, 2, 1, 3), (2, 4, 3, 1)], 1):
        send(bench, level, order)
    assert reds(bench) == [[level] * 4 for level in range(1, 5)]


def test_a_flood_that_never_ends_still_shows_frames_and_obeys_a_blackout_at_once():
    bench = started(one_pixel_a_universe(1))
    bench.keeps_up = False
    for level in range(1, 201):
        send(bench, level, [1], then=0.001)
    assert 3 <= len(frames := reds(bench)) <= 7
    assert frames[-1][0] > 140
    bench.command(SetBlackout(on=True))
    assert bench.shown() == [BLACK]


def test_a_last_frame_is_held_though_its_stream_ends_in_the_same_batch():
    bench = started(one_pixel_a_universe(1, on_loss="hold"))
    bench.keeps_up = False
    bench.sacn(1, [7] * 3)
    bench.terminate(1)
    bench.wait(1)
    assert (bench.shown(), bench.owner().kind) == ([(7, 7, 7)], "hold")


def test_strips_that_share_a_universe_are_one_cluster():
    clusters = clusters_of([[1, 2], [9], [4, 5], [2, 4], []], {})
    assert set(clusters.values()) == {frozenset({1, 2, 4, 5}), frozenset({9})}
    assert clusters_of([[1, 2, 4, 5], [9]], clusters) is clusters
