"""The `pixelgate send` command, which plays a test pattern over sACN or Art-Net."""

import time
import uuid
from collections.abc import Callable
from contextlib import closing
from enum import StrEnum
from typing import Annotated, cast

import numpy as np
import typer
from pydantic import ValidationError

from effects.functions import hues
from effects.grid import Picture
from gateway.cli.common import (
    EXIT_BAD_INPUT,
    SecondsOption,
    fail,
    option_parser,
    seconds_or_inf,
    until_interrupted,
    warn,
)
from gateway.cli.printing.text import count, span
from gateway.cli.send.senders import SOURCE_NAME, Link, Stream, Universes
from gateway.network.interfaces import interfaces
from gateway.show.patterns import PatternRun, usual_seconds
from hardware.colour.black_body import kelvin_to_light
from hardware.outputs.artnet import Artnet
from hardware.outputs.dmx.packet_format import PacketFormat
from hardware.outputs.dmx.slots import parse_port_address
from hardware.problems import printable
from hardware.values.hosts import HostError, read_host
from hardware.values.settings import parse_fraction
from mappings.addresses import LAST_UNIVERSE, PROTOCOL_TITLES, SLOTS, Protocol, feed_address
from mappings.compiling.patching import compile_patch
from mappings.errors import UnusableError
from mappings.maxima import MAX_STRIP_PIXELS
from mappings.model.commands import PatternName
from mappings.model.inputs import ArtnetInput, SacnInput
from mappings.model.looks import LookChange
from mappings.model.segments import DmxPatch, Mode
from mappings.plan import Patch

_RAINBOW_TURN_S = 5


class Pattern(StrEnum):
    """The choices of `--pattern`."""

    RAINBOW = "rainbow"
    SOLID = "solid"
    WALK = "walk"
    COLOR_ORDER = "color-order"
    ENDS = "ends"


def _universe(text: str) -> int:
    try:
        return int(parse_port_address(text))
    except ValueError:
        raise ValueError(
            f'"{text}" is no universe. Write it like 1, or 0:1:2 for Art-Net.'
        ) from None


def _level(text: str) -> float:
    if not 0 <= (level := parse_fraction(text)) <= 1:
        raise ValueError(f'"{text}" is out of range. Write 0 to 1, or 0% to 100%.')
    return level


def send(
    target: Annotated[str | None, typer.Argument(help="The receiver's name or address.")] = None,
    multicast: Annotated[
        bool, typer.Option("--multicast", help="Send sACN to every receiver, not to a target.")
    ] = False,
    artnet: Annotated[bool, typer.Option("--artnet", help="Send Art-Net, not sACN.")] = False,
    universe: Annotated[
        int | None,
        typer.Option(
            parser=option_parser(_universe),
            help="The first universe: by default 1, or 0 for Art-Net.",
        ),
    ] = None,
    address: Annotated[int, typer.Option(min=1, max=SLOTS, help="The first slot.")] = 1,
    pixels: Annotated[
        int,
        typer.Option(
            min=1, max=MAX_STRIP_PIXELS, help="How many pixels. They run on into further universes."
        ),
    ] = 170,
    rgbw: Annotated[bool, typer.Option("--rgbw", help="Four slots a pixel.")] = False,
    pattern: Annotated[
        Pattern | None,
        typer.Option(
            case_sensitive=False,
            metavar="NAME",
            help=f"{', '.join(Pattern)}.",
            show_default="rainbow",
        ),
    ] = None,
    color: Annotated[str | None, typer.Option(help="A solid colour: ff8800, red or 2700K.")] = None,
    brightness: Annotated[
        float, typer.Option(parser=option_parser(_level), help="From 0 to 1, or in per cent.")
    ] = 1,
    priority: Annotated[int, typer.Option(min=0, max=200, help="The sACN priority.")] = 100,
    fps: Annotated[int, typer.Option(min=1, max=1000, help="Frames a second.")] = 30,
    seconds: SecondsOption = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=1, max=65_535, help="The target's port: by default 5568, or 6454 for Art-Net."
        ),
    ] = None,
    interface: Annotated[str | None, typer.Option(help="The interface to send from.")] = None,
) -> None:
    """Play a test pattern over sACN or Art-Net."""
    if multicast == bool(target):
        fail(
            "Name a target, such as 127.0.0.1, or use --multicast: one of the two.", EXIT_BAD_INPUT
        )
    if multicast and artnet:
        fail("Art-Net has no multicast. Name the node, or a broadcast address.", EXIT_BAD_INPUT)
    pattern = pattern or (Pattern.SOLID if color else Pattern.RAINBOW)
    if color and pattern is not Pattern.SOLID:
        fail(f"The {pattern} pattern has its own colours. Leave out --color.", EXIT_BAD_INPUT)
    protocol: Protocol = "artnet" if artnet else "sacn"
    patch = _patch(protocol, universe, address, "rgbw" if rgbw else "rgb", pixels)
    if target:
        target, port = _host_and_port(target, port)
    solid, port = _color(color or "ffffff"), port or (ArtnetInput() if artnet else SacnInput()).port

    def frame_at(elapsed_s: float) -> Universes:
        return _universes(patch, _picture(pattern, solid, pixels, elapsed_s) * brightness)

    universes = f"universe{'s' * (len(patch.universes) > 1)} "
    universes += span(patch.universes[0], patch.universes[-1])
    where = f"{target or 'multicast'}, port {port}"
    try:
        with closing(Link(target, port, interface and _address_of(interface))) as link:
            what = f"{pattern} on {count(pixels, 'pixel')}, {PROTOCOL_TITLES[protocol]} {universes}"
            print(printable(f"Sending {what}, to {where}. Ctrl-C stops."), flush=True)
            stream = Stream(Artnet() if artnet else _sacn(priority))
            frames = _play(link, stream, frame_at, fps, seconds_or_inf(seconds))
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "that is no host name"
        fail(f"Cannot send to {where}: {cause}. Check the target and the network.")
    print(f"Sent {count(frames, 'frame')}.")


def _sacn(priority: int) -> PacketFormat:
    from hardware.outputs.dmx.sacn_packets import Sacn  # loads the library

    return Sacn(uuid.uuid4().bytes, SOURCE_NAME, priority)


def _play(
    link: Link, stream: Stream, frame_at: Callable[[float], Universes], fps: int, seconds: float
) -> int:
    began, frames, universes = time.monotonic(), 0, frame_at(0)
    with until_interrupted():
        while True:
            was_refused = link.refused
            link.send(stream.frame(universes))
            frames += 1
            if link.refused and not was_refused:
                warn(f"Nothing listens on that port of {link.address} yet.")
            time.sleep(-(time.monotonic() - began) % (1 / fps))
            if (elapsed_s := time.monotonic() - began) >= seconds:
                break
            universes = frame_at(elapsed_s)
    link.send(stream.termination(universes))
    return frames


def _host_and_port(target: str, port: int | None) -> tuple[str, int | None]:
    """Reads the target as a mapping's `host`. Anything else is left for the resolver to judge."""
    try:
        host, own_port = read_host(target)
    except HostError:
        return target, port
    if port and own_port not in (None, port):
        fail(f"The target names port {own_port}, and --port {port}. Remove one.", EXIT_BAD_INPUT)
    return host, port or own_port


def _patch(protocol: Protocol, universe: int | None, address: int, mode: Mode, size: int) -> Patch:
    """The slots that a segment with these settings would listen to."""
    lowest, highest = (0 if protocol == "artnet" else 1), LAST_UNIVERSE[protocol]
    if not lowest <= (universe := lowest if universe is None else universe) <= highest:
        fail(f"{PROTOCOL_TITLES[protocol]} has universes {lowest} to {highest}.", EXIT_BAD_INPUT)
    settings = DmxPatch(universe=universe, address=address, mode=mode)
    try:
        return compile_patch(("segments", "test"), protocol, settings, size, None)
    except UnusableError as error:
        cause = error.problem.cause.replace('segment "test"', "The pattern")
        fail(f"{cause}. Lower --{error.problem.key[-1]}.", EXIT_BAD_INPUT)


def _color(text: str) -> Picture:
    """A temperature is mixed from red, green and blue, since the receiver's whites are unknown."""
    try:
        look = LookChange.model_validate({"color": text})
    except ValidationError:
        fail(f'"{text}" is no colour. Write it like ff8800, red or 2700K.', EXIT_BAD_INPUT)
    return np.array([*kelvin_to_light(look.kelvin), 0] if look.kelvin else look.color, np.float32)


def _address_of(wanted: str) -> str:
    present = interfaces()
    addresses = {each.name: each.addresses[0] for each in present}
    addresses |= {address: address for each in present for address in each.addresses}
    if wanted not in addresses:
        fail(f'No interface "{wanted}" is up. Choose from: {", ".join(i.name for i in present)}.')
    return addresses[wanted]


def _picture(pattern: Pattern, solid: Picture, pixels: int, elapsed_s: float) -> Picture:
    if pattern is Pattern.RAINBOW:
        return hues(np.arange(pixels) / pixels - elapsed_s / _RAINBOW_TURN_S)
    if pattern is Pattern.SOLID:
        return np.tile(solid, (pixels, 1))
    name = cast(PatternName, pattern.value)
    lap_s = usual_seconds(name, pixels)
    return PatternRun(name, pixels, 0, lap_s).render(elapsed_s % lap_s)


def _universes(patch: Patch, picture: Picture) -> Universes:
    levels = np.zeros((len(patch.universes), SLOTS), np.uint8)
    slots = patch.slots - feed_address(patch.protocol, patch.universes[0])
    levels.flat[slots] = np.rint(picture[:, : slots.shape[1]] * 255)
    return dict(zip(patch.universes, map(bytes, levels), strict=True))
