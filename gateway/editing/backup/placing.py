"""Finds a place for each file that a backup's mapping names. It blocks, and changes nothing.

A file goes where the mapping says, if an edit may name that place and nothing unrelated is there.
Otherwise it goes beside the mapping under a free name, and the mapping's text follows.
"""

import os
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from gateway.editing.backup.reading import Backup
from gateway.editing.guards import named_files, secret_keys
from gateway.editing.proposal import Judge
from gateway.editing.settings import Flat, dotted
from gateway.show.clips.info import examine
from gateway.show.stored.folder import Folder
from hardware.problems import Key
from mappings.editing.edits import Edit, SetEdit
from mappings.model.names import slug

_DATA_SUFFIXES = {".fseq", ".csv", ".tsv", ".txt", ".json", ".pem", ".crt"}
"""A restore makes no other kind of file, such as a script."""


@dataclass
class Places:
    """Where a backup's files go."""

    members: dict[Path, str] = field(default_factory=dict)
    """The member for each real path that is to be written."""
    edits: list[Edit] = field(default_factory=list)
    """What the mapping's text needs for those that have moved."""
    notes: list[str] = field(default_factory=list)


def place_files(backup: Backup, settings: Flat, data: Any, judge: Judge, folder: Folder) -> Places:
    """`settings` and `data` are those of the mapping to restore, and `folder` is its state's."""
    plan, reach = judge.running, judge.reach(settings)
    places = Places({_real(folder.clips) / folder.path(n).name: m for n, m in backup.clips.items()})
    # What secures a secret's connection, such as a `ca_file`, must not be replaced.
    senders = {key[:2] for key in secret_keys(judge.trusted)}
    named = {key: _real(plan.resolve(path)) for key, path in named_files(judge.trusted).items()}
    kept = {path for key, path in named.items() if key[:2] in senders}
    # Any file can be named as a clip, since a wrong one is only a warning.
    kept |= {path for key, path in named.items() if key[0] == "clips" and _is_no_clip(path)}
    home = _real(plan.path.parent)

    def may_write(path: Path, member: str) -> bool:
        if path in kept or reach.why_not(path) or places.members.get(path, member) != member:
            return False
        if path.is_relative_to(home) and not path.is_relative_to(_real(folder.root)):
            is_free = path in named.values() or not os.path.lexists(path)
            return is_free and path.suffix.lower() in _DATA_SUFFIXES
        return False

    for key, written in named_files(settings).items():
        member, path = backup.manifest.files.get(str(written)), _real(plan.resolve(written))
        if not member or key[:2] in senders or places.members.get(path) == member:
            continue
        if path in named.values() and reach.why_not(path):
            continue  # it is named already, and is not ours to replace
        if not may_write(path, member):
            placed = (each for each, its in places.members.items() if its == member)
            suffix = written.suffix if written.suffix.lower() in _DATA_SUFFIXES else ".txt"
            names = (home / f"{slug(written.stem)[:64]}-{number}{suffix}" for number in count(1))
            path = next(placed, None) or next(
                each for each in names if not (os.path.lexists(each) or each in places.members)
            )
            now = path.relative_to(home) if path.is_relative_to(home) else path
            places.edits.append(SetEdit(path=_as_written(key, data), value=str(now)))
            places.notes.append(f"Puts the file of {dotted(key)} at {now}.")
        places.members[path] = member
    return places


def _as_written(key: Key, data: Any) -> Key:
    """The key, or its beginning if a short form gives the file alone."""
    for depth, step in enumerate(key):
        if isinstance(data, str):
            return key[:depth]
        data = data.get(step) if isinstance(data, dict) else None
    return key


def _is_no_clip(path: Path) -> bool:
    """Whether something is there that is no FSEQ file."""
    return os.path.lexists(path) and bool(examine(path, None, 0).fault)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))
