"""Who a gateway is on the network, and how it knows its own packets when they come back."""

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
    name: str
    seat: str
    """What tells the gateway from others on its machine."""

    def cid(self, machine: Machine | None = None) -> bytes:
        """Derived and not stored, so that a copied SD card does not bring it along."""
        mark = _mark_of(machine) if machine else _own_mark()
        return uuid.uuid5(_NAMESPACE, ascii((mark, self.seat))).bytes


@cache
def _own_mark() -> str:
    return _mark_of(Machine())


def _mark_of(machine: Machine) -> str:
    """From the hardware if it has one, since a clone shares every file with its original."""
    if (serial := cpu_fact(machine, "Serial") or "").strip("0"):
        return serial
    for name in machine.names("/sys/class/net"):
        card = f"/sys/class/net/{name}"
        is_built_in = machine.stat(f"{card}/device") and "/usb" not in machine.real_path(card)
        if is_built_in and machine.number(f"{card}/addr_assign_type") == 0:  # set by its maker
            return machine.read(f"{card}/address") or ""
    return machine.read("/etc/machine-id") or socket.gethostname()


own_cids: set[bytes] = set()
"""Those that sACN outputs have sent with."""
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
