"""The settings of the OSC listener."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hardware.problems import is_text
from hardware.values.hosts import Addressed
from hardware.values.settings import AnyCase, Port
from mappings.model.inputs import Listener, as_list, as_switch, or_boolean

MAX_ADDRESS_LENGTH = 256
_USUAL_QUERY_PORT = 9001


def _check_address(address: str) -> str:
    address = address.rstrip("/") or address
    if not re.fullmatch(r"(/[^/]+)+", address) or not is_text(address):
        raise ValueError(f'"{address}" is no OSC address. Write it like /1/fader1.')
    if special := re.search(r"[ #*,?\[\]{}]", address):
        raise ValueError(f'"{address}" holds "{special[0]}", which OSC reserves. Leave it out.')
    return address


def _check_host(host: str) -> str:
    # The value is not quoted, because a URL may hold a password.
    if not re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?|[\da-fA-F]*(:[\da-fA-F.]*){2,7}", host):
        raise ValueError(
            "is no host. Write a name or an address alone, like desk.local or 10.0.0.5, "
            "and put the port under port."
        )
    return host


def _query_port(value: Any) -> Any:
    switch = as_switch(value)
    return _USUAL_QUERY_PORT if switch == {} else switch


Address = Annotated[str, Field(max_length=MAX_ADDRESS_LENGTH), AfterValidator(_check_address)]
Host = Annotated[str, Field(max_length=253), AfterValidator(_check_host)]


class FeedbackTarget(Addressed):
    """A device that is sent every change over OSC."""

    host: Host
    """The device's name or address."""
    port: Port
    """The UDP port that the device listens on."""


class OscInput(Listener):
    """The OSC listener."""

    port: Port = 9000
    """The port to listen on, for both UDP and TCP."""
    query: Annotated[Port | None, BeforeValidator(_query_port)] = Field(
        None, json_schema_extra=or_boolean
    )
    """The TCP port for OSCQuery, or `true` for 9001. By default, OSCQuery is off."""
    feedback: Annotated[
        tuple[FeedbackTarget, ...], Field(max_length=32), BeforeValidator(as_list)
    ] = ()
    """Up to 32 devices that are sent every change, so that their faders follow."""
    time_tags: Annotated[Literal["obey", "ignore"], AnyCase] = "obey"
    """Whether to `obey` a bundle's time tag, or `ignore` it and run the bundle as it arrives."""
