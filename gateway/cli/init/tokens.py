"""The token files that `init` makes: one to control the show, and one to edit the mapping."""

import grp
import os
import secrets
import stat
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from gateway.cli.common import fail
from gateway.runtime.secrets import TOKEN
from mappings.model.web import Web

SERVICE = "pixelgate"
"""The user and the group that deploy/install makes."""
_SECRETS_FOLDER = "secrets"
"""The service and Compose mount it read-only, inside a mapping's folder that they can write."""
_SUFFIXES = {"token_file": "token", "edit_token_file": "edit-token"}


def web_settings(mapping: Path, *, network: bool) -> dict[str, str]:
    """What a mapping needs under `web` for the set-up page, on this machine or on the network."""
    names = {key: _file_name(mapping, suffix) for key, suffix in _SUFFIXES.items()}
    return {"bind": "0.0.0.0"} | names if network else {"edit_token_file": names["edit_token_file"]}


def token_files(mapping: Path, web: Web) -> dict[str, Path]:
    """The files that `web` names, by their keys."""
    named = {key: getattr(web, key) for key in _SUFFIXES}
    return {key: mapping.parent / path.expanduser() for key, path in named.items() if path}


def make_tokens(mapping: Path, web: Web, in_use: Container[Path] = ()) -> None:
    """Makes the files that are missing. An earlier token is kept, so nobody is signed out.

    Its file is made private, unless it is `in_use`: a gateway may depend on its mode.
    """
    for path in token_files(mapping, web).values():
        try:
            if not path.exists():
                _make_token(path)
            elif token_in(path) and path not in in_use:
                _make_private(path)
        except OSError as error:
            fail(f"Cannot keep the token in {path}: {error.strerror}. Name another file.")


def token_in(path: Path) -> str:
    try:
        token = path.read_text("utf-8-sig", errors="replace").strip()
    except OSError as error:
        fail(f"Cannot read the token in {path}: {error.strerror}. Try with sudo.")
    if not TOKEN.fullmatch(token):
        fail(f"{path} exists, and holds no usable token. Remove it, or name another file.")
    return token


def is_closed_to_service(path: Path) -> bool:
    """Whether this machine has the service, and that cannot read the file."""
    status = path.stat()
    is_open = status.st_mode & stat.S_IROTH or _is_the_services_own(path)
    return _service_group() not in (None, status.st_gid) and not is_open


def _file_name(mapping: Path, suffix: str) -> str:
    """Beside the mapping, unless the token is new and there is a folder for secrets."""
    name = f"{mapping.name.removesuffix('.yaml')}.{suffix}"
    has_folder = os.path.isdir(mapping.parent / _SECRETS_FOLDER)  # noqa: PTH112 (never raises)
    is_new = not os.path.lexists(mapping.parent / name)
    return f"{_SECRETS_FOLDER}/{name}" if has_folder and is_new else name


def _make_token(path: Path) -> None:
    """Writes a new token. It replaces no file, and others cannot read it even for a moment."""
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="ascii") as file:
        file.write(f"{secrets.token_hex(16)}\n")
        if (group := _service_group()) is not None:
            with suppress(PermissionError):  # the printed link then comes with what to run
                os.fchown(file.fileno(), -1, group)
                os.fchmod(file.fileno(), 0o640)


def _make_private(path: Path) -> None:
    status = path.stat()
    private = status.st_mode & (0o640 if status.st_gid == _service_group() else 0o600)
    if private != stat.S_IMODE(status.st_mode):
        path.chmod(private)


def _is_the_services_own(path: Path) -> bool:
    with suppress(KeyError):
        return path.owner() == SERVICE
    return False


def _service_group() -> int | None:
    try:
        return grp.getgrnam(SERVICE).gr_gid
    except KeyError:
        return None
