"""A live view of the strips in the terminal."""

import asyncio

import numpy as np
from rich.color import Color
from rich.console import Console, Group
from rich.live import Live
from rich.style import Style
from rich.text import Text

from gateway.app import Gateway
from mappings.addresses import PROTOCOL_TITLES
from mappings.errors import printable
from mappings.plan import Patch

_FPS = 12
_SCREEN_GAMMA = 2.2
_SHADES = " ░▒▓█"


async def show_in_terminal(gateway: Gateway) -> None:
    console = Console()
    if not console.is_terminal:
        for strip in gateway.plan.strips:
            console.print(*_captions(gateway, strip), sep="\n", soft_wrap=True)
        await asyncio.Event().wait()
    with Live(console=console, auto_refresh=False) as live:
        while True:
            live.update(_view(gateway, console), refresh=True)
            await asyncio.sleep(1 / _FPS)


def _view(gateway: Gateway, console: Console) -> Group:
    lines = [Text()]
    for strip in gateway.plan.strips:
        title, *segments = _captions(gateway, strip)
        lines += [title, _pixels(gateway, strip, console), *segments]
    lines += [Text(), Text("Send to a universe above to take over. Ctrl-C stops.", "dim")]
    for line in lines:
        line.no_wrap, line.overflow = True, "ellipsis"
    return Group(*lines)


def _captions(gateway: Gateway, name: str) -> list[Text]:
    strip, status = gateway.plan.strips[name], gateway.writers[name].status()
    state = "asleep" if status.asleep else f"{status.fps:.0f} fps, {status.current_ma:.0f} mA"
    facts = f"  {strip.part.name}, {strip.pixels} pixels, {status.fault or state}"
    lines = [Text.assemble((name, "bold"), (printable(facts), "dim"))]
    for segment in gateway.plan.segments.values():
        if any(placement.strip == name for placement in segment.placements):
            owner = gateway.stage.owner(segment.name)
            patches = ", ".join(map(_describe, segment.patches)) or "not patched"
            driver = printable(owner.why) if owner.is_live else owner.driver
            style = "green" if owner.is_live else "dim"
            lines.append(Text.assemble(f"  {segment.name}: {patches}  ", (driver, style)))
    return lines


def _describe(patch: Patch) -> str:
    title = PROTOCOL_TITLES[patch.protocol]
    if patch.protocol == "ddp":
        return f"{title} byte {patch.first}"
    first, last = patch.universes[0], patch.universes[-1]
    universes = f"universe {first}" if first == last else f"universes {first}-{last}"
    return f"{title} {universes}" + (f" from {patch.first + 1}" if patch.first else "")


def _pixels(gateway: Gateway, name: str, console: Console) -> Text:
    levels, asleep = gateway.writers[name].shown()
    sample = np.linspace(0, len(levels) - 1, min(len(levels), max(console.width - 2, 1))).astype(
        int
    )
    light = (levels[sample, :3] + levels[sample, 3:].sum(axis=1, keepdims=True)).clip(0, 255)
    colors = (255 * (light / 255) ** (1 / _SCREEN_GAMMA)).astype(int).tolist()
    line = Text("  ")
    for color, sleeps in zip(colors, asleep[sample], strict=True):
        if sleeps:
            line.append("·", "dim")
        elif console.no_color or console.color_system is None:
            line.append(_SHADES[-(-max(color) * (len(_SHADES) - 1) // 255)])
        else:
            line.append("█", Style(color=Color.from_rgb(*color)))
    return line
