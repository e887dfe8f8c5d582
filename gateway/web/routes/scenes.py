"""The routes that list, save, change, rename and delete scenes."""

import asyncio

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
from mappings.model.uses import users_by_name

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
    master: float | None
    """The level to which it sets the grand master, if it does."""
    used_by: list[str]
    """What in the mapping names it, and would miss it. For people to read."""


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
    master: bool | None = None
    """Save the grand master's level too. By default, if the scene that it replaces has one."""


class ChangeScene(Settings):
    """A request to change a saved scene, without saving its looks again."""

    name: Name
    segments: ClipTargets | None = None
    """Segments or zones. Null is all. One that joins the scene brings its present look."""
    fade: Seconds | None = None
    master: bool | None = None
    """Whether it sets the grand master. If it did not before, it takes the present level."""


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
    users = await asyncio.to_thread(users_by_name, amended.written.mapping)
    entries = [
        SceneEntry(
            name=name,
            saved=saved,
            hidden=saved and (name in own or name not in usable),
            segments=list(scene.segments),
            fade=scene.fade,
            master=scene.master,
            used_by=users.get(("scene", name), []),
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
        scene = snapshot(context.desk, checked_segments(plan, targets), _fade_s(asked, earlier))
        return _with_master(scene, asked, earlier, context.desk.grand_master.own_level)

    await context.archive.save_scene(asked.name, make)


@routes.add(
    "POST",
    "/api/change-scene",
    "Change a saved scene's fade, segments or master",
    body=ChangeScene,
    errors={**_NOT_SAVED, 409: "The scene is the mapping's own.", **DISK_ERROR},
)
async def change_scene(context: Context, request: web.Request) -> None:
    asked = await read_model(request, ChangeScene)

    def make(earlier: SavedScene) -> SavedScene:
        desk, fade_s = context.desk, _fade_s(asked, earlier)
        scene = earlier.model_copy(update={"fade": fade_s})
        if "segments" in asked.model_fields_set:
            segments = checked_segments(context.plans.current, asked.segments)
            scene = snapshot(desk, segments, fade_s, keeping=earlier)
        level = desk.grand_master.own_level if earlier.master is None else earlier.master
        return _with_master(scene, asked, earlier, level)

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


def _with_master(
    scene: SavedScene, asked: SaveScene | ChangeScene, earlier: SavedScene | None, level: float
) -> SavedScene:
    had_one = earlier is not None and earlier.master is not None
    is_wanted = had_one if asked.master is None else asked.master
    return scene.model_copy(update={"master": level if is_wanted else None})


def _fade_s(asked: SaveScene | ChangeScene, earlier: SavedScene | None) -> float:
    if asked.fade is not None:
        return asked.fade
    return earlier.fade if earlier else 0
