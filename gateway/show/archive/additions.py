"""Adds the state folder's scenes and clips to a plan, so that every client sees them as its own."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import TypeVar

from gateway.show.archive.folder import MAX_CLIPS, ClipNote, Folder
from mappings.compiling.awaited import still_true
from mappings.errors import Key, Problem, Unusable
from mappings.model.clips import Clip, Playlist, PlaylistStep
from mappings.model.looks import Scene
from mappings.model.names import wire_name
from mappings.model.schedule import ScheduleEntry
from mappings.plan import Plan
from mappings.reading.document import read_document
from mappings.reading.encoding import decode
from mappings.spelling import closest

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Additions:
    scenes: Mapping[str, Scene] = field(default_factory=dict)
    clips: Mapping[str, Clip] = field(default_factory=dict)
    damaged: tuple[str, ...] = ()
    """The state files that could not be understood."""


NO_ADDITIONS = Additions()


def read_additions(folder: Folder) -> Additions:
    """Blocks, and never fails."""
    scenes, notes, clips = folder.scenes_file(), folder.notes_file(), {}
    for name in folder.names()[:MAX_CLIPS]:
        note = notes.state.clips.get(name, ClipNote())
        file = folder.path(name).absolute()
        clips[name] = Clip.model_construct(file=file, segments=note.segments, loop=note.loop)
    damaged = tuple(str(file.path) for file in (scenes, notes) if file.is_damaged)
    return Additions(scenes.state.scenes, clips, damaged)


def with_additions(plan: Plan, additions: Additions) -> Plan:
    """Never fails. What does not fit is left out with a warning, as is a step that names it."""
    own, targets = plan.mapping, plan.mapping.segments.keys() | plan.zones.keys()
    if additions == NO_ADDITIONS and not (own.playlists or own.schedule):
        return plan
    warnings = [
        _warning(f"{path} is damaged or from a newer release", "It has no effect, and is kept.")
        for path in additions.damaged
    ]
    scenes, clips = dict(own.scenes), dict(own.clips)
    for name, scene in _unhidden("saved scene", additions.scenes, own.scenes, warnings):
        if looks := {each: look for each, look in scene.segments.items() if each in targets}:
            scenes[name] = scene.model_copy(update={"segments": looks})
        if gone := [each for each in scene.segments if each not in targets]:
            cause = f'saved scene "{name}" names "{gone[0]}", which is no longer a segment'
            warnings.append(_warning(cause, "Save it again, or delete it."))
    files = {plan.resolve(clip.file).absolute() for clip in own.clips.values()}
    stored = {n: c for n, c in additions.clips.items() if not (n in own.clips and c.file in files)}
    for name, clip in _unhidden("stored clip", stored, [*own.clips, *own.playlists], warnings):
        # Where a segment has gone, nothing says at which channel the later ones begin.
        known = clip.segments and tuple(takewhile(targets.__contains__, clip.segments))
        if known != ():
            clips[name] = clip.model_copy(update={"segments": known})
        if clip.segments and known != clip.segments:
            cause = f'clip "{name}" was recorded from "{clip.segments[len(known or ())]}"'
            cause += ", which is no longer a segment, so it plays only on those before that one"
            warnings.append(_warning(cause, "Record it again."))

    playlists: dict[str, Playlist] = {}
    for name, playlist in own.playlists.items():
        key = "playlists", name, "steps"
        if steps := _possible(playlist.steps, key, clips, scenes, warnings):
            playlists[name] = playlist.model_copy(update={"steps": steps})
    _possible(own.schedule, ("schedule",), [*clips, *own.playlists], scenes, warnings)
    mapping = own.model_copy(update={"scenes": scenes, "clips": clips, "playlists": playlists})
    once_each = dict.fromkeys([*still_true(plan.warnings, mapping), *_with_lines(plan, warnings)])
    return replace(plan, mapping=mapping, warnings=tuple(once_each))


def _unhidden(
    kind: str, added: Mapping[str, Thing], own: Iterable[str], warnings: list[Problem]
) -> Iterator[tuple[str, Thing]]:
    taken = {wire_name(name): name for name in own}
    for name, thing in added.items():
        if other := taken.get(wire_name(name)):
            cause = f'{kind} "{name}" is hidden, since "{other}" has that name'
            warnings.append(_warning(cause, "Rename or delete one."))
        else:
            taken[wire_name(name)] = name
            yield name, thing


def _possible(
    steps: Iterable[PlaylistStep | ScheduleEntry],
    key: Key,
    playable: Iterable[str],
    scenes: Iterable[str],
    warnings: list[Problem],
) -> tuple[PlaylistStep | ScheduleEntry, ...]:
    possible = []
    for index, step in enumerate(steps):
        name, known = (step.play, playable) if step.play else (step.scene, scenes)
        if name is None or name in known:
            possible.append(step)
            continue
        kind, cure = ("clip", "Record or upload it.") if step.play else ("scene", "Save it.")
        if meant := closest(name, tuple(known)):
            cure = f'Did you mean "{meant}"?'
        cause = f'there is no {kind} "{name}" in the mapping or the state folder, so it is skipped'
        warnings.append(_warning(cause, cure, (*key, index)))
    return tuple(possible)


def _warning(cause: str, cure: str, key: Key = ()) -> Problem:
    return Problem(cause, cure, key, fatal=False)


def _with_lines(plan: Plan, found: list[Problem]) -> list[Problem]:
    if any(each.key for each in found):
        with suppress(OSError, Unusable):
            document = read_document(decode(plan.path.read_bytes())[0])
            return [replace(e, line=document.line_of(e.key)) if e.key else e for e in found]
    return found
