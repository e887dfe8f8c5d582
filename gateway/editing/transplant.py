"""Fits a text from another time or another machine to what this gateway keeps locked."""

from typing import Any

from gateway.editing.guards import LOCKED_SECTIONS, locked_changes, secret_keys
from gateway.editing.proposal import Judge, settings_of
from gateway.editing.settings import dotted
from gateway.editing.version import Version
from hardware.problems import Key
from mappings.editing import Edit, apply_edits, data_of
from mappings.editing.edits import RemoveEdit, SetEdit
from mappings.errors import UnusableError


def with_locked_keys_kept(version: Version, judge: Judge) -> tuple[Version, list[str]]:
    """The version with the present `web`, `state_dir` and secrets, and a sentence for each.

    What cannot be mended stays as it is, for the guards to refuse.
    """
    old, new = judge.trusted, settings_of(version.raw)
    if not (new and (problems := locked_changes(old, new))):
        return version, []
    senders = {key[:2] for key in secret_keys(old)}
    edits: list[Edit] = []
    notes = []
    try:
        present = data_of(judge.trusted_version.text)
        for key in (each.key for each in problems):
            if key[0] in LOCKED_SECTIONS or key[:2] in senders:
                block = key[:1] if key[0] in LOCKED_SECTIONS else key[:2]
                edits.append(_as_in(present, block))
                notes.append(f"Keeps {dotted(block)} as this gateway has it.")
                continue
            for secret in (each for each in secret_keys(new) if each[:2] == key[:2]):
                edits.append(RemoveEdit(path=secret))
                notes.append(f"Leaves out {dotted(secret)}. Add it on the gateway's machine.")
        return edited(version, edits), notes
    except UnusableError:
        return version, []


def edited(version: Version, edits: list[Edit]) -> Version:
    """The version after a form's edits. Raises `UnusableError`."""
    return version.edited(apply_edits(version.text, edits).encode()) if edits else version


def _as_in(data: Any, key: Key) -> Edit:
    """The edit that gives a key the value that it has in `data`."""
    for step in key:
        if not (isinstance(data, dict) and step in data):
            return RemoveEdit(path=key)
        data = data[step]
    return SetEdit(path=key, value=data)
