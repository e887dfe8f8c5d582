"""Cues as the timecode runs and jumps, on a clock that the test moves."""

import random
from contextlib import ExitStack

import pytest

from gateway.runtime.faults import Reporter
from gateway.show.timecode.before_cues import BeforeCues, SavedBeforeCues
from gateway.show.timecode.cue_runner import CueRunner
from gateway.show.timecode.follower import Follower
from gateway.show.timecode.readings import Reading, Source
from mappings.model.commands import SetLook, SetMaster
from mappings.model.timecode import FrameRate
from tests.support.bench import strip
from tests.support.clips import ClipBench, counting

BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)


def at(seconds):
    return f"00:00:{seconds:02}:00"


def look(seconds, segment, **fields):
    return {"at": at(seconds), "do": {"look": {"segment": segment, **fields}}}


def theatre(*cues, **more):
    segments = {name: {"strip": "s", "offset": n, "count": 1} for n, name in enumerate("abc")}
    rig = {"strips": {"s": strip(3)}, "segments": segments, "inputs": {"osc": True}}
    return rig | {"cues": cues} | more


class Rehearsal(ClipBench):
    def __init__(self, mapping, monkeypatch, before=None):
        super().__init__(mapping, monkeypatch)
        self.before, self.reporter = BeforeCues(self.desk, before or SavedBeforeCues()), Reporter()
        self.follower = Follower(
            self.desk, CueRunner(self.desk, self.before), self.reporter, self.clock
        )
        self.changes = []
        self.desk.changed.connect(self.changes.append)
        self.desk.changed.connect(self.before.hear)

    def run(self, from_s, to_s, *, is_parked=False):
        for frame in range(round(from_s * 25), round(to_s * 25)):
            seconds = from_s if is_parked else frame / 25
            self.desk.timecode.receive(
                Reading(Source("osc", "a"), seconds, FrameRate.EBU, self.clock.now)
            )
            self.wait(0.04)

    def jump(self, to_s):
        """Ends half a second later, by when it must have followed."""
        self.run(to_s, to_s + 0.52)

    def times_set(self, segment):
        return sum(segment in each.relit for each in self.changes)


@pytest.fixture
def rehearse(monkeypatch):
    with ExitStack() as stack:

        def start(*cues, before=None, **more):
            show = Rehearsal(theatre(*cues, **more), monkeypatch, before)
            stack.enter_context(show.follower.running())
            return show

        yield start


def test_a_cue_fires_on_its_frame_and_only_once(rehearse):
    show = rehearse(look(10, "a", color="red"))
    show.run(8, 9.96)
    show.wait(0.039)
    assert not show.desk.looks["a"].on
    show.wait(0.003)
    assert show.desk.looks["a"].on
    show.run(10, 12)
    show.run(12, 14, is_parked=True)
    show.run(12, 13)
    assert (show.times_set("a"), show.shown()[0]) == (1, RED)


def test_cues_go_by_their_times_and_then_as_written(rehearse):
    show = rehearse(
        look(9, "a", color="red"), look(9, "a", color="blue"), look(5, "a", color="lime")
    )
    show.jump(20)
    assert show.shown()[0] == BLUE


def test_a_jump_lands_part_way_through_a_fade_from_either_side(rehearse):
    show = rehearse(look(5, "a", color="red"), look(10, "a", color="blue", fade=20))
    for to_s in 14.48, 40, 24.48, 12, 19.48:
        show.jump(to_s)
        share = min((to_s + 0.52 - 10) / 20, 1)
        assert show.shown()[0] == pytest.approx((255 * (1 - share), 0, 255 * share), abs=1.5)


def test_a_jump_back_gives_what_only_later_cues_touched_its_earlier_state(rehearse):
    later = [{"master": 0.5}, {"blackout": True}, {"overlay": {"segment": "a", "color": "white"}}]
    show = rehearse(
        look(5, "a", color="red"),
        look(10, "b", effect="fire"),
        look(10, "c", color="blue", **{"for": 60}),
        {"at": at(11), "do": later},
    )
    show.command(SetLook(segment="b", color="lime"))
    show.run(4, 12)
    show.history()
    show.jump(6)
    assert {tuple(each) for each in show.history()} <= {(BLACK,) * 3, (RED, GREEN, BLACK)}
    assert show.shown() == [RED, GREEN, BLACK]
    assert show.desk.returns.left_s(0) == {}


def test_a_jump_back_leaves_what_an_operator_has_set_since(rehearse):
    show = rehearse(look(10, "a", color="red"), {"at": at(10), "do": {"master": 0.1}})
    show.jump(30)
    show.command(
        SetLook(segment="a", color="lime"), SetLook(segment="b", color="blue"), SetMaster(level=0.2)
    )
    show.jump(1)
    assert show.shown() == [(0, 51, 0), (0, 0, 51), BLACK]


def test_a_cue_fires_again_once_the_timecode_has_gone_back_before_it(rehearse):
    show = rehearse(look(10, "a", color="red"))
    show.run(9, 10.2)
    show.run(9.88, 11, is_parked=True)
    assert show.shown()[0] == BLACK
    show.run(9.88, 11)
    assert show.shown()[0] == RED


def test_a_clip_that_a_cue_plays_is_where_it_would_be_or_has_not_begun(rehearse, tmp_path):
    clips = {"c": {"file": counting(tmp_path / "c.fseq", frames=400, pixels=1), "segments": "a"}}
    show = rehearse({"at": at(10), "play": "c"}, clips=clips)
    for to_s in 14.48, 11.48:
        show.jump(to_s)
        assert show.shown()[0][0] == pytest.approx((to_s + 0.52 - 10) * 40, abs=1)
    show.jump(2)
    assert (show.desk.playing, show.shown()[0]) == (None, BLACK)


def test_any_rehearsal_shows_what_a_straight_run_does(rehearse):
    lines = {"a": {"color": "white", "fade": 3}, "c": {"color": "red", "delay": 4, "fade": 2}}
    scenes = {"open": {"master": 0.6, "fade": 5, "segments": lines}}
    cues = (
        look(2, "a", color="red", fade=6),
        look(4, "a", brightness=0.5, fade=8),
        look(6, "b", color="blue", fade=2, **{"for": 5}),
        {"at": at(12), "scene": "open"},
        look(19, "b", color="lime", fade=4, style="wipe"),
        {"at": at(22), "do": {"blackout": True}, "fade": 6},
    )
    straight, expected = rehearse(*cues, scenes=scenes), []
    for second in range(30):
        straight.run(second, second + 1)
        expected.append(straight.shown())
    show = rehearse(*cues, scenes=scenes)
    for second in random.Random(1).choices(range(30), k=60):
        show.run(second, second + 1)
        for shown, wanted in zip(show.shown(), expected[second], strict=True):
            assert shown == pytest.approx(wanted, abs=4), second


def test_a_reload_fires_nothing_again_and_later_cues_still_come(rehearse):
    first = look(5, "a", color="red")
    show = rehearse(first)
    show.run(4, 8)
    show.reload(theatre(look(1, "b", color="lime"), first, look(9, "c", color="blue")))
    show.follower.wake()
    show.run(8, 10)
    assert (show.times_set("a"), show.shown()) == (1, [RED, BLACK, BLUE])


def test_the_looks_from_before_the_cues_outlast_a_restart(rehearse):
    show = rehearse(cue := look(10, "a", color="red"))
    show.command(SetLook(segment="a", color="lime"))
    show.jump(20)
    again = rehearse(cue, before=SavedBeforeCues.from_json(show.before.saved().as_json()))
    again.jump(2)
    assert again.shown()[0] == GREEN


def test_a_cue_whose_scene_is_gone_is_a_fault_and_holds_up_no_other(rehearse):
    show = rehearse({"at": at(5), "scene": "gone"}, look(5, "a", color="red"))
    show.run(4, 6)
    assert show.shown()[0] == RED
    assert "the cue at 00:00:05:00 failed" in show.reporter.summary()
    show.jump(1)
    assert not show.reporter.summary()


def test_a_jump_repeats_only_the_cues_that_still_show(rehearse):
    colours = [look(n, "a", color=("red", "blue")[n % 2], fade=0.5) for n in range(2, 50)]
    show = rehearse(look(1, "a", brightness=0.2), *colours)
    show.jump(55)
    assert (show.times_set("a"), show.shown()[0]) == (2, (0, 0, 51))


def any_cue(dice, second):
    def line():
        choices = {"color": ["red", "lime", "blue"], "brightness": [0.3, 1], "on": [False, True]}
        key = dice.choice([*choices, "color"])
        return {key: dice.choice(choices[key]), "fade": dice.choice([0, 0, 0.5, 3])}

    if dice.random() < 0.6:
        timed = {"for": 2.2} if dice.random() < 0.2 else {}
        return look(second, dice.choice("ab"), **line(), **timed), {}
    lines = {name: line() | {"delay": dice.choice([0, 0, 0, 1.3])} for name in "ab"}
    scene = {"segments": lines, "master": dice.choice([None, 0.5, 1])}
    return {"at": at(second), "scene": f"s{second}"}, {f"s{second}": scene}


@pytest.mark.parametrize("seed", range(6))
def test_skipping_replaced_cues_changes_nothing_in_a_random_show(rehearse, seed):
    dice = random.Random(seed)
    cues, scenes = zip(*(any_cue(dice, second) for second in range(30)), strict=True)
    scenes = {name: scene for each in scenes for name, scene in each.items()}
    straight, expected = rehearse(*cues, scenes=scenes), {}
    for second in range(30):
        straight.run(second, second + 0.64)
        expected[second] = straight.shown()
        straight.run(second + 0.64, second + 1)
    show = rehearse(*cues, scenes=scenes)
    for second in reversed(range(30)):
        show.run(second, second + 0.64)
        for shown, wanted in zip(show.shown(), expected[second], strict=True):
            assert shown == pytest.approx(wanted, abs=8), second


def test_a_clip_follows_the_timecode_and_a_later_cue_takes_its_segment(rehearse, tmp_path):
    file = counting(tmp_path / "c.fseq", frames=800, pixels=1)
    clips = {"c": {"file": file, "segments": "a", "timecode": at(10)}}
    scenes = {each: {"segments": {"a": {"color": each}}} for each in ("red", "blue")}
    cues = {"at": at(5), "scene": "red"}, {"at": at(20), "scene": "blue"}
    show = rehearse(*cues, clips=clips, scenes=scenes)
    for to_s, colour in (12, (100, 0, 0)), (25, BLUE), (14, (180, 0, 0)), (6, RED), (25, BLUE):
        show.jump(to_s)
        assert show.shown()[0] == pytest.approx(colour, abs=1), to_s


@pytest.mark.parametrize("begun_by", ["a cue", "its timecode"])
@pytest.mark.parametrize(
    "ending", [{"stop": True}, {"scene": "red"}, {"play": "other"}, look(20, "a", on=False)]
)
@pytest.mark.parametrize(("from_s", "to_s", "is_parked"), [(25, 12, False), (20.2, 19.6, True)])
def test_a_jump_back_brings_back_the_clip_that_a_later_cue_ended(
    rehearse, tmp_path, begun_by, ending, from_s, to_s, is_parked
):
    clip = {"file": counting(tmp_path / "c.fseq", frames=800, pixels=1, blue=7), "segments": "a"}
    other = {"file": counting(tmp_path / "o.fseq", frames=800, pixels=1), "segments": "a"}
    cues = [{"at": at(20)} | ending]
    if begun_by == "a cue":
        cues.append({"at": at(10), "play": "c"})
    else:
        clip["timecode"] = at(10)
    scenes = {"red": {"segments": {"a": {"color": "red"}}}}
    show = rehearse(*cues, clips={"c": clip, "other": other}, scenes=scenes)
    show.run(19, from_s)
    assert show.shown()[0][2] == 0
    show.run(to_s, to_s + 0.32, is_parked=is_parked)
    assert show.shown()[0][2] == 7


@pytest.mark.parametrize(("cued_s", "blue"), [(5, 7), (11, 0)])
def test_after_a_jump_the_later_start_has_the_segment_whichever_began_it(
    rehearse, tmp_path, cued_s, blue
):
    clips = {
        "c": {"file": counting(tmp_path / "c.fseq", frames=800, blue=7), "timecode": at(10)},
        "cued": {"file": counting(tmp_path / "o.fseq", frames=800), "player": "other"},
    }
    show = rehearse({"at": at(cued_s), "play": "cued"}, clips=clips)
    show.jump(12)
    assert (len(show.desk.transport.playing), show.shown()[0][2]) == (2, blue)


def test_what_ran_on_while_the_sender_stood_at_a_jump_is_put_back_as_it_starts(rehearse, tmp_path):
    clips = {"c": {"file": counting(tmp_path / "c.fseq", frames=400, pixels=1), "segments": "a"}}
    scenes = {"late": {"segments": {"c": {"color": "red", "delay": 4}}}}
    cues = [{"at": at(10), "play": "c"}, {"at": at(10), "scene": "late"}]
    show = rehearse(*cues, look(10, "b", color="blue", fade=5), clips=clips, scenes=scenes)
    show.run(11, 17, is_parked=True)
    show.run(11, 12)
    clip, fading, delayed = show.shown()
    assert (clip[0], fading[2], delayed) == (
        pytest.approx(80, abs=1),
        pytest.approx(102, abs=2),
        BLACK,
    )


def test_starting_from_a_jump_repeats_no_cue_that_had_finished(rehearse):
    show = rehearse(look(10, "a", color="red", fade=1))
    show.run(12, 14, is_parked=True)
    show.run(12, 13)
    assert show.times_set("a") == 1


@pytest.mark.parametrize("target", [{"segment": "a"}, {"strip": "s"}])
def test_a_test_pattern_shows_only_after_its_cue(rehearse, target):
    show = rehearse({"at": at(10), "do": {"pattern": {"pattern": "ends", **target}}})
    for to_s in 12, 5, 14, 11, 2:
        show.jump(to_s)
        assert (show.shown()[0] != BLACK) == (to_s > 10)
