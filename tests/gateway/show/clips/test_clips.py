import numpy as np
import pytest

from gateway.show.clips.playing import ResumePoint, SavedPlaying
from gateway.show.errors import CommandError
from mappings.model.commands import Play, RecallScene, SetLook, SetMaster, Stop
from tests.support.bench import strip
from tests.support.clips import counting, shop
from tests.support.fseq import version_2

DARK = [(0, 0, 0)] * 2
PLAY = Play(name="winter")


def frame(number, blue=0):
    return [(number, 0, blue), (number, 1, blue)]


@pytest.fixture
def winter(clip_bench, tmp_path):
    def make(frames=40, more=(), **clip):
        clips = {"winter": {"file": counting(tmp_path / "winter.fseq", frames)} | clip}
        return clip_bench(shop(clips=clips, **dict(more)))

    return make


def test_a_clip_shows_each_frame_at_its_time_and_then_the_look(winter):
    bench = winter()
    bench.command(SetLook(segment="a", color="#0000ff"))
    bench.wait()
    bench.history()
    began_at = bench.clock.now
    bench.command(PLAY)
    assert (bench.owner().kind, bench.desk.playing.seconds) == ("clip", 1)
    bench.wait(2)
    assert bench.history() == [*map(frame, range(40)), [(0, 0, 255), (0, 0, 0)]]
    times = np.subtract(bench.writers["s"].times[-41:], began_at)
    assert times == pytest.approx(np.arange(41) * 0.025, abs=1e-5)
    assert (bench.owner().kind, bench.desk.playing) == ("look", None)


def test_a_loop_has_no_gap(winter):
    bench = winter(frames=7, loop=True)
    bench.history()
    bench.command(PLAY)
    bench.wait(2.49)
    assert bench.history() == [frame(n % 7) for n in range(100)]
    assert np.diff(bench.writers["s"].times[-100:]) == pytest.approx(0.025, abs=1e-5)
    assert bench.desk.playing.position(bench.clock.now) == pytest.approx(0.04, abs=1e-5)


def test_an_hours_clip_ends_at_the_hour_though_the_loop_was_busy(clip_bench, tmp_path):
    file = counting(tmp_path / "hour.fseq", 14_400, step_ms=250, per_block=500)
    bench = clip_bench(shop(clips={"winter": {"file": file}}))
    bench.command(PLAY)
    for _ in range(61):
        bench.clock.turn(busy_s=59)
    bench.wait(0.99)
    assert bench.shown() == frame(14_399 % 256)
    bench.wait(0.011)
    assert bench.shown() == DARK


def test_a_console_takes_over_at_once_and_the_clip_keeps_its_time(winter):
    bench = winter(frames=200, fade=0.1)
    bench.command(PLAY)
    bench.wait(0.51)
    bench.sacn(1, [9, 9, 9])
    bench.sacn(1, [9, 9, 9])
    assert bench.shown() == [(9, 9, 9), (20, 1, 0)]
    bench.wait(1)
    assert bench.shown() == [(9, 9, 9), (60, 1, 0)]
    bench.terminate(1)
    bench.wait(0.25)
    assert (bench.shown(), bench.owner().kind) == (frame(70), "clip")


def test_a_clip_fades_in_and_keeps_moving_while_it_fades_out(winter):
    bench = winter(frames=250, fade=1)
    bench.command(SetLook(segment="a", color="#0000ff"))
    bench.wait()
    bench.command(PLAY)
    bench.wait(0.51)
    assert bench.shown()[0] == pytest.approx((10, 0, 126), abs=3)
    bench.wait(0.5)
    bench.command(Stop(fade=4))
    bench.wait(2)
    assert bench.shown()[0] == pytest.approx((60, 0, 128), abs=2)
    bench.wait(2.1)
    assert bench.shown() == [(0, 0, 255), (0, 0, 0)]


def test_a_scene_or_a_switch_ends_it_there_and_a_colour_does_not(winter):
    scenes = {"red": {"segments": {"a": {"color": "#ff0000"}}}}
    bench = winter(loop=True, more={"scenes": scenes})
    bench.command(PLAY, SetLook(segment="b", color="#00ff00"))
    bench.command(RecallScene(scene="red"))
    bench.wait(0.26)
    assert bench.shown() == [(255, 0, 0), (10, 1, 0)]
    bench.command(SetLook(segment="b", on=False))
    assert (bench.shown(), bench.desk.playing) == ([(255, 0, 0), (0, 0, 0)], None)
    bench.command(PLAY)
    assert bench.shown() == frame(0)


def test_the_look_under_a_clip_does_not_show_through_a_scenes_fade(winter):
    scenes = {"closed": {"fade": 1, "segments": {"a": {"on": False}, "b": {"on": False}}}}
    bench = winter(loop=True, more={"scenes": scenes})
    bench.command(SetLook(segment="a", color="#0000ff"), PLAY)
    bench.history()
    bench.command(RecallScene(scene="closed"))
    bench.wait(1.1)
    history = bench.history()
    assert len(history) > 30
    assert {blue for shown in history for _, _, blue in shown} == {0}


def test_a_clip_is_live_data_to_gamma_and_the_master(clip_bench, tmp_path):
    (file := tmp_path / "c.fseq").write_bytes(version_2([bytes([128, 255, 0] * 2)] * 40))
    bench = clip_bench(shop(strips={"s": strip(2, gamma=2)}, clips={"winter": str(file)}))
    bench.command(PLAY, SetMaster(level=0.5))
    assert bench.shown() == [(32, 128, 0)] * 2


def test_channels_follow_the_listed_segments_as_a_sender_sees_them(clip_bench, tmp_path):
    (file := tmp_path / "c.fseq").write_bytes(version_2([bytes(range(1, 21))], ranges=[(100, 20)]))
    segments = {
        "a": {"strip": "s", "count": 4, "group": 2, "reverse": True},
        "b": {"strip": "s", "offset": 4, "count": 1},
        "c": {"strip": "w", "sacn": {"universe": 1, "mode": "drgbw"}},
    }
    clip = {"file": str(file), "segments": ["c", "both", "a"], "channel": 103}
    strips = {"s": strip(5), "w": strip(1, part="SK6812-RGBW")}
    zones = {"both": ["c", "a"]}
    bench = clip_bench(
        {"strips": strips, "segments": segments, "zones": zones, "clips": {"x": clip}}
    )
    bench.command(Play(name="x"))
    assert bench.shown("w") == [(3, 4, 5, 6)]
    assert bench.shown() == [(10, 11, 12)] * 2 + [(7, 8, 9)] * 2 + [(0, 0, 0)]


def test_a_slow_disk_delays_the_picture_but_not_the_time(winter):
    bench = winter(frames=200)
    bench.command(SetLook(segment="a", color="#0000ff"))
    bench.disk.is_stalled = True
    bench.command(PLAY)
    bench.wait(1)
    assert (bench.shown()[0], bench.owner().kind) == ((0, 0, 255), "look")
    bench.disk.catch_up()
    bench.wait(0.06)
    assert bench.shown() == frame(42)


def test_a_reload_does_not_interrupt_it_and_a_new_layout_applies(winter, tmp_path):
    bench = winter(frames=200)
    clip = {"file": str(tmp_path / "winter.fseq")}
    bench.history()
    bench.command(PLAY)
    bench.wait(0.51)
    bench.reload(shop(clips={"winter": clip}, strips={"s": strip(2, look_gamma=2)}))
    bench.wait(0.5)
    assert list(dict.fromkeys(map(tuple, bench.history()))) == [tuple(frame(n)) for n in range(41)]
    bench.reload(shop(clips={"winter": clip | {"segments": "b"}}, strips={"s": strip(3)}))
    bench.wait(0.25)
    assert bench.shown() == [(0, 0, 0), *frame(50)]
    bench.reload(shop())
    bench.wait()
    assert (bench.shown(), bench.desk.playing) == (DARK, None)


def test_a_bad_file_is_refused_until_it_is_replaced_and_the_show_goes_on(
    clip_bench, tmp_path, caplog
):
    (bad := tmp_path / "bad.fseq").write_bytes(version_2([b"abcdef"] * 40)[:-5])
    bench = clip_bench(shop(clips={"winter": counting(tmp_path / "w", 200), "bad": str(bad)}))
    assert "bad.fseq is cut short" in caplog.text
    bench.command(PLAY)
    with pytest.raises(CommandError, match=r'clip "bad" cannot be played.*cut short.*again'):
        bench.command(Stop(), Play(name="bad"))
    with pytest.raises(CommandError, match='Did you mean "winter"'):
        bench.command(Play(name="wintre"))
    assert "cut short" in bench.scheduler.clip_player.open_clips.fault
    counting(bad, blue=5)
    bench.wait(2.51)
    assert (bench.shown(), bench.scheduler.clip_player.open_clips.fault) == (frame(100), None)
    bench.command(Play(name="bad"))
    assert bench.shown() == frame(0, blue=5)


@pytest.mark.parametrize("harm", ["cut", "deleted"])
def test_a_file_that_fails_later_ends_the_clip_with_a_fault(winter, tmp_path, caplog, harm):
    bench, file = winter(frames=200, loop=True), tmp_path / "winter.fseq"
    if harm == "deleted":
        file.unlink()
    bench.command(PLAY)
    if harm == "cut":
        file.write_bytes(file.read_bytes()[:900])
    bench.wait(5)
    assert (bench.shown(), bench.desk.playing) == (DARK, None)
    assert 'clip "winter" cannot be played' in bench.scheduler.clip_player.open_clips.fault
    assert caplog.text.count("cannot be played") == 1


@pytest.mark.parametrize("meanwhile", [[], [Stop()], [SetLook(segment=s, on=False) for s in "ab"]])
def test_a_file_that_is_copied_over_plays_on_once_it_is_whole(winter, tmp_path, meanwhile):
    bench, file = winter(frames=200, loop=True), tmp_path / "winter.fseq"
    bench.command(PLAY)
    file.write_bytes(b"")
    bench.wait(3)
    assert bench.shown() == DARK
    bench.command(*meanwhile)
    counting(file, 100, blue=5)
    bench.wait(3.01)
    assert bench.shown() == (DARK if meanwhile else frame(40, blue=5))


def test_a_reload_takes_up_a_file_that_was_replaced(winter, tmp_path):
    bench, file = winter(loop=True), tmp_path / "winter.fseq"
    bench.command(PLAY)
    counting(new := tmp_path / "new.fseq", 100, blue=5)
    new.replace(file)
    bench.reload(shop(clips={"winter": {"file": str(file), "loop": True}}))
    bench.wait(1.51)
    assert bench.shown() == frame(60, blue=5)


def test_a_start_under_a_clock_that_is_years_behind_spoils_no_later_resume(winter):
    bench = winter(loop=True)
    began_at, bench.clock_error_s = bench.wall_time - 100, -1e9
    bench.command(PLAY, Stop())  # so that it notices the clock
    saved = SavedPlaying(playing=ResumePoint(name="winter", began_at=began_at))
    bench.desk.transport.restore(saved, bench.clock.now)
    bench.wait(1)
    bench.clock_error_s = 0
    bench.wait(1)
    assert bench.wall_time - bench.desk.transport.saved().playing.began_at == pytest.approx(2)


@pytest.mark.parametrize("late_s", [-0.3, 0, 0.4, 86_400])
def test_gateways_that_are_given_one_start_are_in_step(winter, late_s):
    bench = winter(loop=True)
    began_at = bench.wall_time - late_s
    bench.command(Play(name="winter", began_at=began_at))
    bench.wait((began_at - bench.wall_time) % 1 + 1.51)
    assert bench.shown() == frame(20)


@pytest.mark.parametrize(("is_timed", "number"), [(True, 70), (False, 50)])
def test_only_a_clip_with_a_start_follows_a_corrected_clock(winter, is_timed, number):
    bench = winter(frames=200, loop=True)
    bench.command(Play(name="winter", began_at=bench.wall_time if is_timed else None))
    bench.wait(1.01)
    bench.clock_error_s = 3600.5
    bench.wait(0.25)
    assert bench.shown() == frame(number)
    assert bench.wall_time - bench.desk.playing.began_at == pytest.approx(1.26 + 3600.5 * is_timed)


def test_other_nodes_are_told_when_it_began(winter):
    bench, changes = winter(), []
    bench.desk.changed.connect(changes.append)
    bench.command(PLAY)
    assert changes[0].show_wide == [Play(name="winter", began_at=bench.wall_time)]
    bench.wait(3)
    assert [change.playing for change in changes] == [True, True]
