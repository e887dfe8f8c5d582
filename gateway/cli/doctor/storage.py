"""The files of a gateway: its state folder and its token."""

import asyncio
import shlex
import stat
from collections.abc import Coroutine, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gateway.runtime.errors import StartError
from gateway.runtime.secrets import MIN_TOKEN_LENGTH, is_a_path
from hardware.machine import Machine
from hardware.machine.access import owner_for_chown, unreadable_secret_file
from hardware.machine.results import CheckResult, ok, problem, unreadable_secret
from mappings.plan import Plan

_ENOUGH_FREE_BYTES = 1 << 20


def state_folder(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    folder, user = plan.state_dir.absolute(), machine.user()
    # The gateway makes the folder, so what counts is the nearest one that exists.
    nearest, status = next((p, s) for p in (folder, *folder.parents) if (s := machine.stat(p)))
    lost = f"Looks cannot be saved in {folder}:"
    if not stat.S_ISDIR(status.st_mode):
        yield problem(f"{lost} {nearest} is a file.", "Set state_dir to a folder.")
    elif _is_read_only(machine, nearest):
        yield problem(f"{lost} its file system is read-only.", "Set state_dir to a writable one.")
    elif not machine.may_use(nearest):
        command = shlex.join(["sudo", "install", "-d", "-o", owner_for_chown(machine), str(folder)])
        yield problem(f"{lost} {user} may not write there.", "Run this:", command)
    elif machine.free_bytes(nearest) < _ENOUGH_FREE_BYTES:
        yield problem(f"{lost} the disk is full.", "Free some space, or set another state_dir.")
    else:
        yield ok(f"Looks can be saved in {folder}.")


def _is_read_only(machine: Machine, folder: Path) -> bool:
    mounts = (line.split() for line in (machine.read("/proc/mounts") or "").splitlines())
    options = {Path(mount[1]): mount[3].split(",") for mount in mounts}
    return next(("ro" in options[at] for at in (folder, *folder.parents) if at in options), False)


def web_token(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    web = plan.mapping.web
    if not (web and (web.token_file or web.token_env or web.further_token_files)):
        return
    from gateway.web import tokens  # it brings aiohttp along

    if web.token_file or web.token_env:
        yield _token(machine, plan, "token", web.token_file, tokens.read_token(web, plan))
    for key, written in web.further_token_files.items():
        yield _token(machine, plan, key, written, tokens.read_token_file(key, written, plan))
    with suppress(StartError):
        for fault in asyncio.run(tokens.read_tokens(web, plan)).faults:
            yield problem(fault, "Write a new one with `openssl rand -hex 16`.")


def _token(
    machine: Machine, plan: Plan, title: str, written: Path | None, read: Coroutine[Any, Any, Any]
) -> CheckResult:
    try:
        asyncio.run(read)
    except StartError as error:
        path = written and plan.resolve(written)
        if written and path and not machine.stat(path):
            return _missing_token(machine, written, path, plan.resolve(Path()))
        closed = unreadable_secret_file(machine, path) if path else None
        return closed or unreadable_secret(error, from_environment=not path)
    return ok(f"The dashboard's {title} can be read.")


def _missing_token(machine: Machine, written: Path, path: Path, beside: Path) -> CheckResult:
    """People write the token itself there. A name that no token could be is safe to repeat."""
    is_too_short = len(str(written)) < MIN_TOKEN_LENGTH
    is_called_token = written.stem.rpartition("-")[2] == "token" or written.suffix == ".token"
    if is_too_short or is_called_token or is_a_path(written, path):
        command = _command_for_token(machine, path)
        return problem(f"The dashboard's token file, {path}, is missing.", "Run this:", command)
    return problem(
        "The file that the dashboard's token_file names is missing.",
        "It takes a path, and not the token itself. Write token_file: token, and run this:",
        _command_for_token(machine, beside / "token"),
    )


def _command_for_token(machine: Machine, path: Path) -> str:
    """Whoever pastes it may be another user than the gateway's."""
    owner = owner_for_chown(machine)
    install = ["sudo", "install", "-D", "-m", "600", "-o", owner, "/dev/stdin", str(path)]
    return f"openssl rand -hex 16 | {shlex.join(install)}"
