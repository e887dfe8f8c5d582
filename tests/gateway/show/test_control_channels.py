"""A console runs the show from four slots."""

from pathlib import Path

import pytest

from gateway.show.controls.choices import Chosen, commands_for
from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import PatchChange, Start
from gateway.show.stored.items import StoredItems, with_stored_items
from gateway.show.stored.saved_scenes import SavedScene
from gateway.state.file import StateFile
from mappings.model.commands import SetLook, SetMaster
from tests.support.bench import plan_of
from tests.support.clips import ClipBench, counting, shop

STORED = Path(__file__).parents[2] / "compatibility/controls-1/controls.json"
COLOURS = {"red": "#ff0000", "green": "#00ff00", "blue": "#0000ff"}
SCENES = {name: {"segments": {"b": {"color": colour}}} for name, colour in COLOURS.items()}
WHITE = [255, 255, 255]


def venue(**controls):
    return shop(scenes=SCENES, controls=controls or {"sacn": 100})


class Show(ClipBench):
    def __init__(self, mapping, monkeypatch):
        super().__init__(mapping, monkeypatch)
        self.asked = []
        self.desk.changed.connect(lambda change: self.asked.extend(change.show_wide))

    def hold(self, *slots, seconds=0.4, **fields):
        for _ in range(round(seconds * 40)):
            self.sacn(100, slots, **fields)
            self.wait(0.025)

    @property
    def recalled(self):
        return [each.scene for each in self.asked]


@pytest.fixture
def start(monkeypatch):
    return lambda mapping=None: Show(mapping or venue(), monkeypatch)


def test_a_fader_on_its_way_fires_only_the_scene_that_it_rests_on(start):
    show = start()
    for level in 0, 1, 2:
        show.hold(0, level, seconds=0.2)
    show.hold(0, 3, seconds=3)
    assert show.recalled == ["blue"]
    assert show.shown()[1] == (0, 0, 255)


def test_0_does_nothing_but_lets_the_same_scene_be_chosen_again(start):
    show = start()
    for level in 1, 0, 1:
        show.hold(0, level)
    assert show.recalled == ["red", "red"]


def test_one_packet_is_enough_from_a_sender_that_sends_only_changes(start):
    show = start(venue(artnet={"universe": "0:1:2", "address": 3}))
    show.artnet(18, [9, 9, 0, 2])
    show.wait(0.31)
    assert show.recalled == ["green"]
    assert list(show.scheduler.receivers.artnet.output_ports()) == [18]


def test_neither_a_dropout_nor_a_reload_that_renumbers_fires_again(start):
    show = start()
    show.hold(0, 1)
    show.wait(4)
    show.hold(0, 1)
    show.reload(venue(sacn=100, scenes=["blue", "red"]))
    show.hold(0, 1)
    show.hold(0, 2)
    assert show.recalled == ["red", "red"]


def test_a_stream_that_ends_before_it_is_steady_chooses_nothing(start):
    show = start()
    show.hold(0, 1, seconds=0.1)
    show.terminate(100)
    show.wait(1)
    assert show.recalled == []


def test_choices_saved_as_format_version_1_do_not_fire_again(start):
    show = start()
    show.scheduler.controls.choices.chosen = StateFile(STORED, Chosen).read()
    show.hold(0, 2, 255, 171)
    assert show.asked == []
    assert show.desk.looks["a"].source == "auto"


def test_an_unused_level_is_reported(start):
    show = start()
    show.hold(0, 9)
    (notice,) = show.scheduler.receivers.sacn.stats.notices(0)
    assert notice.startswith("the scene channel is at 9, but that level is unused")


def test_clips_come_before_playlists_and_255_stops(start, tmp_path):
    clips = {"winter": {"file": counting(tmp_path / "w.fseq"), "loop": True}}
    playlists = {"evening": {"steps": ["winter"], "loop": True}}
    show = start(venue() | {"clips": clips, "playlists": playlists})
    show.hold(0, 1, 1)
    assert show.owner("b").kind == "clip"
    for level, name in (2, "evening"), (0, "evening"), (255, None):
        show.hold(0, 1, level)
        assert (show.desk.playing and show.desk.playing.name) == name


def test_the_source_channel_hands_over_the_patched_segments(start):
    show = start()
    for level, source in (171, "look"), (0, "look"), (170, "live"), (1, "auto"):
        show.hold(0, 0, 0, level)
        assert [look.source for look in show.desk.looks.values()] == [source, "auto"]
    show.command(SetLook(segment="a", source="look"))
    show.hold(0, 0, 0, 85)
    assert show.desk.looks["a"].source == "look"


def test_the_master_is_dark_at_0_only_once_it_has_been_raised(start):
    show = start()
    show.command(SetLook(segment="b", color="#ffffff"))
    for level, light in (0, 255), (51, 51), (0, 0):
        show.hold(level)
        assert show.shown()[1] == (light,) * 3


def test_the_operators_master_is_saved_and_returns(start):
    show = start()
    show.command(SetLook(segment="b", color="#ffffff"))
    show.hold(51)
    show.command(SetMaster(level=0.8))
    assert (show.desk.master, show.desk.saved().master) == (0.2, 0.8)
    assert "a console has the master" in show.scheduler.receivers.sacn.stats.notices(0)[0]
    show.wait(4)
    assert show.shown()[1] == (204, 204, 204)
    assert show.scheduler.receivers.sacn.stats.notices(0) == []


def test_a_reload_keeps_the_master_until_it_takes_the_channels_away(start):
    show = start()
    show.hold(51)
    show.hold(0)
    show.reload(venue(sacn=100, scenes=["red"]))
    show.hold(0)
    assert show.desk.master == 0
    show.reload(shop())
    show.wait()
    assert show.desk.master == 1


def test_a_reload_that_moves_the_channels_onto_empty_slots_is_not_dark(start):
    show = start()
    show.hold(51)
    show.reload(venue(sacn={"universe": 100, "address": 5}))
    show.hold(51)
    assert show.desk.master == 1


def test_in_a_shared_universe_the_master_shows_in_the_same_frame_as_the_pixels(start):
    show = start(venue(sacn={"universe": 1, "address": 4}))
    show.sacn(1, [0, 0, 0, 255])
    show.wait(0.2)
    show.history()
    show.sacn(1, [*WHITE, 51])
    show.wait()
    assert {frame[0] for frame in show.history()} == {(51, 51, 51)}


def test_priorities_decide_and_anothers_empty_universe_is_never_dark(start):
    show = start()

    def both(main, backup):
        for _ in range(20):
            show.hold(*main, seconds=0.025, source="main", priority=150)
            show.hold(*backup, seconds=0.025, source="backup")

    show.hold(51, source="backup")
    both((0, 2), (51, 3))
    assert (show.desk.master, show.recalled) == (1, ["green"])
    both((0, 2), (0, 0))
    both((255, 2), (0, 0))
    both((0, 2), (0, 0))
    assert show.desk.master == 0
    show.terminate(100, source="main")
    show.hold(0, 0, source="backup")
    assert show.desk.master == 1


def test_of_two_protocols_the_higher_priority_has_the_channels(start):
    show = start(venue(sacn=100, artnet={"universe": 5, "priority": 120}))
    show.artnet(5, [51, 0])
    show.hold(102)
    assert show.desk.master == 0.2
    show.hold(102, seconds=11)
    assert show.desk.master == 0.4


def test_saved_scenes_and_recordings_shift_no_number():
    playlists = {"evening": {"steps": [{"scene": "red"}]}}
    plan = plan_of(venue(sacn=100, scenes=["mine", "red"]) | {"playlists": playlists})
    clip = plan_of(shop(clips={"take": "take.fseq"})).mapping.clips
    saved = SavedScene(segments={next(iter(plan.segments)): {"color": "red"}})
    plan = with_stored_items(plan, StoredItems({"mine": saved}, clip))
    assert next(commands_for("play", 1, plan)).name == "evening"
    assert next(commands_for("scene", 1, plan)).scene == "mine"


def test_a_console_that_readdresses_a_segment_onto_the_channels_is_warned():
    mapping = venue(artnet={"universe": 0, "address": 100})
    mapping["segments"]["b"]["artnet"] = {"universe": 0}
    plan = plan_of(mapping | {"inputs": {"artnet": {"rdm": "write"}}})
    was, now = (Start(universe=0, address=each, mode="rgb") for each in (1, 98))
    change = PatchChange(kind="patch", target="b", was=was, now=now, by="desk")
    (warning,) = amended(plan, (change,)).plan.warnings
    assert 'segment "b" shares Art-Net slots with the control channels' in warning.cause
