"""Clips that follow timecode, at 25 frames a second."""

import random

import pytest

from gateway.show.catch_up import PastCommand, catch_up
from gateway.show.errors import CommandError
from gateway.show.timecode.readings import Reading, Source
from mappings.model.commands import Pause, Play, RecallScene, Seek, Stop
from mappings.model.timecode import FrameRate
from tests.gateway.show.timecode.test_cues import Rehearsal
from tests.support.clips import counting, shop

HOUR, BLACK, GREEN = 3600, (0, 0, 0), (0, 255, 0)


@pytest.fixture
def venue(tmp_path):
    """The finale lasts six seconds, and the encore follows at once."""
    clips = {
        "finale": {"file": counting(tmp_path / "1.fseq", 240, blue=1), "timecode": "01:00:00:00"},
        "encore": {"file": counting(tmp_path / "2.fseq", 40, blue=2), "timecode": "01:00:06:00"},
    }
    scenes = {"green": {"segments": {"b": {"color": "#00ff00"}}}}
    return shop(clips=clips, scenes=scenes, inputs={"timecode": {"artnet": True}})


@pytest.fixture
def bench(clip_bench, venue):
    return clip_bench(venue)


def send(bench, from_s, seconds, speed=1, late=lambda: 0, is_lost=lambda: False):
    """Returns at the time of the frame after the last."""
    began_at, count = bench.clock.now, round(seconds * 25)
    for frame in range(count):
        bench.wait(max(began_at + frame / 25 / speed + late() - bench.clock.now, 0))
        if not is_lost():
            source, now = Source("osc", "desk"), bench.clock.now
            bench.desk.timecode.receive(Reading(source, from_s + frame / 25, FrameRate.EBU, now))
    bench.wait(max(began_at + count / 25 / speed - bench.clock.now, 0))


def silence(bench, seconds):
    for _ in range(round(seconds * 10)):
        bench.wait(0.1)
        bench.desk.timecode.tick(bench.clock.now)
    bench.wait(0.01)


def frame(bench):
    return bench.shown()[0][0]


def test_clips_play_every_frame_while_the_timecode_is_inside_them(bench):
    send(bench, HOUR - 1, 0.8)
    assert bench.desk.playing is None
    bench.history()
    send(bench, HOUR - 0.2, 8)
    finale, encore = [(n, 0, 1) for n in range(240)], [(n, 0, 2) for n in range(40)]
    assert [first for first, _ in bench.history()] == [*finale, *encore, BLACK]


@pytest.mark.parametrize("speed", [0.99, 1.01])
def test_jitter_drift_and_loss_never_step_back_and_tell_no_client(bench, speed):
    chance, changes = random.Random(1), []
    send(bench, HOUR, 0.4)
    bench.history()
    bench.desk.changed.connect(changes.append)
    send(bench, HOUR + 0.4, 5, speed, lambda: chance.random() * 0.03, lambda: chance.random() < 0.2)
    shown = [first[0] for first, _ in bench.history()]
    assert shown == list(range(shown[0], shown[-1] + 1))
    assert (shown[-1], changes) == (pytest.approx(5.4 * 40, abs=2), [])


@pytest.mark.parametrize("to_s", [0.2, 5])
def test_a_jump_is_followed_within_half_a_second(bench, to_s):
    send(bench, HOUR + 2, 1)
    send(bench, HOUR + to_s, 0.4)
    assert frame(bench) == pytest.approx((to_s + 0.4) * 40, abs=1.6)


def test_a_jump_out_of_a_clip_ends_it(bench):
    send(bench, HOUR + 2, 1)
    send(bench, 10, 0.4)
    assert (bench.desk.playing, bench.shown()[0]) == (None, BLACK)


def test_the_picture_holds_after_freewheel_and_goes_on_with_the_timecode(bench):
    send(bench, HOUR, 1)
    silence(bench, 30)
    assert (frame(bench), bench.desk.playing.paused) == (pytest.approx(119, abs=2), True)
    send(bench, HOUR + 1, 0.4)
    assert (frame(bench), bench.desk.playing.paused) == (pytest.approx(56, abs=1), False)


def test_a_stop_lasts_until_a_play_or_a_jump(bench):
    send(bench, HOUR, 1)
    bench.command(Stop())
    send(bench, HOUR + 1, 1)
    assert bench.desk.playing is None
    bench.command(Play(name="finale"))
    assert (bench.desk.playing.timecode, frame(bench)) == (True, 80)
    bench.command(Stop())
    send(bench, HOUR, 1)
    assert frame(bench) == pytest.approx(40, abs=1)


def test_without_timecode_it_can_be_played_by_hand_until_the_timecode_comes(bench):
    bench.command(Play(name="finale"), Seek(position=5), Pause())
    assert (bench.desk.playing.timecode, frame(bench)) == (False, 200)
    send(bench, HOUR, 1)
    assert (bench.desk.playing.timecode, frame(bench)) == (True, pytest.approx(40, abs=1))


@pytest.mark.parametrize("command", [Pause(), Seek(position=1)])
def test_it_cannot_be_paused_or_moved(bench, command):
    send(bench, HOUR, 1)
    with pytest.raises(CommandError, match='"finale" follows timecode'):
        bench.command(command)


@pytest.mark.parametrize(("cued_s", "is_taken"), [(-5, False), (0, False), (1, True)])
def test_a_scene_that_is_made_up_for_counts_if_it_came_within_the_clip(bench, cued_s, is_taken):
    send(bench, HOUR + 2, 1)
    catch_up(bench.desk, [PastCommand(RecallScene(scene="green"), 3 - cued_s)], bench.clock.now)
    send(bench, HOUR + 3, 0.2)
    assert (bench.shown()[1] == GREEN, frame(bench)) == (is_taken, pytest.approx(128, abs=1))


def test_a_cues_scene_has_its_segment_only_after_its_time_however_the_timecode_jumps(
    venue, monkeypatch
):
    cues = [{"at": at, "scene": "green"} for at in ("00:59:00:00", "01:00:00:00", "01:00:03:00")]
    show = Rehearsal(venue | {"cues": cues}, monkeypatch)
    with show.follower.running():
        show.run(HOUR - 1, HOUR + 1)
        assert show.shown()[1] != GREEN
        show.run(HOUR + 1, HOUR + 3.2)
        assert show.shown()[1] == GREEN
        for to_s in 1, 4, 0.2, 5, 3.2, 2:
            show.jump(HOUR + to_s)
            assert (show.shown()[1] == GREEN) == (to_s > 3)
            assert frame(show) == pytest.approx((to_s + 0.52) * 40, abs=1.6)


def test_it_is_not_saved(bench):
    send(bench, HOUR, 1)
    assert bench.desk.transport.saved().resume_points == []


def test_a_reload_moves_it_or_ends_it(bench, venue):
    send(bench, HOUR + 2, 1)
    venue["clips"]["finale"]["timecode"] = "01:00:02:00"
    bench.reload(venue)
    send(bench, HOUR + 3, 0.2)
    assert frame(bench) == pytest.approx(48, abs=1)
    del venue["clips"]["finale"]["timecode"]
    bench.reload(venue)
    bench.wait(0.2)
    assert bench.desk.playing is None
