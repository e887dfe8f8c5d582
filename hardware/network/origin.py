"""A gateway's identity on the network, by which it also knows its own packets when they return."""

import math
import socket
import time
import uuid
from functools import cache
from typing import NamedTuple

from hardware.boards import cpu_fact
from hardware.machine import Machine

_NAMESPACE = uuid.UUID("6f1c52de-83a7-4b0e-9d35-c4e07a91b628")
_ECHO_S = 1.0


class Origin(NamedTuple):
    """The name and the identity under which a gateway sends."""

    name: str
    instance: str
    """What tells this gateway from others on the same machine."""

    def cid(self, machine: Machine | None = None) -> bytes:
        """The sACN CID. It is derived and not stored, so that a copied SD card gets another."""
        machine_id = _machine_id(machine) if machine else _own_machine_id()
        return uuid.uuid5(_NAMESPACE, ascii((machine_id, self.instance))).bytes


@cache
def _own_machine_id() -> str:
    return _machine_id(Machine())


def _machine_id(machine: Machine) -> str:
    """A machine's ID, from its hardware if possible, since a clone has the same files."""
    if (serial := cpu_fact(machine, "Serial") or "").strip("0"):
        return serial
    for name in machine.names("/sys/class/net"):
        card = f"/sys/class/net/{name}"
        is_built_in = machine.stat(f"{card}/device") and "/usb" not in machine.real_path(card)
        if is_built_in and machine.number(f"{card}/addr_assign_type") == 0:  # set by its maker
            return machine.read(f"{card}/address") or ""
    return machine.read("/etc/machine-id") or socket.gethostname()


own_cids: set[bytes] = set()
"""The CIDs that this process's sACN outputs have sent with."""
own_sockets: dict[tuple[str, int], float] = {}
"""The addresses that network outputs send from, and until when a packet from each is theirs."""


def opened(address: tuple[str, int]) -> None:
    now = time.monotonic()
    for each, until in own_sockets.copy().items():
        if until < now:
            own_sockets.pop(each, None)
    own_sockets[address] = math.inf


def closed(address: tuple[str, int]) -> None:
    own_sockets[address] = time.monotonic() + _ECHO_S
