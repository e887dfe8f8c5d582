"""The doctor's checks that a user may open a device or a file."""

import os
import shlex
import stat
from pathlib import Path

from hardware.machine import Machine
from hardware.machine.results import CheckResult, ok, problem

_GROUP_MAY_USE = stat.S_IRGRP | stat.S_IWGRP


def access_to(
    machine: Machine, device: str, subsystem: str, usual_group: str, name: str = ""
) -> CheckResult:
    """Checks that this user may use a device, and says how to get access if not.

    `name` is that of its Compose file and udev rule, if they are not named for the group.
    """
    user, status = machine.user(), machine.stat(device)
    if machine.may_use(device):
        return ok(f"{device} is there, and {user} may use it.")
    denied = f"{user} may not use {device}."
    if user == "root":
        return problem(denied, "Let the container or the service use the device.")
    if machine.is_container():
        variable = f"{usual_group.upper()}_GID={status.st_gid if status else 0}"
        cure = f"Start Compose with docker-compose.{name or usual_group}.yml and {variable}."
        return problem(denied, f"{cure} That group must be able to read and write the device.")
    group, members = _group(machine, status.st_gid if status else 0)
    if not status or group in (None, "root") or ~status.st_mode & _GROUP_MAY_USE:
        rule = f'SUBSYSTEM=="{subsystem}", GROUP="{usual_group}", MODE="0660"'
        return problem(
            f"{denied} No group has access to it.",
            "Run these, and reboot:",
            f"sudo groupadd -f --system {usual_group}",
            f"sudo usermod -aG {usual_group} {shlex.quote(user)}",
            f"echo '{rule}' | sudo tee /etc/udev/rules.d/90-{name or usual_group}.rules",
        )
    if user in members:
        return problem(
            f"{denied} This session began before {user} joined {group}.", "Log in again."
        )
    command = f"sudo usermod -aG {group} {shlex.quote(user)}"
    return problem(denied, "Run this, and log in again:", command)


def not_passed_in(device: str, name: str) -> CheckResult:
    return problem(
        f"This container has no {device}.",
        f"See that the host has it, and start Compose with docker-compose.{name}.yml.",
    )


def owner_for_chown(machine: Machine) -> str:
    """This user, as `chown` needs it: a container's host knows the user only by number."""
    return str(os.geteuid()) if machine.is_container() else machine.user()


def unreadable_secret_file(machine: Machine, path: Path) -> CheckResult | None:
    """Reports a secret's file that exists, but that this user may not read.

    A secret that was written with sudo is root's alone, and the service is not root.
    """
    if not machine.stat(path) or machine.may_read(path):
        return None
    user = machine.user()
    command = shlex.join(["sudo", "chown", owner_for_chown(machine), str(path)])
    return problem(
        f"{user} may not read {path}.", f"If {user} runs the gateway, run this:", command
    )


def _group(machine: Machine, gid: int) -> tuple[str | None, list[str]]:
    for line in (machine.read("/etc/group") or "").splitlines():
        match line.split(":"):
            case [name, _, number, members] if number == str(gid):
                return name, members.split(",")
    return None, []
