"""A scene's lines with their own `fade` and `delay`, and the master in a scene."""

import time

import pytest

from gateway.show.catch_up import PastCommand, catch_up
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from mappings.model.commands import Play, RecallScene, SetLook, SetMaster, SetPixels, ShowOverlay
from tests.support.bench import plan_of, strip
from tests.support.restarts import Restartable

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
SCENES = {
    "cue": {"segments": {"a": {"color": RED}, "b": {"color": BLUE, "delay": 10, "size": 0.1}}},
    "slow": {"segments": {"b": {"color": BLUE, "size": 0.2, "delay": "2s", "fade": "8s"}}},
    "green": {"segments": {"b": {"color": "lime"}}},
    "steps": {
        "segments": {
            "b": {"color": BLUE, "delay": 4, "size": 0.3},
            "all": {"color": RED, "delay": 2},
        }
    },
    "bell": {"overlays": {"b": {"color": RED, "delay": 2, "for": 3}}},
    "visit": {"segments": {"b": {"color": BLUE, "size": 0.4, "delay": 2, "for": 3}}},
    "clean": {"master": 1, "fade": 4, "segments": {"a": {"color": "lime", "fade": 0}}},
    "night": {"master": 0.2},
}
STAGE = {
    "strips": {"s": strip(2, max_fps=50)},
    "segments": {n: {"strip": "s", "offset": i, "count": 1} for i, n in enumerate("ab")},
    "zones": {"all": ["a", "b"]},
    "scenes": SCENES,
    "playlists": {
        "list": {"steps": [{"scene": "cue", "duration": 20}, {"scene": "night", "duration": 20}]}
    },
}


class Stage(Restartable):
    mapping = STAGE

    def restart(self, off_s):
        self.path.write_bytes(self.saver.state().as_json())
        self.start(time.time() + off_s)

    def recall(self, scene, **timing):
        self.give(RecallScene(scene=scene, **timing))

    def after(self, seconds):
        self.bench.wait(seconds)
        return self.bench.shown()


@pytest.fixture
def stage(tmp_path, monkeypatch):
    return Stage(tmp_path / "looks.json", monkeypatch)


def test_a_line_waits_for_its_delay_and_the_scene_is_current_throughout(stage):
    stage.recall("cue")
    assert (stage.after(9.9), stage.desk.scene) == ([RED, BLACK], "cue")
    assert (stage.after(0.2), stage.desk.scene) == ([RED, BLUE], "cue")


@pytest.mark.parametrize(("timing", "half_way_s"), [({}, 6), ({"fade": 2}, 3)])
def test_a_recalls_fade_replaces_a_lines_fade_and_not_its_delay(stage, timing, half_way_s):
    stage.recall("slow", **timing)
    assert stage.after(1.9)[1] == BLACK
    assert stage.after(half_way_s - 1.9)[1][2] == pytest.approx(127, abs=4)


@pytest.mark.parametrize(
    "later",
    [
        SetLook(segment="b", color=GREEN),
        SetLook(segment="all", color=GREEN),
        RecallScene(scene="green"),
        SetPixels(segment="b", colors=[GREEN]),
    ],
)
def test_a_later_command_for_the_segment_cancels_its_line(stage, later):
    stage.recall("cue")
    stage.give(later)
    assert stage.after(11)[1] == GREEN
    assert stage.desk.scene != "cue"


@pytest.mark.parametrize(
    "later",
    [
        SetLook(segment="a", color=GREEN),
        SetLook(segment="b", flash=1),
        ShowOverlay(segment="b", color=RED, **{"for": 1}),
    ],
)
def test_other_commands_leave_the_line_waiting(stage, later):
    stage.recall("cue")
    stage.give(later)
    assert stage.after(11)[1] == BLUE


def test_a_second_recall_starts_the_wait_again(stage):
    recall = RecallScene(scene="cue")
    stage.give(recall)
    stage.after(6)
    stage.give(recall)
    assert (stage.after(9.9)[1], stage.after(0.2)[1]) == (BLACK, BLUE)


def test_lines_for_one_segment_apply_in_the_order_of_their_delays(stage):
    stage.recall("steps")
    assert [stage.after(s) for s in (1, 2, 2)] == [[BLACK] * 2, [RED, RED], [RED, BLUE]]
    stage.restart(0)
    assert stage.desk.scene == "steps"


@pytest.mark.parametrize(("scene", "colour"), [("bell", RED), ("visit", BLUE)])
def test_for_counts_from_the_end_of_the_delay(stage, scene, colour):
    stage.recall(scene)
    assert [stage.after(s)[1] for s in (1.9, 0.2, 2.8, 0.2)] == [BLACK, colour, colour, BLACK]


def test_a_line_waits_through_a_reload_unless_its_segment_goes(stage):
    stage.recall("cue")
    stage.bench.reload(STAGE | {"scenes": {}, "playlists": {}})
    assert stage.after(10.1) == [RED, BLUE]
    stage.bench.reload(STAGE)
    stage.recall("slow")
    stage.bench.reload({"strips": STAGE["strips"], "segments": {"a": STAGE["segments"]["a"]}})
    assert stage.after(11) == [RED, BLACK]


@pytest.mark.parametrize(("off_s", "left_s"), [(3, 5), (-3600, 8), (60, 0)])
def test_a_line_waits_through_a_restart(stage, off_s, left_s):
    stage.recall("cue")
    stage.after(2)
    stage.restart(off_s)
    assert stage.desk.scene == "cue"
    if left_s:
        assert stage.after(left_s - 0.2) == [RED, BLACK]
    assert stage.after(0.3) == [RED, BLUE]
    assert b"waiting" not in stage.saver.state().as_json()


@pytest.mark.parametrize(("age_s", "blue"), [(1, 0), (6, 127), (60, 255)])
def test_catching_up_counts_the_delay_from_the_recalls_own_time(stage, age_s, blue):
    catch_up(stage.desk, [PastCommand(RecallScene(scene="slow"), age_s)], stage.bench.clock.now)
    assert stage.after(0.03)[1][2] == pytest.approx(blue, abs=3)


def test_a_playlists_scenes_have_their_delays_and_their_master(stage):
    stage.give(Play(name="list"))
    assert [stage.after(s) for s in (9.8, 0.4, 10)] == [
        [RED, BLACK],
        [RED, BLUE],
        [(51, 0, 0), (0, 0, 51)],
    ]


@pytest.mark.parametrize(("is_played_again", "covered"), [(False, set()), (True, {"a", "b"})])
def test_a_clip_keeps_a_segment_until_its_line_begins(stage, is_played_again, covered):
    desk = Desk(
        plan_of(STAGE | {"clips": {"show": {"file": "a.fseq", "loop": True}}}), SavedState(), 0
    )
    desk.apply([Play(name="show"), RecallScene(scene="cue")], 1000)
    desk.tick(1009)
    assert desk.transport.covered == {"b"}
    desk.apply([Play(name="show")] * is_played_again, 1009)
    desk.tick(1011)
    assert (desk.transport.covered, desk.looks["b"].on) == (covered, True)


def test_a_scene_fades_the_master_and_is_current_until_that_is_moved(stage):
    stage.give(SetMaster(level=0))
    stage.recall("clean")
    assert stage.after(2)[0][1] == pytest.approx(127, abs=3)
    assert (stage.desk.master, stage.desk.scene) == (1, "clean")
    stage.give(SetMaster(level=0.5))
    assert stage.desk.scene is None
    stage.restart(0)
    assert stage.desk.scene is None
    stage.give(SetMaster(level=1))
    stage.restart(0)
    assert stage.desk.scene == "clean"


def test_the_master_comes_back_after_for_unless_it_has_been_set(stage):
    stage.recall("night")
    assert stage.desk.scene == "night"
    for _ in range(2):
        stage.recall("clean", **{"for": 60})
        stage.after(40)
    stage.restart(10)
    stage.after(9)
    assert stage.desk.master == 1
    stage.after(2)
    assert (stage.desk.master, stage.saver.state().master) == (0.2, 0.2)
    stage.recall("clean", **{"for": 60})
    stage.give(SetMaster(level=0.7))
    stage.after(61)
    assert stage.desk.master == 0.7
