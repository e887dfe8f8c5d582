"""What an edit may not do, so that the edit token is no way into the machine.

The rules go by the model's types and names, so a new key is guarded without being listed:

- A key that ends in `_file` or `_env` is a secret's source, and is locked.
- So is the rest of its block, which says where the secret is sent.
- Any other path is a file, unless `_DEVICES` gives its key a kind of device.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gateway.editing.settings import Flat, dotted
from hardware.problems import Key, Problem
from mappings.plan import Plan

LOCKED_SECTIONS = ("web", "state_dir")
_NO_SECRETS = {"ca_file"}
_FREE_BESIDE_A_SECRET = {"prefix", "discovery", "discovery_prefix", "share", "client_id"}
_ON_THE_MACHINE = "Change that in the file, on the gateway's machine."


class _Device(NamedTuple):
    """A kind of device."""

    title: str
    path: str
    """A pattern for its path under /dev."""
    label: str | None = None
    """A pattern for what may stand in place of a path."""


_DEVICES = {
    "device": _Device("an SPI device, like /dev/spidev0.0", r"spidev\d+\.\d+"),
    "chip": _Device("a GPIO chip, like /dev/gpiochip0", r"gpiochip\d+", label=r"\w[\w.:@ -]*"),
    "midi": _Device("a MIDI port, like /dev/snd/midiC1D0", r"snd/midiC\d+D\d+|d?a?midi\d*"),
}


def is_secret(key: Key) -> bool:
    """Whether the key names where a secret comes from."""
    return str(key[-1]).endswith(("_file", "_env")) and key[-1] not in _NO_SECRETS


def secret_keys(settings: Flat) -> list[Key]:
    # A user's own name for something, such as a formula's variable, may end the same way.
    return [
        key
        for key, value in settings.items()
        if is_secret(key) and (isinstance(value, Path) or key[0] in ("web", "inputs"))
    ]


def named_files(settings: Flat) -> dict[Key, Path]:
    """The files that a mapping names, as it writes them, but for secrets and devices."""
    return {
        key: value
        for key, value in settings.items()
        if isinstance(value, Path)
        and not (key[0] in LOCKED_SECTIONS or is_secret(key) or _device_at(key))
    }


def locked_changes(old: Flat, new: Flat) -> list[Problem]:
    """The changes to who has access, to the state's place, and to secrets and where they go."""
    secrets = {*secret_keys(old), *secret_keys(new)}
    senders = {key[:2] for key in secret_keys(old)}
    found: dict[Key, Problem] = {}
    for key in (key for key in old | new if old.get(key) != new.get(key)):
        if key[0] in LOCKED_SECTIONS:
            place, cause = key[:1], f"an edit cannot change {key[0]}"
        elif key in secrets:
            place, cause = key[:2], f"an edit cannot change {dotted(key)}, a secret's source"
        elif key[:2] in senders and key[-1] not in _FREE_BESIDE_A_SECRET:
            place, cause = key[:2], f"an edit cannot change {dotted(key)}, as a secret goes there"
        else:
            continue
        found.setdefault(place, Problem(cause, _ON_THE_MACHINE, key))
    return list(found.values())


class Reach:
    """The files and devices that an edit may name. It looks at paths, and opens nothing."""

    def __init__(self, old: Flat, plan: Plan, state_folders: Sequence[Path]) -> None:
        """`old` is what the mapping says before the edit, and `plan` tells where it is."""
        self._old, self._plan = old, plan
        self._folders = [_real(each) for each in (*state_folders, plan.path.parent)]
        paths = (old[key] for key in secret_keys(old))
        self._secrets = [_real(plan.resolve(each)) for each in paths if isinstance(each, Path)]

    def problems(self, new: Flat) -> Iterator[Problem]:
        """No message repeats a path, which may be a secret that was put in the wrong place."""
        known = {(key[-1], path) for key, path in named_files(self._old).items()}
        for key, path in named_files(new).items():
            if (key[-1], path) not in known:
                known.add((key[-1], path))
                if cause := self.why_not(self._plan.resolve(path)):
                    cure = "Name a file in the mapping's folder, or an uploaded clip."
                    yield Problem(f"an edit cannot name this {key[-1]}: {cause}", cure, key)
        devices = set(_named_devices(self._old).values())
        for key, (name, written) in _named_devices(new).items():
            kind = _DEVICES.get(name)
            if (name, written) not in devices and not (kind and self._is_of_kind(written, kind)):
                cure = f"Name {kind.title}." if kind else _ON_THE_MACHINE
                yield Problem(f"an edit cannot name this device as {name}", cure, key)

    def why_not(self, path: Path) -> str | None:
        """Why an edit may not newly name or write a file, if that is so."""
        real = _real(path)
        inside = [real.relative_to(each) for each in self._folders if real.is_relative_to(each)]
        if not inside:
            return "it is outside the mapping's and the state's folders"
        if self.is_secret(real):
            return "it holds a secret"
        if all(any(part.startswith(".") for part in each.parts) for each in inside):
            return "it is hidden"
        if os.path.exists(real) and not os.path.isfile(real):  # noqa: PTH110, PTH113 (never raise)
            return "it is no ordinary file"
        return None

    def is_secret(self, path: Path) -> bool:
        """Whether a file is a secret's source, under any name."""
        return any(_real(path) == each or _is_same_file(path, each) for each in self._secrets)

    def _is_of_kind(self, written: str, kind: _Device) -> bool:
        if kind.label and re.fullmatch(kind.label, written):
            return True
        real = _real(Path(written))
        # A stand-in for a device, as for a rehearsal, may lie where the edit's files may.
        folders = [Path("/dev"), *([] if self.why_not(real) else [real.parent])]
        return any(
            real.is_relative_to(each) and re.fullmatch(kind.path, str(real.relative_to(each)))
            for each in folders
        )


def _device_at(key: Key) -> _Device | None:
    # The second step is a name of the user's own, and all of an effect's keys may be.
    return _DEVICES.get(str(key[-1])) if len(key) > 2 and key[0] != "effects" else None


def _named_devices(settings: Flat) -> dict[Key, tuple[str, str]]:
    """Each with its key's name. Under an unknown key, any text that is a device's path counts."""
    return {
        key: (str(key[-1]), str(value))
        for key, value in settings.items()
        if (isinstance(value, str | Path) and _device_at(key))
        or (isinstance(value, str) and value.startswith("/dev/") and os.path.lexists(value))
    }


def _real(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:  # a NUL, which no path can hold
        return Path("/")


def _is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return False
