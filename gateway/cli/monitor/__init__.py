"""`pixelgate monitor`: shows the sACN and Art-Net that arrive."""

import asyncio
import re
import selectors
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from gateway.cli.common import (
    EXIT_BAD_INPUT,
    SecondsOption,
    exit_on_bad_mapping,
    fail,
    seconds_or_inf,
    until_interrupted,
    warn,
)
from gateway.cli.monitor.display import LevelsOf, plain_lines, screen_lines
from gateway.cli.monitor.remote import NoAnswerError, Remote
from gateway.cli.monitor.streams import Stream
from gateway.cli.monitor.tap import MAX_GROUPS, Tap
from gateway.runtime.errors import StartError
from mappings.addresses import LAST_UNIVERSE, PROTOCOL_TITLES
from mappings.loader import load
from mappings.model.mapping import Inputs
from mappings.model.web import Web
from mappings.plan import Plan

_USUAL_GROUPS = range(1, 65)
_SCREEN_EVERY_S, _PLAIN_EVERY_S = 0.25, 1.0


def monitor(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="A mapping, which supplies the ports, the universes to join, "
            "and the gateway's API address and token."
        ),
    ] = None,
    universes: Annotated[
        str | None,
        typer.Option(
            help="Join and show only these universes, such as 1-8,20. "
            "A single universe is shown with all its slots."
        ),
    ] = None,
    seconds: SecondsOption = None,
) -> None:
    """Show the sACN and Art-Net that arrive, without disturbing a running gateway."""
    chosen = None if universes is None else _parse_universes(universes)
    with exit_on_bad_mapping():
        plan = load(file) if file else None
    inputs, remote = plan.mapping.inputs if plan else Inputs(), _remote(plan)
    wanted = chosen or (plan and plan.universes("sacn")) or _USUAL_GROUPS
    groups = sorted(filter(None, wanted))[:MAX_GROUPS]
    console = Console(markup=False, highlight=False)

    def levels_of(stream: Stream) -> bytes:
        if stream.levels is None and not stream.note:
            with suppress(NoAnswerError):
                return remote.levels(stream)
        return stream.levels or b""

    try:
        with until_interrupted(), ExitStack() as stack:
            selector = stack.enter_context(selectors.DefaultSelector())
            taps = [
                stack.enter_context(
                    closing(Tap(name, getattr(inputs, name), groups, remote, selector))
                )
                for name in LAST_UNIVERSE
            ]
            every_s = _SCREEN_EVERY_S if console.is_terminal else _PLAIN_EVERY_S
            views = _views(selector, taps, chosen, every_s, seconds_or_inf(seconds))
            show = _on_screen if console.is_terminal else _in_plain
            show(console, views, levels_of, whole=len(chosen or ()) == 1)
    except BrokenPipeError:
        raise
    except OSError as error:
        fail(f"Cannot listen: {error.strerror}. Check the ports with `pixelgate doctor`.")


Views = Iterator[tuple[list[str], list[Stream]]]
"""A series of updates: how each protocol is being heard, and what is arriving."""


def _views(
    selector: selectors.BaseSelector,
    taps: list[Tap],
    chosen: set[int] | None,
    every_s: float,
    seconds: float,
) -> Views:
    ends_at = time.monotonic() + seconds
    while True:
        is_last = time.monotonic() >= ends_at
        streams = [s for tap in taps for s in tap.streams() if not chosen or s.universe in chosen]
        yield [f"{PROTOCOL_TITLES[tap.protocol]}: {tap.status}." for tap in taps], streams
        if is_last:
            return
        due_at = min(time.monotonic() + every_s, ends_at)
        while (left_s := due_at - time.monotonic()) > 0:
            for key, _ in selector.select(left_s):
                key.data()


def _on_screen(console: Console, views: Views, levels_of: LevelsOf, *, whole: bool) -> None:
    with Live(console=console, auto_refresh=False) as live:
        for statuses, streams in views:
            width, height = console.size
            heading = [line for each in statuses for line in Text(each, "dim").wrap(console, width)]
            room = max(height - len(heading) - 2, 1)
            lines = screen_lines(streams, levels_of, whole=whole, width=width, height=room)
            for line in lines:
                line.truncate(width, overflow="ellipsis")
            live.update(Group(*heading, Text(), *lines), refresh=True)


def _in_plain(console: Console, views: Views, levels_of: LevelsOf, *, whole: bool) -> None:
    said: list[str] = []
    heard = False
    for statuses, streams in views:
        for status in statuses:
            if status not in said:
                warn(status)
        said, heard = statuses, heard or bool(streams)
        for line in plain_lines(streams, levels_of, whole=whole):
            print(line, file=console.file, flush=True)
    if not heard:
        warn("Nothing arrived.")


def _parse_universes(text: str) -> set[int]:
    universes: set[int] = set()
    for part in text.replace(" ", "").split(","):
        match = re.fullmatch(r"([0-9]{1,5})(?:-([0-9]{1,5}))?", part)
        run = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not run or run[-1] > LAST_UNIVERSE["sacn"]:
            fail(f'"{part}" names no universes. Write them like 1-8,20.', EXIT_BAD_INPUT)
        universes.update(run)
    return universes


def _remote(plan: Plan | None) -> Remote:
    web, token = plan.mapping.web if plan else Web(), None
    if plan and web and (web.token_file or web.token_env):
        from gateway.web.tokens import read_token  # it brings aiohttp along

        try:
            token = asyncio.run(read_token(web, plan))
        except StartError as error:
            warn(str(error))
    return Remote(web, token)
