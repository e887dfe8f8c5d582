"""Who holds a port, read from /proc. Binding the port to find out could take a show's packets."""

import re
import sys
from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import PurePosixPath
from typing import Literal

from hardware.machine import Machine

Transport = Literal["udp", "tcp"]

_LISTENING = "0A"


@dataclass(frozen=True)
class Holder:
    """A process that has a port open."""

    pid: int | None = None
    """None where this user may not see it."""
    command: tuple[str, ...] = ()
    unit: str | None = None
    """Its systemd service."""

    @property
    def program(self) -> tuple[str, ...]:
        """The command without folders, and without the Python that runs a script."""
        words = tuple(PurePosixPath(word).name for word in self.command)
        return words[1:] if words[1:] and words[0].startswith("python") else words

    @property
    def is_a_gateway(self) -> bool:
        return self.program[:2] == ("pixelgate", "run")


def holders(machine: Machine, transport: Transport, bind: IPv4Address, port: int) -> list[Holder]:
    """The programs that a listener on this address and port would clash with."""
    sockets = sockets_on(machine, transport, bind, port)
    return list(dict.fromkeys(_holder(machine, inode, uid) for inode, uid in sockets.items()))


def sockets_on(
    machine: Machine, transport: Transport, bind: IPv4Address, port: int
) -> dict[str, str]:
    """The sockets on this address and port: each one's inode, with its owner's uid."""
    found = {}
    for table in transport, f"{transport}6":
        for line in (machine.read(f"/proc/net/{table}") or "").splitlines()[1:]:
            _, local, _, state, _, _, _, uid, _, inode, *_ = line.split()
            address, held_port = local.split(":")
            listens = transport == "udp" or state == _LISTENING
            if listens and int(held_port, 16) == port and _overlaps(address, bind):
                found[inode] = uid
    return found


def _overlaps(address: str, bind: IPv4Address) -> bool:
    """Whether an address from /proc clashes with `bind`.

    An IPv6 socket on every address takes IPv4 too. The kernel prints in its own byte order.
    """
    if not int(address, 16):
        return True
    if len(address) > 8:
        return False
    held = IPv4Address(int(address, 16).to_bytes(4, sys.byteorder))
    return held == bind or (bind.is_unspecified and not held.is_multicast)


def _holder(machine: Machine, inode: str, uid: str) -> Holder:
    presumed = Holder()
    for pid in filter(str.isdecimal, machine.names("/proc")):
        links = {machine.link(f"/proc/{pid}/fd/{fd}") for fd in machine.names(f"/proc/{pid}/fd")}
        if f"socket:[{inode}]" in links:
            return _process(machine, pid)
        # Another user's sockets are hidden, but a gateway that runs as their owner can be seen.
        status = machine.read(f"/proc/{pid}/status") or ""
        may_own = not any(links) and re.search(rf"^Uid:\s+{uid}\b", status, re.MULTILINE)
        if may_own and (process := _process(machine, pid)).is_a_gateway:
            presumed = process
    return presumed


def _process(machine: Machine, pid: str) -> Holder:
    command = (machine.read(f"/proc/{pid}/cmdline") or "").rstrip("\0").split("\0")
    cgroup = machine.read(f"/proc/{pid}/cgroup") or ""
    unit = re.search(r":/system\.slice/([\w@.-]+\.service)$", cgroup, re.MULTILINE)
    return Holder(int(pid), tuple(command), unit[1] if unit else None)
