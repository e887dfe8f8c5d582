"""The host names that the gateway announces itself under.

The machine's own name belongs to the system's responder, and two new Pis have the same one. A name
made from an address can clash with neither.
"""

import re

from gateway.network.interfaces import name_of

_ANNOUNCED = re.compile(r"pixelgate-(\d+-\d+-\d+-\d+)\.local")


def announced_name(address: str) -> str:
    return f"pixelgate-{address.replace('.', '-')}.local"


def is_announced_name(name: str) -> bool:
    """Whether the name is the `announced_name` of one of this machine's addresses."""
    match = _ANNOUNCED.fullmatch(name)
    return bool(match and name_of(match[1].replace("-", ".")))
