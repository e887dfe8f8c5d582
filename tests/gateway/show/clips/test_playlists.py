from pathlib import Path

import pytest

from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from mappings.model.commands import Play, RecallScene, SetLook, Stop
from tests.support.bench import plan_of, strip
from tests.support.clips import counting, shop

AMBER, BLUE, BLACK = (255, 128, 0), (0, 0, 255), (0, 0, 0)
SCENES = {
    "amber": {"segments": {"a": {"color": "#ff8000"}, "b": {"color": "#ff8000"}}},
    "closed": {"segments": {"a": {"on": False}, "b": {"on": False}}},
}
EVENING = [{"play": "winter", "for": "2.5s"}, {"play": "blue"}, {"scene": "amber", "for": 2}]
STORED = Path(__file__).parents[3] / "compatibility/playing-1/playing.json"


@pytest.fixture
def evening(clip_bench, tmp_path):
    def make(steps=EVENING, loop=True):
        clips = {
            "winter": {"file": counting(tmp_path / "winter.fseq"), "loop": True},
            "blue": {"file": counting(tmp_path / "blue.fseq", 20, blue=200)},
            "lost": {"file": str(tmp_path / "lost.fseq")},
        }
        playlists = {"evening": {"steps": steps, "loop": loop}}
        bench = clip_bench(shop(scenes=SCENES, clips=clips, playlists=playlists))
        bench.history()
        bench.command(Play(name="evening"))
        return bench

    return make


def test_steps_follow_each_other_with_no_gap_and_go_round(evening):
    bench = evening()
    bench.wait(3.5)
    playing = bench.desk.playing
    assert (playing.kind, playing.step, playing.scene) == ("playlist", 3, "amber")
    assert (playing.position(bench.clock.now), bench.desk.scene) == (pytest.approx(0.5), "amber")
    bench.wait(1.51)
    shown = [first for first, _ in bench.history()]
    clips = [*((n % 40, 0, 0) for n in range(100)), *((n, 0, 200) for n in range(20))]
    assert shown[:120] == clips
    assert (set(shown[120:-1]), shown[-1]) == ({AMBER}, BLACK)
    assert bench.desk.playing.step == 1


def test_the_next_clip_is_read_before_its_step(evening):
    bench = evening()
    bench.wait(2.4)
    bench.disk.is_stalled = True
    bench.wait(0.11)
    assert bench.shown()[0] == (0, 0, 200)


def test_a_step_fades_from_one_moving_clip_to_the_next(evening):
    bench = evening([{"play": "winter", "for": 0.5}, {"play": "blue", "fade": 0.5}])
    bench.wait(0.76)
    assert bench.shown()[0] == pytest.approx((20, 0, 102), abs=3)


def test_a_playlist_that_does_not_loop_ends_in_its_last_scene(evening):
    bench = evening(["blue", {"scene": "amber", "fade": 1}], loop=False)
    bench.wait(1)
    assert bench.desk.playing is None
    assert bench.shown()[0] == pytest.approx((137, 64, 100), abs=3)
    bench.wait(0.6)
    assert bench.shown() == [AMBER] * 2


def test_a_clip_that_does_not_loop_plays_once_in_a_longer_step(evening):
    bench = evening([{"play": "blue", "for": 2}, "winter"])
    bench.wait(1.9)
    assert (bench.shown(), bench.desk.playing.step) == ([BLACK] * 2, 1)


def test_a_segment_that_is_switched_off_stays_out_and_a_scene_ends_it_all(evening):
    bench = evening()
    bench.command(SetLook(segment="b", on=False))
    bench.wait(4)
    assert (bench.shown(), bench.desk.scene) == ([AMBER, BLACK], None)
    bench.wait(1.26)
    assert bench.shown() == [(10, 0, 0), BLACK]
    bench.command(RecallScene(scene="closed"))
    bench.wait(10)
    assert (bench.shown(), bench.desk.playing) == ([BLACK] * 2, None)


def test_a_step_whose_file_is_bad_is_skipped(evening):
    bench = evening([{"play": "lost", "for": "20min"}, "blue"])
    bench.wait(0.76)
    assert bench.shown()[0] == (10, 0, 200)


def test_a_late_start_has_the_scenes_that_it_missed(evening):
    bench = evening([{"scene": "amber", "for": 1}, {"play": "blue", "for": 1}])
    bench.command(RecallScene(scene="closed"))
    bench.command(Play(name="evening", began_at=bench.wall_time - 365 * 86_400 - 1.26))
    assert bench.shown()[0] == (10, 0, 200)
    bench.wait(0.5)
    assert bench.shown() == [AMBER] * 2


def test_the_stored_resume_point_resumes_where_the_playlist_would_be(evening):
    bench = evening()
    saved = SavedPlaying.model_validate_json(STORED.read_bytes())
    bench.clock_error_s = saved.playing.began_at + 502.51 - bench.wall_time
    bench.wait(0.25)
    bench.desk.transport.restore(saved, bench.clock.now)
    bench.command()
    assert bench.shown() == [(10, 0, 200), BLACK]
    assert bench.desk.transport.saved() == saved


def test_each_node_takes_its_own_channels_and_ends_with_the_whole_venue():
    strips = {name: strip(3, node=name) for name in "ab"}
    segments = {name: {"strip": name} for name in "ab"}
    plan = plan_of({"strips": strips, "segments": segments, "clips": {"x": "x.fseq"}})
    desk = Desk(plan.for_node("b"), SavedState(), 0)
    desk.apply([Play(name="x"), SetLook(segment="b", on=False)], 0)
    assert desk.transport.busy[0].clip_run.layout.places["b"].first == 9
    desk.apply([SetLook(segment="a", on=False)], 0)
    assert desk.playing is None


TWO_SCENES = [{"scene": "amber", "for": 100}, {"scene": "closed", "for": 100}]


@pytest.mark.parametrize(("down_s", "shown"), [(5, BLUE), (100, BLACK), (200, AMBER), (-50, AMBER)])
def test_a_restart_recalls_only_the_scenes_that_the_saved_looks_have_not_had(
    evening, down_s, shown
):
    bench = evening(TWO_SCENES)
    bench.wait(1)
    bench.command(SetLook(segment="a", color="#0000ff"))
    saved, saved_at = bench.desk.transport.saved(), bench.wall_time
    bench.command(Stop())
    bench.clock_error_s = down_s
    bench.command(Play(name="blue"), Stop())  # the transport notices the new time
    bench.desk.transport.restore(saved, bench.clock.now, saved_at)
    bench.wait(0.2)
    assert bench.shown()[0] == shown


@pytest.mark.parametrize(
    ("jump_s", "shown"), [(0.01, BLUE), (-5, BLUE), (100, BLACK), (-50, BLACK)]
)
def test_a_corrected_clock_repeats_no_scene_unless_it_leads_to_another_step(evening, jump_s, shown):
    bench = evening(TWO_SCENES)
    bench.command(Play(name="evening", began_at=bench.wall_time - 210))
    bench.command(SetLook(segment="a", color="#0000ff"))
    bench.clock_error_s = jump_s
    bench.wait(0.2)
    assert bench.shown()[0] == shown
