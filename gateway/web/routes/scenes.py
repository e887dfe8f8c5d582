"""The routes that list, save, rename and delete scenes."""

from aiohttp import web

from gateway.show.stored.snapshot import checked_segments, snapshot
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


class SceneList(Answer):
    """All scenes, with the mapping's first."""

    scenes: list[SceneEntry]


class SaveScene(Settings):
    """A request to save the present looks as a scene. It replaces a saved one of that name."""

    name: Name
    segments: ClipTargets | None = None
    """Segments or zones. By default, all."""
    fade: Seconds = 0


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
    segments = checked_segments(context.plans.current, asked.segments)
    painted = [name for name, look in context.desk.looks.items() if look.pixels]
    await context.archive.save_scene(asked.name, snapshot(context.desk, segments, asked.fade))
    if lost := next((name for name in painted if name in segments), None):
        context.stats.notice(f'scene "{asked.name}" is saved without the single pixels of "{lost}"')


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
