"""Changes `scenes.json`, within its limits. Everything here waits for the disk.

A full disk has no room for a new copy of the file. A deletion is then recorded by an empty file,
its marker, which every reader obeys and which the next write makes needless.
"""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from gateway.show.errors import CommandError
from gateway.show.stored.saved_scenes import SavedScene, SavedScenes
from gateway.state.file import StateFile, sync_folder
from mappings.maxima import MAX_SCENES

MAX_SAVED_LOOKS = 125_000
MAX_SAVED_BYTES = 35_000_000
"""Both are for the looks of all saved scenes together. At them, a gateway holds under 200 MB."""


class SceneFile:
    """The saved scenes as the disk holds them at this moment."""

    def __init__(self, file: StateFile[SavedScenes]) -> None:
        self.file = file
        self._markers: set[Path] = set()
        with suppress(OSError):
            self._markers.update(file.path.parent.glob(f"{file.path.name}.deleted-*"))
        self.scenes = {n: s for n, s in file.state.scenes.items() if not self._is_deleted(n)}

    @property
    def unreadable(self) -> list[str]:
        """The names of the scenes of which nothing can be read."""
        names = self.file.unread_names("scenes")
        return [name for name in names if name not in self.scenes and not self._is_deleted(name)]

    def save(self, name: str, scene: SavedScene) -> None:
        scenes = self.scenes | {name: scene}
        _check_limits(scenes.values(), self.scenes.values())
        self.settle()
        if name not in self.scenes or scene.looks is not self.scenes[name].looks:
            self.file.discard("scenes", name)  # what is unread in it belongs to the old looks
        self._write(scenes)

    def rename(self, name: str, to: str) -> None:
        self.settle()
        self._write({to if each == name else each: scene for each, scene in self.scenes.items()})

    def delete(self, name: str) -> None:
        self._marker(name).touch()
        sync_folder(self.file.path.parent)
        self._markers.add(self._marker(name))
        self.scenes.pop(name, None)
        with suppress(OSError):
            self.settle()

    def settle(self) -> None:
        """Takes the deleted scenes out of the file, so that their names can be used again."""
        if not self._markers:
            return
        for name in filter(self._is_deleted, self.file.unread_names("scenes")):
            self.file.discard("scenes", name)
        self._write(self.scenes)
        while self._markers:
            self._markers.pop().unlink()
        sync_folder(self.file.path.parent)

    def _write(self, scenes: Mapping[str, SavedScene]) -> None:
        self.file.write(SavedScenes(scenes=dict(scenes)))

    def _is_deleted(self, name: str) -> bool:
        return bool(self._markers) and self._marker(name) in self._markers

    def _marker(self, name: str) -> Path:
        digest = hashlib.sha256(name.encode()).hexdigest()[:16]
        return self.file.path.with_name(f"{self.file.path.name}.deleted-{digest}")


def _check_limits(scenes: Collection[SavedScene], before: Collection[SavedScene]) -> None:
    """A file that is over a limit already may change, but not grow."""
    if len(scenes) > max(MAX_SCENES, len(before)):
        raise CommandError(f"{MAX_SCENES} scenes are saved already. Delete one.")
    limits = ("looks", MAX_SAVED_LOOKS), ("bytes", MAX_SAVED_BYTES)
    for (what, most), count, was in zip(limits, _totals(scenes), _totals(before), strict=True):
        if count > max(most, was):
            cause = f"the saved scenes would hold {count:,} {what}, and the limit is {most:,}"
            raise CommandError(f"{cause}. Delete a scene, or save fewer segments.")


def _totals(scenes: Collection[SavedScene]) -> tuple[int, int]:
    looks = [scene.looks for scene in scenes]
    return sum(map(len, looks)), sum(each.size_bytes for each in looks)
