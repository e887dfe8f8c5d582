"""Adds the state folder's scenes and clips to a plan, so that every client sees them as its own."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile
from os.path import realpath
from pathlib import Path
from typing import TypeVar

from gateway.show.stored.folder import CLIP, MAX_CLIPS, Folder
from gateway.show.stored.notes import ClipNote
from gateway.show.stored.saved_scenes import SavedScene
from hardware.problems import Key, Problem
from mappings.compiling.channels import Place, channel_layout
from mappings.compiling.pending_names import without_resolved
from mappings.maxima import MAX_PLAYERS
from mappings.model.clips import MAIN_PLAYER, Clip, PlaylistStep, StoredClip
from mappings.model.names import wire_name
from mappings.model.playable import playable, players
from mappings.model.schedule import ScheduleEntry
from mappings.plan import Plan
from mappings.reading.lines import with_lines
from mappings.spelling import closest

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class StoredItems:
    """The saved scenes and the stored clips, as read from a state folder."""

    scenes: Mapping[str, SavedScene] = field(default_factory=dict)
    clips: Mapping[str, Clip] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    """About the files that cannot be used."""
    unread: tuple[str, ...] = ()
    """A line for each entry of their files that cannot be read."""


NOTHING_STORED = StoredItems()


def read_stored_items(folder: Folder) -> StoredItems:
    """Reads a folder's scenes and clips. Blocks, and never fails."""
    scenes, notes, names = folder.scene_file(), folder.notes(), folder.names()
    files = scenes.file, folder.notes_file()
    surplus = _newest(folder, names, len(names) - MAX_CLIPS)
    clips = {
        name: _stored_clip(folder.path(name).absolute(), notes.get(name, ClipNote()))
        for name in names
        if name not in surplus
    }
    warnings = [
        _warning(
            f"{file.path} is damaged or from a newer release", "It has no effect, and is kept."
        )
        for file in files
        if file.is_damaged
    ]
    if misnamed := folder.misnamed():
        cure = f"Give it a short, plain name that ends in {CLIP}, or upload it."
        warnings.append(_warning(f"{misnamed[0]} is passed over because of its name", cure))
    if surplus:
        cause = f'{folder.clips} has over {MAX_CLIPS} clips, so the newest, from "{surplus[0]}" on,'
        warnings.append(_warning(f"{cause} are passed over", "Delete some."))
    unread = tuple(line for file in files for line in file.problems)
    return StoredItems(scenes.scenes, clips, tuple(warnings), unread)


def _newest(folder: Folder, names: list[str], count: int) -> list[str]:
    """So that one clip too many never stops an older one from playing."""
    if count <= 0:
        return []
    with suppress(OSError):
        names = sorted(names, key=lambda name: folder.path(name).stat().st_mtime_ns)
    return names[-count:]


def _stored_clip(file: Path, note: ClipNote) -> StoredClip:
    """A recording keeps its tracks, unless it has been given first channels or another segment."""
    segments = note.segments or tuple(note.tracks) or None
    firsts = note.first_channels if note.first_channels.keys() == set(segments or ()) else {}
    is_as_recorded = not firsts and note.tracks.keys() >= set(segments or ())
    return StoredClip.model_construct(
        file=file,
        segments=firsts or segments,
        tracks=note.tracks if is_as_recorded else {},
        loop=note.loop,
        fade=note.fade,
        order=note.order,
        player=note.player,
    )


def with_stored_items(plan: Plan, stored_items: StoredItems) -> Plan:
    """Adds them to a plan. What does not fit is left out with a warning, as is a step naming it."""
    own = plan.mapping
    if stored_items == NOTHING_STORED and not (own.playlists or own.schedule):
        return plan
    warnings = list(stored_items.warnings)
    scenes = own.scenes | dict(_usable_scenes(plan, stored_items.scenes, warnings))
    clips = own.clips | dict(_usable_clips(plan, stored_items.clips, warnings))
    playlists = {
        name: playlist.model_copy(update={"steps": steps})
        for name, playlist in own.playlists.items()
        if (
            steps := _possible(
                playlist.steps, ("playlists", name, "steps"), clips, scenes, warnings
            )
        )
    }
    _possible(own.schedule, ("schedule",), [*clips, *own.playlists], scenes, warnings)
    mapping = own.model_copy(update={"scenes": scenes, "clips": clips, "playlists": playlists})
    warnings = [*without_resolved(plan.warnings, mapping), *with_lines(warnings, plan.source)]
    return replace(plan, mapping=mapping, warnings=tuple(dict.fromkeys(warnings)))


def _usable_scenes(
    plan: Plan, saved: Mapping[str, SavedScene], warnings: list[Problem]
) -> Iterator[tuple[str, SavedScene]]:
    targets = plan.mapping.segments.keys() | plan.zones.keys()
    for name, scene in _unhidden("saved scene", saved, plan.mapping.scenes, warnings):
        for key, chosen in sorted(scene.looks.chosen):
            if not plan.values[key].find(chosen):
                cause = f'saved scene "{name}" in scenes.json has an unknown {key}, "{chosen}"'
                warnings.append(_warning(cause, "It is kept, and shows without that."))
        gone = [each for each in scene.segments if each not in targets]
        if not gone:
            yield name, scene
            continue
        if looks := scene.looks.only(each for each in scene.segments if each in targets):
            yield name, scene.model_copy(update={"segments": looks})
        cause = f'saved scene "{name}" names "{gone[0]}", which is no longer a segment'
        warnings.append(_warning(cause, "Save it again, or delete it."))


def _usable_clips(
    plan: Plan, stored: Mapping[str, Clip], warnings: list[Problem]
) -> Iterator[tuple[str, Clip]]:
    unlisted = {n: clip for n, clip in stored.items() if not is_listed(plan, n, clip.file)}
    present = cache(lambda is_wired: channel_layout(plan, is_wired=is_wired).places)
    known = {wire_name(name).casefold(): name for name in players(plan.mapping)}
    for name, clip in _unhidden("stored clip", unlisted, playable(plan.mapping), warnings):
        clip = _on_a_possible_player(name, clip, known, warnings)
        if not (isinstance(clip, StoredClip) and clip.segments):
            yield name, clip
            continue
        places = present(clip.order == "wire")
        if kept := _still_there(clip, plan):
            yield name, clip.model_copy(update={"segments": kept})
        if change := next(_changes_since(clip, places, plan.zones), None):
            verb, cure = "was recorded from", "Record it again."
            if not clip.tracks:
                verb, cure = "is set to play on", "Choose its segments again."
            warnings.append(_warning(f'clip "{name}" {verb} {change}', cure))


def _on_a_possible_player(
    name: str, clip: Clip, known: dict[str, str], warnings: list[Problem]
) -> Clip:
    """The clip, on its player as that was first spelt. `known` has the players so far."""
    if (key := wire_name(clip.player).casefold()) in known or len(known) < MAX_PLAYERS:
        player = known.setdefault(key, clip.player)
    else:
        player = MAIN_PLAYER
        cause = f'clip "{name}" plays on {player}, since "{clip.player}" is one player too many'
        warnings.append(_warning(cause, f"Use {MAX_PLAYERS} at most."))
    return clip if player == clip.player else clip.model_copy(update={"player": player})


def _still_there(clip: StoredClip, plan: Plan) -> Collection[str]:
    """Its `segments`, as far as the mapping has them and their channels are known."""
    known = plan.mapping.segments
    if isinstance(firsts := clip.segments, dict):
        return {name: firsts[name] for name in firsts if name in known or name in plan.zones}
    # Without tracks, nothing says where the channels after a missing segment's begin.
    keep = filter if clip.tracks else takewhile
    return tuple(keep(known.__contains__, clip.segments or ()))


def _changes_since(
    clip: StoredClip, places: Mapping[str, Place], zones: Collection[str]
) -> Iterator[str]:
    for name in clip.segments or ():
        if name in zones and isinstance(clip.segments, dict):
            continue
        if name not in places:
            yield f'"{name}", which is no longer a segment'
        elif (track := clip.tracks.get(name)) and track.pixels != places[name].pixels:
            yield f'{track.pixels} pixels of "{name}", which now has {places[name].pixels}'


def is_listed(plan: Plan, name: str, file: Path) -> bool:
    """Whether the mapping's clip of this name is this stored file, so that the two do not clash."""
    clip = plan.mapping.clips.get(name)
    return clip is not None and realpath(plan.resolve(clip.file)) == realpath(file)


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
    clips: Collection[str],
    scenes: Collection[str],
    warnings: list[Problem],
) -> tuple[PlaylistStep | ScheduleEntry, ...]:
    possible = []
    for index, step in enumerate(steps):
        name, known = (step.play, clips) if step.play else (step.scene, scenes)
        if name is None or name in known:
            possible.append(step)
            continue
        kind, cure = ("clip", "Record or upload it.") if step.play else ("scene", "Save it.")
        if meant := closest(name.removesuffix(CLIP), known):
            cure = f'Did you mean "{meant}"?'
        cause = f'there is no {kind} "{name}" in the mapping or the state folder, so it is skipped'
        warnings.append(_warning(cause, cure, (*key, index)))
    return tuple(possible)


def _warning(cause: str, cure: str, key: Key = ()) -> Problem:
    return Problem(cause, cure, key, fatal=False)
