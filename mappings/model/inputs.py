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
    """The settings that every listening port has."""

    bind: IPv4Address = IPv4Address("0.0.0.0")
    """The local address whose interface to listen on. `0.0.0.0` means every interface."""
    port: Port
    allow: Networks | None = None
    """The networks that may send, such as `[10.0.0.0/24, 192.168.1.5]`. By default, all."""

    def allows(self, address: str) -> bool:
        if self.allow is None:
            return True
        try:
            sender = IPv4Address(address)
        except ValueError:
            return False
        return any(sender in network for network in self.allow)


class SacnInput(Listener):
    """The sACN (E1.31) listener. It runs when the mapping patches an sACN universe."""

    port: Port = 5568
    """The UDP port to listen on."""
    interface: str | None = Field(None, min_length=1)
    """The network interface on which to join multicast groups. By default, every one that can."""
    max_sources: int = Field(8, ge=1, le=64)
    """How many sources one universe merges. Further ones wait for a free place."""
    priority_wait: Seconds = 0
    """How long a new source's levels wait for its per-address priorities. ETC uses 1.5s."""
    sampling: Seconds = 0
    """How long to gather sources after the start, before showing any. ETC uses 1.5s."""
    short_packets: ShortPackets = "dark"
    """What the slots past the end of a packet do: go `dark`, or `keep` the source's last levels."""


def _rdm_access(value: Any) -> Any:
    """Reads the `rdm` key. `true` means `read`, since writing must be asked for by name."""
    if (word := str(value).strip().lower()) in ("read", "write"):
        return word
    if (switch := as_switch(word)) == word:
        raise ValueError(f'"{value}" is unknown. Choose from read, write or false.')
    return switch is not None and "read"


def _hexadecimal(value: Any) -> Any:
    """Reads a hexadecimal ID, written as 0x7FF0 or, as ESTA lists them, 7FF0h."""
    match = re.fullmatch(r"0x([0-9a-f]{1,8})|([0-9a-f]{1,8})h", str(value).strip().lower())
    return int(match[1] or match[2], 16) if match else value


class ArtnetInput(Listener):
    """The Art-Net listener. It runs when the mapping patches an Art-Net universe."""

    port: Port = 6454
    """The UDP port to listen on."""
    priority: Priority = 100
    """How Art-Net ranks against sACN's priorities, from 0 to 200."""
    merge: Annotated[Literal["htp", "ltp"], AnyCase] = "htp"
    """How two sources merge: with `htp` the higher level wins, and with `ltp` the latest packet."""
    short_packets: ShortPackets = "dark"
    """What the slots past the end of a packet do: go `dark`, or `keep` the source's last levels."""
    rdm: Annotated[
        Literal["read", "write", False],
        BeforeValidator(_rdm_access),
        WithJsonSchema({"anyOf": [{"enum": ["read", "write"]}, {"type": "boolean"}]}),
    ] = "read"
    """What consoles may do over RDM: `read` lets them discover and identify segments, `write` also
    lets them repatch, and `false` turns RDM off."""
    rdm_manufacturer: Annotated[
        int,
        Field(ge=1, le=0x7FFF),
        BeforeValidator(_hexadecimal),
        WithJsonSchema({"type": ["integer", "string"]}),
    ] = 0x7FF0
    """The ESTA manufacturer ID that begins each UID. The default is one for prototypes."""


class DdpInput(Listener):
    """The DDP listener. It runs when a segment has a DDP patch."""

    port: Port = 4048
    """The UDP port to listen on."""
    priority: Priority = 100
    """How DDP ranks against sACN's priorities, from 0 to 200."""
    timeout: Annotated[Seconds, Field(gt=0)] = 2.5
    """How long a sender may be silent before it counts as lost."""
