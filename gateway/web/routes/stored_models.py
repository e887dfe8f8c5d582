"""What the routes for recording, saved scenes and the schedule take and give."""

from typing import Any, NamedTuple

from pydantic import BaseModel

from gateway.show.recording.recorder import Recording
from gateway.show.recording.request import Record
from gateway.show.schedule.listing import NextEvents
from hardware.values.settings import Seconds, Settings
from mappings.model.clips import ClipTargets
from mappings.model.names import Name


class SaveScene(Settings):
    name: Name
    segments: ClipTargets | None = None
    """Segments or zones. By default, all."""
    fade: Seconds = 0


class RenameScene(Settings):
    name: Name
    to: Name


class DeleteScene(Settings):
    name: Name


class SceneEntry(BaseModel):
    name: str
    saved: bool
    """Whether it is the state folder's, and so can be renamed and deleted."""
    hidden: bool
    """Whether it cannot be recalled: the mapping has its name, or none of its segments."""
    segments: list[str]


class SceneList(BaseModel):
    scenes: list[SceneEntry]


class Route(NamedTuple):
    model: Any
    """Of an action's body, or of a reading's answer."""
    summary: str
    name: str
    """Of the operation, and of the method that serves it."""


READINGS = {
    "/api/record": Route(Recording, "The present recording, or the last", "recording"),
    "/api/scenes": Route(SceneList, "The mapping's scenes and the saved ones", "scenes"),
    "/api/schedule": Route(NextEvents, "The schedule's next events", "schedule"),
}
ACTIONS = {
    "/api/record": Route(Record, "Start or stop a recording", "record"),
    "/api/save-scene": Route(SaveScene, "Save the present looks as a scene", "save_scene"),
    "/api/rename-scene": Route(RenameScene, "Rename a saved scene", "rename_scene"),
    "/api/delete-scene": Route(DeleteScene, "Delete a saved scene", "delete_scene"),
}
