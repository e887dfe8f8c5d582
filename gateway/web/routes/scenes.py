"""The routes that list, save, change, rename and delete scenes."""

from aiohttp import web

from gateway.show.stored.saved_scenes import SavedScene
from gateway.show.stored.snapshot import checked_segments, remaining, snapshot
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.models import Answer
from gateway.web.route import DISK_ERROR, Routes
from hardware.values.settings import Seconds, Settings
from mappings.model.clips import ClipTargets
from mappings.model.names import Name

routes = Routes()

_NOT_SAVED = {404: "No scene of this name is saved."}


class SceneEntry(Answer):
    """A scene of the mapping, or a saved one."""

    name: str
    saved: bool
    """Whether it is the state folder's, and so can be renamed and deleted."""
    hidden: bool
    """Whether it cannot be recalled: the mapping has its name, or none of its segments."""
    segments: list[str]
    fade: float


class SceneList(Answer):
    """All scenes, with the mapping's first."""

    scenes: list[SceneEntry]


class SaveScene(Settings):
    """A request to save the present looks as a scene. It replaces a saved one of that name."""

    name: Name
    segments: ClipTargets | None = None
    """Segments or zones. Null is all. By default, those of the scene that it replaces, or all."""
    fade: Seconds | None = None
    """By default, that of the scene that it replaces, or 0."""


class ChangeScene(Settings):
    """A request to change a saved scene, without saving its looks again."""

    name: Name
    segments: ClipTargets | None = None
    """Segments or zones. Null is all. One that joins the scene brings its present look."""
    fade: Seconds | None = None


class RenameScene(Settings):
    """A request to rename a saved scene."""

    name: Name
    to: Name


class DeleteScene(Settings):
    """A request to delete a saved scene."""

    name: Name


@routes.add("GET", "/api/scenes", "The mapping's scenes and the saved ones", answer=SceneList)
async def scenes(context: Context, request: web.Request) -> SceneList:
    amended = context.archive.amended()
    own, usable = amended.written.mapping.scenes, amended.plan.mapping.scenes
    entries = [
        SceneEntry(
            name=name,
            saved=saved,
            hidden=saved and (name in own or name not in usable),
            segments=list(scene.segments),
            fade=scene.fade,
        )
        for saved, by_name in ((False, own), (True, amended.stored_items.scenes))
        for name, scene in by_name.items()
    ]
    return SceneList(scenes=entries)


@routes.add(
    "POST",
    "/api/save-scene",
    "Save the present looks as a scene",
    body=SaveScene,
    errors={409: "The name is taken.", **DISK_ERROR},
)
async def save_scene(context: Context, request: web.Request) -> None:
    asked = await read_model(request, SaveScene)

    def make(earlier: SavedScene | None) -> SavedScene:
        plan, targets = context.plans.current, asked.segments
        if earlier and "segments" not in asked.model_fields_set:
            targets = remaining(plan, earlier.segments)
        return snapshot(context.desk, checked_segments(plan, targets), _fade_s(asked, earlier))

    await context.archive.save_scene(asked.name, make)


@routes.add(
    "POST",
    "/api/change-scene",
    "Change a saved scene's fade or segments",
    body=ChangeScene,
    errors={**_NOT_SAVED, 409: "The scene is the mapping's own.", **DISK_ERROR},
)
async def change_scene(context: Context, request: web.Request) -> None:
    asked = await read_model(request, ChangeScene)

    def make(earlier: SavedScene) -> SavedScene:
        if "segments" not in asked.model_fields_set:
            return earlier.model_copy(update={"fade": _fade_s(asked, earlier)})
        segments = checked_segments(context.plans.current, asked.segments)
        return snapshot(context.desk, segments, _fade_s(asked, earlier), keeping=earlier)

    await context.archive.change_scene(asked.name, make)


@routes.add(
    "POST",
    "/api/rename-scene",
    "Rename a saved scene",
    body=RenameScene,
    errors={**_NOT_SAVED, 409: "It is the mapping's own, or the new name is taken.", **DISK_ERROR},
)
async def rename_scene(context: Context, request: web.Request) -> None:
    asked = await read_model(request, RenameScene)
    await context.archive.rename_scene(asked.name, asked.to)


@routes.add(
    "POST",
    "/api/delete-scene",
    "Delete a saved scene",
    body=DeleteScene,
    errors={**_NOT_SAVED, 409: "The scene is the mapping's own.", **DISK_ERROR},
)
async def delete_scene(context: Context, request: web.Request) -> None:
    asked = await read_model(request, DeleteScene)
    await context.archive.delete_scene(asked.name)


def _fade_s(asked: SaveScene | ChangeScene, earlier: SavedScene | None) -> float:
    if asked.fade is not None:
        return asked.fade
    return earlier.fade if earlier else 0
