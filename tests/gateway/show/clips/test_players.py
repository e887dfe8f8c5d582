"""Several players, their clocks, and shuffled playlists."""

import pytest

from gateway.show.catch_up import PastCommand, catch_up
from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.restoring import restore_show
from mappings.model.commands import Pause, Play, RecallScene, Resume, Seek, SetLook, Stop
from tests.support.clips import counting, shop

BLACK, AMBER, GREEN, WHITE = (0, 0, 0), (255, 128, 0), (0, 255, 0), (255, 255, 255)
SCENES = {
    "amber": {"segments": {"a": {"color": "#ff8000"}, "b": {"color": "#ff8000"}}},
    "green": {"segments": {"b": {"color": "#00ff00"}}},
}
PLAYLISTS = {
    "sunrise": {"steps": [{"scene": "amber", "for": 5}, {"scene": "green", "for": 5}, "winter"]},
    "stairs": {"steps": [{"scene": "green", "for": 1}], "player": "stairs"},
}


@pytest.fixture
def venue(tmp_path):
    """Each clip lasts five seconds, and has a blue of its own."""

    def clip(blue, **keys):
        return {"file": counting(tmp_path / f"{blue}.fseq", 200, blue=blue), **keys}

    clips = {
        "winter": clip(1),
        "house": clip(2, player="outside", segments="b", channel=4),
        "soft": clip(200, player="outside", fade=1),
    }
    return shop(scenes=SCENES, clips=clips, playlists=PLAYLISTS)


@pytest.fixture
def bench(clip_bench, venue):
    return clip_bench(venue)


def give(bench, *commands, wait=0.01):
    bench.command(*commands)
    bench.wait(wait)


def restarted(clip_bench, venue, bench, after_s=100):
    saved = SavedPlaying.from_json(bench.desk.transport.saved().as_json())
    again = clip_bench(venue)
    again.clock_error_s = bench.wall_time + after_s - again.wall_time
    again.command(Stop(), Play(name="winter"), Stop())  # which has it notice the wall clock
    again.desk.transport.restore(saved, again.clock.now)
    give(again)
    return again


def test_the_later_start_has_a_segment_and_the_earlier_gets_it_back(bench):
    give(bench, Play(name="winter"), wait=1)
    give(bench, Play(name="house"), wait=0.51)
    assert bench.shown() == [(60, 0, 1), (20, 1, 2)]
    assert list(bench.desk.transport.playing) == ["main", "outside"]
    give(bench, Stop(player="outside"))
    assert bench.shown() == [(60, 0, 1), (60, 1, 1)]


def test_a_covered_player_runs_on_unseen(bench):
    give(bench, Play(name="house"), wait=1)
    give(bench, Play(name="winter"), wait=1.01)
    assert bench.shown()[1] == (40, 1, 1)
    give(bench, Stop(player="main"))
    assert (bench.shown(), bench.desk.playing) == ([BLACK, (80, 1, 2)], None)


def test_a_stop_with_no_name_ends_all_and_leaves_nothing_to_do(bench):
    give(bench, Play(name="winter"), Play(name="house"))
    give(bench, Stop())
    assert (bench.shown(), bench.desk.transport.is_busy) == ([BLACK, BLACK], False)


def test_a_clip_fades_over_another_players_moving_picture_and_back(bench):
    give(bench, Play(name="winter"), wait=1)
    give(bench, Play(name="soft"), wait=0.51)
    assert bench.shown()[0] == pytest.approx((40, 0, 100), abs=5)
    bench.wait(1)
    give(bench, Stop(player="outside"), wait=0.5)
    assert bench.shown()[0] == pytest.approx((100, 0, 100), abs=5)


def test_a_fade_that_is_made_up_for_begins_part_way(bench):
    catch_up(bench.desk, [PastCommand(Play(name="soft"), 0.75)], bench.clock.now)
    bench.wait(0.03)
    assert bench.shown()[0][2] == pytest.approx(153, abs=6)


def test_a_scene_takes_its_segments_from_every_player(bench):
    give(bench, Play(name="winter"), Play(name="house"))
    give(bench, RecallScene(scene="green"), wait=0.05)
    assert (bench.shown()[1], list(bench.desk.transport.playing)) == (GREEN, ["main"])


@pytest.mark.parametrize(("earlier", "then"), [("sunrise", AMBER), ("winter", (44, 1, 1))])
def test_a_playlists_scene_has_a_segment_only_for_its_step(bench, earlier, then):
    give(bench, Play(name=earlier))
    give(bench, Play(name="stairs"), wait=0.5)
    assert bench.shown()[1] == GREEN
    bench.wait(0.6)
    assert bench.shown()[1] == then


def test_an_earlier_playlists_next_scene_spares_a_later_ones_segment(bench):
    give(bench, Play(name="sunrise"), Seek(step=2, position=1), Play(name="stairs"))
    give(bench, Seek(step=1, position=0), wait=0.1)
    assert bench.shown() == [AMBER, GREEN]


def test_a_pause_holds_the_frame_and_renders_nothing(bench):
    give(bench, Play(name="winter"), wait=1.01)
    give(bench, Pause())
    bench.history()
    bench.wait(60)
    assert (bench.history(), bench.shown()[0], bench.desk.playing.paused) == ([], (40, 0, 1), True)
    give(bench, Resume(), wait=0.1)
    assert [first[0] for first, _ in bench.history()] == [41, 42, 43, 44]


def test_a_pause_may_name_one_player(bench):
    give(bench, Play(name="winter"), Play(name="house"), wait=0.51)
    give(bench, Pause(player="outside"), wait=1)
    assert bench.shown() == [(60, 0, 1), (20, 1, 2)]


@pytest.mark.parametrize("is_paused", [False, True])
def test_a_seek_goes_either_way_with_no_fade_and_no_gap(bench, is_paused):
    give(bench, Play(name="soft"), wait=2)
    give(bench, *[Pause()] * is_paused)
    bench.history()
    for position in 4.5, 0.25, 0.2, 3, 0, 4.975:
        give(bench, Seek(position=position))
        assert bench.shown()[0] == (round(position * 40), 0, 200)
    assert {first[2] for first, _ in bench.history()} == {200}
    assert bench.desk.transport.playing["outside"].paused == is_paused


def test_the_last_of_many_seeks_shows_once_a_slow_disk_answers(bench):
    give(bench, Play(name="winter"), Pause())
    bench.disk.is_stalled = True
    for position in 4, 3, 1.5:
        give(bench, Seek(position=position))
    bench.disk.catch_up()
    bench.wait(0.02)
    assert bench.shown()[0] == (60, 0, 1)


def test_a_seek_past_the_end_ends_a_clip(bench):
    give(bench, Play(name="winter"))
    give(bench, Seek(position=6))
    assert (bench.desk.playing, bench.shown()) == (None, [BLACK, BLACK])


def test_a_seek_counts_from_a_playlists_step_and_recalls_what_it_passes(bench):
    give(bench, Play(name="sunrise"))
    give(bench, Seek(position=7), wait=0.05)
    assert (bench.desk.playing.step, bench.shown()) == (2, [AMBER, GREEN])
    give(bench, Seek(position=1), wait=0)
    assert (bench.desk.playing.step, bench.desk.playing.position(bench.clock.now)) == (2, 1)
    give(bench, Seek(step=3, position=2))
    assert bench.shown()[0] == (80, 0, 1)
    give(bench, Seek(step=1, position=0), wait=0.05)
    assert bench.shown() == [AMBER, AMBER]


def test_a_pause_does_not_recall_the_steps_scene_again(bench):
    give(bench, Play(name="sunrise"))
    give(bench, SetLook(segment="a", color=WHITE), Pause(), wait=20)
    give(bench, Resume(), wait=1)
    assert (bench.shown()[0], bench.desk.playing.step) == (WHITE, 1)


@pytest.mark.parametrize(
    ("command", "words"),
    [(Stop(player="outsde"), 'Did you mean "outside"'), (Seek(step=2, position=0), "no step 2")],
)
def test_a_wrong_player_or_step_is_refused(bench, command, words):
    give(bench, Play(name="winter"))
    with pytest.raises(CommandError, match=words):
        bench.command(command)


def test_players_keep_their_order_and_their_pauses_through_a_restart(clip_bench, venue, bench):
    give(bench, Play(name="house"), Play(name="winter"), wait=1.01)
    give(bench, Pause(player="main"), Seek(player="outside", position=0))
    again = restarted(clip_bench, venue, bench, after_s=2)
    assert again.shown() == [(40, 0, 1), (40, 1, 1)]
    give(again, Stop(player="main"), wait=0)
    assert again.desk.transport.playing["outside"].position(again.clock.now) == pytest.approx(2.02)


@pytest.mark.parametrize(("are_looks_saved", "shown"), [(True, BLACK), (False, AMBER)])
def test_a_paused_playlists_scene_is_recalled_only_if_the_looks_lack_it(
    clip_bench, venue, bench, are_looks_saved, shown
):
    give(bench, Play(name="sunrise"), wait=1)
    give(bench, Pause(), wait=100)
    again, looks_saved_at = clip_bench(venue), bench.wall_time * are_looks_saved
    again.desk.transport.restore(bench.desk.transport.saved(), again.clock.now, looks_saved_at)
    give(again, wait=0.1)
    assert (again.shown()[0], again.desk.playing.paused) == (shown, True)


def test_the_main_player_alone_is_saved_with_the_released_keys(bench):
    give(bench, Play(name="winter"))
    saved = bench.desk.transport.saved().model_dump()
    assert list(saved) == ["version", "playing"]
    assert list(saved["playing"]) == ["name", "began_at", "follows_clock", "ended_on"]


def test_a_paused_player_does_not_move_when_the_wall_clock_is_set(bench):
    give(bench, Play(name="winter", began_at=bench.wall_time - 1), Pause())
    bench.clock_error_s = 3600
    bench.wait(1)
    give(bench, Resume(), wait=0.51)
    assert bench.shown()[0] == (60, 0, 1)


def test_a_reload_may_move_what_is_playing_to_another_player(bench, venue):
    give(bench, Play(name="winter"), Pause())
    venue["clips"]["winter"]["player"] = "window"
    bench.reload(venue)
    give(bench, Seek(player="window", position=1))
    assert (list(bench.desk.transport.playing), bench.shown()[0]) == (["window"], (40, 0, 1))


def steps_of(bench, count):
    steps = []
    for _ in range(count):
        steps.append(bench.desk.playing.step)
        bench.wait(1)
    return steps


@pytest.fixture
def mix(venue):
    steps = [{"scene": "amber", "for": 1}] * 5
    return venue | {"playlists": {"mix": {"steps": steps, "loop": True, "shuffle": True}}}


def test_a_shuffle_has_each_step_once_a_round_and_none_twice_in_a_row(clip_bench, mix):
    give(bench := clip_bench(mix), Play(name="mix"))
    steps = steps_of(bench, 100)
    rounds = [tuple(steps[first : first + 5]) for first in range(0, 100, 5)]
    assert all(sorted(each) == [1, 2, 3, 4, 5] for each in rounds)
    assert len(set(rounds)) > 10
    assert all(steps[n] != steps[n + 1] for n in range(99))


def test_a_shuffle_is_the_same_for_a_late_gateway_and_after_a_pause_and_a_restart(clip_bench, mix):
    give(first := clip_bench(mix), Play(name="mix"))
    began_at, expected = first.desk.playing.began_at, steps_of(first, 50)
    late = clip_bench(mix)
    late.wait(32)
    give(late, Play(name="mix", began_at=began_at))
    assert steps_of(late, 5) == expected[32:37]
    give(late, Pause(), wait=50)
    give(late, Resume())
    assert steps_of(restarted(clip_bench, mix, late, after_s=3), 10) == expected[40:]


def test_a_shuffle_keeps_a_closing_scene_last(clip_bench, mix):
    steps = [*mix["playlists"]["mix"]["steps"], {"scene": "green"}]
    bench = clip_bench(mix | {"playlists": {"mix": {"steps": steps, "shuffle": True}}})
    for _ in range(5):
        give(bench, Play(name="mix"), wait=6)
        assert bench.shown()[1] == GREEN


@pytest.mark.parametrize(
    ("off_s", "meanwhile", "is_taken"),
    [(0, [], True), (2, [], True), (2, [SetLook(segment="b", color="#00ff00")], False)],
)
def test_a_delayed_line_takes_its_segment_from_a_clip_across_a_restart(
    clip_bench, venue, off_s, meanwhile, is_taken
):
    venue["scenes"] = SCENES | {"late": {"segments": {"b": {"color": "#00ff00", "delay": 1}}}}
    bench = clip_bench(venue)
    give(bench, Play(name="winter"), RecallScene(scene="late"), *meanwhile)
    playing = SavedPlaying.from_json(bench.desk.transport.saved().as_json())
    looks = bench.desk.saved().model_copy(
        update={"waiting": bench.desk.waiting.saved(bench.clock.now)}
    )
    bench.wait(off_s)
    desk = Desk(bench.plan, looks, now := bench.clock.now)
    desk.transport.restore(playing, now, waiting=desk.waiting.segments)
    desk.tick(now)
    assert ("b" in desk.transport.covered) == (not off_s or not is_taken)
    desk.tick(now + 1.1)
    assert desk.looks["b"].on
    assert desk.transport.covered == ({"a"} if is_taken else {"a", "b"})


def test_between_its_steps_a_player_gives_the_desk_nothing_to_do(bench, monkeypatch):
    give(bench, Play(name="winter"), wait=0.5)
    monkeypatch.setattr(bench.desk, "perform", lambda *_: pytest.fail("the desk had work"))
    bench.wait(4.01)
    assert bench.shown()[0] == (180, 0, 1)


def test_a_restored_show_has_its_looks_at_once_though_a_passing_one_was_showing(bench):
    give(bench, RecallScene(scene="amber"))
    saved = bench.desk.saved()
    give(bench, SetLook.model_validate({"segment": "a", "color": "white", "for": 60}))
    restore_show(bench.desk, saved, SavedPlaying(), bench.clock.now)
    bench.wait(0.05)
    assert (bench.shown(), bench.desk.returns.left_s(0)) == ([AMBER, AMBER], {})
