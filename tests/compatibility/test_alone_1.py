import json
import shutil
from pathlib import Path

from gateway.protocols.fseq import Reader
from gateway.show.clips.layout import clip_layout
from gateway.show.schedule.saved import SavedSchedule
from gateway.show.stored.folder import Folder
from gateway.show.stored.items import read_stored_items, with_stored_items
from gateway.state.file import StateFile
from gateway.state.paths import node_path
from mappings.loader import load


def test_saved_scenes_recordings_and_the_schedules_state_open_whole(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("alone-1"), tmp_path / "stored")
    written = load(folder / "mapping.yaml")
    plan = with_stored_items(written, read_stored_items(Folder(written.state_dir)))
    assert plan.warnings == ()

    stored = json.loads((folder / "state/scenes.json").read_text())["scenes"]["amber"]
    scene = plan.mapping.scenes["amber"].model_dump(mode="json")
    assert (scene["fade"], list(scene["segments"])) == (2, ["both", "left", "right"])
    for name, look in stored["segments"].items():
        assert look.items() <= scene["segments"][name].items()

    clip = plan.mapping.clips["show"]
    assert (clip.segments, clip.loop) == (("right",), True)
    with clip.file.open("rb") as file:
        assert Reader(file).frame(3) == bytes([1, 2, 3, 4, 5, 6])

    path = node_path(plan, "schedule")
    spoken_at = json.loads(path.read_text())["spoken_at"]
    assert StateFile(path, SavedSchedule).read().spoken_at == spoken_at > 0


def test_a_recordings_tracks_open_whole(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("alone-1"), tmp_path / "stored")
    shutil.copy(Path(__file__).with_name("tracks-1") / "notes.json", folder / "state/clips")
    written = load(folder / "mapping.yaml")
    notes = Folder(written.state_dir).notes_file().state
    assert notes.recording == notes.clips["show"]
    plan = with_stored_items(written, read_stored_items(Folder(written.state_dir)))
    assert clip_layout(plan, plan.mapping.clips["show"]).places == {"right": (3, 1, "rgb")}
