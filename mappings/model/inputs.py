"""The settings of the listeners."""

import re
from ipaddress import IPv4Address, IPv4Network
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from hardware.values.settings import AnyCase, Port, Seconds, Settings

Priority = Annotated[int, Field(ge=0, le=200)]
ShortPackets = Annotated[Literal["dark", "keep"], AnyCase]


def as_list(value: Any) -> Any:
    """Lets people write one item where a list belongs."""
    return value if isinstance(value, list | tuple) else [value]


def as_switch(value: Any) -> Any:
    """Reads `false` as "not at all", and `true` as "with the defaults"."""
    word = str(value).strip().lower()
    if word in ("false", "no", "off"):
        return None
    return {} if word in ("true", "yes", "on") else value


def or_boolean(schema: dict[str, Any]) -> None:
    """Tells editors what `as_switch` accepts."""
    schema["anyOf"].append({"type": "boolean"})


def _network(value: Any) -> IPv4Network:
    try:
        return IPv4Network(str(value).strip(), strict=False)
    except ValueError:
        raise ValueError(
            f'"{value}" is no IPv4 network. Write it like 10.0.0.0/24 or 10.0.0.5.'
        ) from None


Network = Annotated[IPv4Network, BeforeValidator(_network), WithJsonSchema({"type": "string"})]
Networks = Annotated[tuple[Network, ...], Field(min_length=1), BeforeValidator(as_list)]


class Listener(Settings):
    bind: IPv4Address = IPv4Address("0.0.0.0")
    """The local address to listen on. By default, all of them."""
    port: Port
    allow: Networks | None = None
    """The senders' networks. By default, every sender is heard."""

    def allows(self, address: str) -> bool:
        if self.allow is None:
            return True
        try:
            sender = IPv4Address(address)
        except ValueError:
            return False
        return any(sender in network for network in self.allow)


class SacnInput(Listener):
    port: Port = 5568
    interface: str | None = Field(None, min_length=1)
    """Where to join multicast groups. By default, on every interface that can."""
    max_sources: int = Field(8, ge=1, le=64)
    """How many sources one universe merges. Further ones wait for a free place."""
    priority_wait: Seconds = 0
    """How long a new source's levels wait for its per-address priorities. ETC uses 1.5s."""
    sampling: Seconds = 0
    """How long to gather sources after the start, before showing any. ETC uses 1.5s."""
    short_packets: ShortPackets = "dark"
    """Whether the slots past the end of a packet go dark, or keep the source's last levels."""


def _rdm_access(value: Any) -> Any:
    """`true` means the default, since writing must be asked for by name."""
    if (word := str(value).strip().lower()) in ("read", "write"):
        return word
    if (switch := as_switch(word)) == word:
        raise ValueError(f'"{value}" is unknown. Choose from read, write or false.')
    return switch is not None and "read"


def _hexadecimal(value: Any) -> Any:
    """ESTA lists its IDs like 7FF0h."""
    match = re.fullmatch(r"0x([0-9a-f]{1,8})|([0-9a-f]{1,8})h", str(value).strip().lower())
    return int(match[1] or match[2], 16) if match else value


class ArtnetInput(Listener):
    port: Port = 6454
    priority: Priority = 100
    """Where Art-Net stands against sACN's priorities."""
    merge: Annotated[Literal["htp", "ltp"], AnyCase] = "htp"
    """Of two sources, the highest or the latest level wins."""
    short_packets: ShortPackets = "dark"
    """Whether the slots past the end of a packet go dark, or keep the source's last levels."""
    rdm: Annotated[
        Literal["read", "write", False],
        BeforeValidator(_rdm_access),
        WithJsonSchema({"anyOf": [{"enum": ["read", "write"]}, {"type": "boolean"}]}),
    ] = "read"
    """`read` lets consoles discover and identify segments. `write` also lets them repatch."""
    rdm_manufacturer: Annotated[
        int,
        Field(ge=1, le=0x7FFF),
        BeforeValidator(_hexadecimal),
        WithJsonSchema({"type": ["integer", "string"]}),
    ] = 0x7FF0
    """The ESTA manufacturer ID that begins each UID. The default is one for prototypes."""


class DdpInput(Listener):
    port: Port = 4048
    priority: Priority = 100
    """Where DDP stands against sACN's priorities."""
    timeout: Annotated[Seconds, Field(gt=0)] = 2.5
    """After this much silence, a sender counts as lost."""
