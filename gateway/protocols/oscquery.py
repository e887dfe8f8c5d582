"""The messages on OSCQuery's WebSocket, after Vidvox's proposal."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from pydantic_core import from_json
from pythonosc.osc_message_builder import OscMessageBuilder

from gateway.protocols import MalformedError, osc

PATH_CHANGED = json.dumps({"COMMAND": "PATH_CHANGED", "DATA": "/"})
"""Asks a client to read the whole tree again."""


class Subscription(NamedTuple):
    """A client's request to start or stop hearing of changes to a path."""

    path: str
    is_wanted: bool
    """True for LISTEN, and false for IGNORE."""


def parse(text: str | bytes) -> Subscription:
    """Reads a LISTEN or an IGNORE. Raises `MalformedError`."""
    try:
        message = from_json(text)
    except ValueError:
        raise MalformedError("it is no JSON") from None
    match message:
        case {"COMMAND": str(verb), "DATA": str(path)} if verb.upper() in ("LISTEN", "IGNORE"):
            if not path.startswith("/") or len(path) > osc.MAX_ADDRESS_LENGTH:
                raise MalformedError("its DATA is no OSC address")
            return Subscription(path, verb.upper() == "LISTEN")
    raise MalformedError('it needs a "COMMAND", LISTEN or IGNORE, and an address as "DATA"')


def build(address: str, tags: str, values: Sequence[float | str]) -> bytes:
    """A node's value as an OSC message. A colour, of type r, is given as "#RRGGBBAA"."""
    if tags != "r":
        return osc.build(address, values)
    builder = OscMessageBuilder(address)
    builder.add_arg(int(str(values[0]).removeprefix("#"), 16), tags)
    return builder.build().dgram
