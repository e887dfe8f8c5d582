"""An entry of a state file that cannot be read is kept and reported, and the rest loads."""

import json
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.app import Gateway
from gateway.cli.printing.state_folder import as_it_runs, with_state_folder
from gateway.protocols.fseq import Writer
from gateway.show.clips.playing import SavedPlaying
from gateway.show.controls.choices import Chosen
from gateway.show.looks.saved import SavedState, read_looks
from gateway.show.repatch.changes import SavedChanges, Subject
from gateway.show.stored.errors import TakenError
from gateway.show.stored.notes import ClipNotes, ClipSettings
from gateway.show.stored.saved_scenes import SavedScene, SavedScenes
from gateway.state.document import parse
from gateway.state.file import read_file
from mappings.loader import load
from mappings.model.commands import Play, RecallScene, SetBlackout, SetLook, SetMaster, Stop
from tests.support.ports import free_port

SAMPLES = Path(__file__).parents[2] / "compatibility"
LIT = {"on": True, "color": [1, 0, 0, 0], "brightness": 0.5}
SCENE = SavedScene(segments={"b": {"on": True}})


class Venue:
    def __init__(self, folder):
        self.state, self.path = folder / "state", folder / "venue.yaml"
        self.write_mapping()

    def write_mapping(self, **sections):
        mapping = {
            "version": 1,
            "state_dir": "state",
            "web": False,
            "strips": {"s": {"part": "APA102", "pixels": 2, "output": {"type": "simulator"}}},
            "segments": {"a": {"strip": "s", "count": 1}, "b": {"strip": "s", "offset": 1}},
            "scenes": {"own": {"segments": {"b": {"on": True}}}},
            "playlists": {"long": {"steps": [{"scene": "own", "for": "1h"}]}},
        }
        self.path.write_text(json.dumps(mapping | sections))

    def __setitem__(self, name, content):
        (path := self.state / f"{name}.json").parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"version": 1} | content))

    def __getitem__(self, name):
        return json.loads((self.state / f"{name}.json").read_text())

    @asynccontextmanager
    async def running(self):
        gateway = Gateway(load(self.path), lambda: load(self.path))
        async with gateway.running():
            yield gateway

    async def run(self, *commands):
        """A whole run. Returns the faults that it began with."""
        async with self.running() as gateway:
            faults = faults_of(gateway)
            gateway.command(*commands)
        return faults


def faults_of(gateway):
    return "; ".join(gateway.faults.by_name().values())


@pytest.fixture
def venue(tmp_path):
    return Venue(tmp_path)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("effect", "disco 9", 'there is no "disco 9"'),
        ("palette", "tartan", 'there is no "tartan"'),
        ("sparkle", {"rate": [1, None]}, "no such key"),
        ("speed", [], "[] is not valid"),
        ("pixels", 7, "7 is not valid"),
    ],
)
async def test_a_look_lights_without_its_unread_property_and_keeps_it(
    venue, caplog, key, value, cause
):
    venue["looks"] = {"master": 0.25, "blackout": True, "looks": {"a": LIT | {key: value}}}
    async with venue.running() as gateway:
        desk = gateway.desk
        assert (desk.master, desk.blackout) == (0.25, True)
        assert (desk.looks["a"].is_lit, desk.looks["a"].color) == (True, (1, 0, 0, 0))
        for report in faults_of(gateway), caplog.text:
            assert f"looks.json: looks.a.{key} is kept" in report
            assert cause in report
        gateway.command(SetLook(segment="b", on=True))
    assert venue["looks"]["looks"]["a"].items() >= (LIT | {key: value}).items()
    await venue.run(SetLook(segment="a", brightness=0.75))
    assert venue["looks"]["looks"]["a"].items() >= {key: value, "brightness": 0.75}.items()


@pytest.mark.parametrize(
    ("content", "command"),
    [
        ({"master": 7}, SetMaster(level=1)),
        ({"master": None}, SetMaster(level=0.5)),
        ({"blackout": "later"}, SetBlackout(on=False)),
        ({"looks": {"a": {"effect": "disco 9"}}}, SetLook(segment="a", effect="off")),
        ({"looks": {"a": {"color": [1, 900, 0, 0]}}}, SetLook(segment="a", kelvin=2700)),
        ({"looks": {"a": "red"}}, SetLook(segment="a", on=False)),
    ],
)
async def test_a_value_stays_until_a_client_sets_it_even_to_its_default(venue, content, command):
    venue["looks"] = content
    assert await venue.run(SetLook(segment="b", on=True))
    assert await venue.run(command)
    assert await venue.run() == ""


async def test_a_colour_is_not_read_without_one_of_its_levels(venue):
    venue["looks"] = {"looks": {"a": {"color": [1, "x", 0, 0]}}}
    assert "looks.a.color is kept" in await venue.run()


async def test_a_collection_of_the_wrong_type_is_copied_before_it_makes_way(venue):
    venue["looks"] = {"looks": [LIT]}
    await venue.run(SetMaster(level=0.5))
    assert venue["looks"]["looks"] == [LIT]
    await venue.run(SetLook(segment="a", on=True))
    assert venue["looks"]["looks"]["a"]["on"]
    assert json.loads((venue.state / "looks.json.damaged-1").read_text())["looks"] == [LIT]


async def test_a_file_that_turns_up_late_keeps_its_unread_entries(venue):
    async with venue.running() as gateway:
        venue["looks"] = {"master": "loud", "looks": {"a": 5}}
        gateway.command(SetLook(segment="b", on=True))
    assert (venue["looks"]["master"], venue["looks"]["looks"]["a"]) == ("loud", 5)


async def test_unread_entries_follow_a_reload_to_another_folder(venue):
    venue["looks"] = {"palette": "sea"}
    async with venue.running() as gateway:
        venue.write_mapping(state_dir="state/card")
        assert await gateway.reload() is None
    assert venue["card/looks"]["palette"] == "sea"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_from_a_windows_editor_is_read(tmp_path, encoding):
    text = '{\r\n "version": 1,\r\n "looks": {"Café": {"on": true}}\r\n}\r\n'
    (path := tmp_path / "looks.json").write_bytes(text.encode(encoding))
    file = read_looks(path)
    assert (file.state.looks["Café"].on, file.problems) == (True, [])


async def test_a_scene_loads_without_its_bad_line_which_follows_a_rename(venue):
    scene = {"cue": 4, "segments": {"b": "red", "a": LIT | {"speed": "fast"}}}
    venue["scenes"] = {"scenes": {"Cafe\u0301": scene}}
    async with venue.running() as gateway:
        assert "scenes.json: scenes.Cafe\u0301.segments.b is kept" in faults_of(gateway)
        gateway.command(RecallScene(scene="Café"))
        assert gateway.desk.looks["a"].color == (1, 0, 0, 0)
        await gateway.archive.save_scene("other", lambda _: SCENE)
        await gateway.archive.rename_scene("Café", "new")
        assert json.dumps(venue["scenes"]["scenes"]["new"]) == json.dumps(scene)
        await gateway.archive.save_scene("new", lambda _: SCENE)
        assert faults_of(gateway) == ""


@pytest.mark.parametrize("scene", [7, {"fade": 1}, {"segments": {"a": []}}])
async def test_the_name_of_an_unreadable_scene_is_taken_until_it_is_deleted(venue, scene):
    venue["scenes"] = {"scenes": {"lost": scene}}
    async with venue.running() as gateway:
        archive = gateway.archive
        await archive.save_scene("other", lambda _: SCENE)
        with pytest.raises(TakenError, match="cannot be read"):
            await archive.save_scene("lost", lambda _: SCENE)
        with pytest.raises(TakenError, match="cannot be read"):
            await archive.rename_scene("other", "lost")
        assert venue["scenes"]["scenes"]["lost"] == scene
        await archive.delete_scene("lost")
        assert (list(venue["scenes"]["scenes"]), faults_of(gateway)) == (["other"], "")


async def test_a_clip_keeps_its_note_and_the_name_of_an_unreadable_note_is_taken(venue):
    tracks = {"a": {"pixels": 1, "mode": "rgbwa"}, "b": {"pixels": 1, "mode": "rgb"}}
    notes = {"show": {"loop": True, "tracks": tracks}, "lost": "?"}
    venue["clips/notes"] = {"clips": notes}
    with (venue.state / "clips/show.fseq").open("wb") as file:
        (writer := Writer(file, 6, 50, 1)).write(bytes(6))
        writer.finish()
    async with venue.running() as gateway:
        clip = gateway.plan.mapping.clips["show"]
        assert (clip.loop, clip.tracks) == (True, {})  # b's track alone would take a's channels
        await gateway.archive.change_clip("show", ClipSettings(loop=True))
        with pytest.raises(TakenError, match="cannot be read"):
            async with gateway.archive.temporary_file("lost", replace=False):
                pass
        assert venue["clips/notes"]["clips"] == notes
        for name in notes:
            await gateway.archive.delete_clip(name)
        assert (venue["clips/notes"]["clips"], faults_of(gateway)) == ({}, "")


async def test_the_consoles_changes_load_around_an_unreadable_one(venue):
    segments = {"a": {"strip": "s", "artnet": {"universe": 1}}}
    artnet = {"bind": "127.0.0.1", "port": free_port(), "rdm": "write"}
    venue.write_mapping(segments=segments, inputs={"artnet": artnet}, scenes={}, playlists={})
    changes = [
        {"kind": "curve"},
        {"kind": "on_loss", "target": "a", "was": "look", "now": "fade"},
        {"kind": "label", "target": "a", "was": "a", "now": "Bar", "at": 5},
    ]
    venue["rdm"] = {"changes": changes}
    plan, listed = as_it_runs(with_state_folder(load(venue.path)))
    assert [each.now for _, each in listed] == ["Bar"]
    assert sum("rdm.json: changes." in each.cause for each in plan.warnings) == 3
    async with venue.running() as gateway:
        assert 'changes.1 is kept, but has no effect: now: "fade"' in faults_of(gateway)
        make = gateway.console_changes.make
        await make(lambda now: now.with_values({Subject("short_name"): "Rack"}, ""))
        assert venue["rdm"]["changes"][:3] == changes
        await make(lambda now: now.with_values({Subject("on_loss", "a"): "hold"}, ""))
        assert [each.get("now") for each in venue["rdm"]["changes"]] == [
            None,
            "Bar",
            "Rack",
            "hold",
        ]
        assert venue["rdm"]["changes"][1] == changes[2]


async def test_what_was_playing_resumes_beside_an_unknown_key(venue):
    playing = {"name": "long", "began_at": time.time(), "rate": 2}
    venue["playing"] = {"playing": playing, "queue": ["next"]}
    async with venue.running() as gateway:
        gateway.scheduler.tick(time.monotonic())
        assert gateway.desk.playing.name == "long"
    assert venue["playing"]["playing"] == playing
    await venue.run(Play(name="long"))
    assert ("rate" in venue["playing"]["playing"], venue["playing"]["queue"]) == (False, ["next"])


async def test_a_stop_replaces_an_unreadable_resume_point(venue):
    venue["playing"] = {"playing": {"name": "long"}}
    assert '"began_at" is missing' in await venue.run(SetMaster(level=0.5))
    assert await venue.run(Stop())
    assert venue["playing"]["playing"] is None


async def test_the_schedule_saves_beside_an_unknown_key(venue):
    venue.write_mapping(schedule=[{"at": "00:00", "scene": "own"}])
    venue["schedule"] = {"spoken_at": "noon", "holiday": True}
    assert "schedule.json: spoken_at is kept" in await venue.run(SetMaster(level=0.5))
    assert venue["schedule"] == {
        "version": 1,
        "spoken_at": pytest.approx(time.time(), abs=60),
        "holiday": True,
    }


def test_a_control_channels_level_stays_while_another_is_saved(venue):
    venue["controls"] = {"scene": 300, "play": 2}
    file = read_file(venue.state / "controls.json", Chosen)
    file.write(file.state.model_copy(update={"source": 171}))
    assert venue["controls"] == {"version": 1, "scene": 300, "play": 2, "source": 171}


def test_check_warns_of_an_unread_scene(venue):
    venue["scenes"] = {"scenes": {"lost": 7}}
    [warning] = with_state_folder(load(venue.path)).warnings
    assert "scenes.json: scenes.lost is kept, but has no effect: 7 is no" in warning.cause


def places_in(value):
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
    for key in keys:
        yield value, key
        yield from places_in(value[key])


SCALARS = st.sampled_from([None, True, -1, 2, 1e300, 10**30, "", "x", " x", "label", "\n"])
JSON = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(SCALARS.map(str), inner, max_size=2)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize(
    ("model", "sample"),
    [
        (SavedState, "version-1/state/looks.json"),
        (SavedScenes, "alone-1/state/scenes.json"),
        (ClipNotes, "tracks-1/notes.json"),
        (SavedChanges, "rdm-version-1/state/rdm.json"),
        (SavedPlaying, "playing-1/playing.json"),
    ],
)
@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.data())
def test_any_damage_inside_a_file_is_written_back_as_it_was(model, sample, data):
    raw = json.loads((SAMPLES / sample).read_text()) | {"later": 1}
    for _ in range(3):
        places = [each for each in places_in(raw) if each[1] != "version"]
        holder, key = places[data.draw(st.integers(0, len(places) - 1))]
        holder[key] = data.draw(JSON)
    document = parse(json.dumps(raw).encode(), model)
    content, kept = document.dump(document.state, document.unread)
    assert (json.loads(content), kept) == (raw, document.unread)
    for dropped in document.unread:
        content, kept = document.dump(document.state, set(document.unread) - {dropped})
        again = parse(content, model)
        assert again.state.model_dump() == document.state.model_dump()
        assert len(again.unread) == len(kept) == len(document.unread) - 1


async def test_a_saved_scene_with_an_unknown_effect_is_reported_and_recalled_without_it(venue):
    venue["scenes"] = {"scenes": {"late": {"segments": {"a": LIT | {"effect": "disco 9"}}}}}
    async with venue.running() as gateway:
        (warning,) = gateway.plan.warnings
        assert 'scenes.json has an unknown effect, "disco 9"' in warning.cause
        gateway.command(RecallScene(scene="late"))
        assert gateway.desk.looks["a"].is_lit
