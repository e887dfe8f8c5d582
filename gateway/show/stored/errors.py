"""Why the archive refuses a change. The API answers each kind with a status of its own."""

from collections.abc import Collection, Iterable

from gateway.runtime.errors import StartError
from gateway.show.errors import CommandError
from gateway.show.stored.folder import Folder
from gateway.state.store import LeftToRealRunError
from mappings.errors import suggest
from mappings.model.names import wire_name


class TakenError(CommandError):
    """A refusal because the name is another's, or the thing is in use."""


class MissingError(CommandError):
    """A refusal because nothing of that name is stored."""


class DiskError(CommandError):
    """A refusal because the state folder is full, or cannot be written."""


def disk_error(folder: Folder, error: OSError | StartError) -> DiskError:
    if isinstance(error, LeftToRealRunError):
        return DiskError("a real run uses this state folder. Ask that gateway.")
    cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
    return DiskError(f"cannot write in {folder.root}: {cause}. Check state_dir.")


def require_free(name: str, own: Iterable[str], stored: Iterable[str]) -> None:
    for where, names in ("in the mapping", own), ("saved already", stored):
        for other in names:
            if wire_name(other) == wire_name(name):
                raise TakenError(f'"{other}" is {where}. Choose another name.')


def require_readable(kind: str, name: str, unread: Iterable[str]) -> None:
    """Refuses the name of an entry that cannot be read, which no client's list shows."""
    for other in unread:
        if wire_name(other) == wire_name(name):
            cure = "Delete it, or choose another name."
            raise TakenError(f'{kind} "{other}" is saved already, but cannot be read. {cure}')


def require_stored(kind: str, name: str, stored: Collection[str], own: Collection[str]) -> None:
    if name in stored:
        return
    if name in own:
        raise TakenError(f'{kind} "{name}" is the mapping\'s own. Change it in that file.')
    cure = suggest(name, stored) if stored else "None is saved."
    raise MissingError(f'there is no saved {kind} "{name}". {cure}')
