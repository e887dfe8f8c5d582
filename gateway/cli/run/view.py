"""A live view of the strips in the terminal."""

import asyncio
import shutil
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len, set_cell_size
from rich.console import Console

from gateway.cli.printing.screen import Screen, screen_on_stdout
from gateway.cli.printing.swatches import Colours, Palette
from gateway.cli.printing.text import count, current, span
from gateway.handles import Owners, Plans, Strips
from gateway.show.looks.whites import tints_of
from hardware.problems import printable
from mappings.addresses import PROTOCOL_TITLES
from mappings.plan import Patch, Placement, Plan, Segment

_FPS = 12
_SHARE_OF_A_CORE = 0.05
_MAX_COLUMNS = 160
_MAX_MATRIX_ROWS = 16
_MAX_NAME_COLUMNS = 16
_MARGIN_LINES = 4
"""The cursor's line above, two of footer, and one below."""
_BOLD, _DIM, _RED, _GREEN = "1", "2", "31", "32"


async def show_in_terminal(
    plans: Plans, owners: Owners, strips: Strips, link: str | None = None
) -> None:
    """Draws the strips until cancelled. Where it cannot redraw, it lists the patch once.

    `link` stands in for the dashboard's plain address.
    """
    console, never = Console(), asyncio.Event()
    if sys.stdout is None:  # it was closed before the start
        await never.wait()
    with screen_on_stdout() as screen:
        if sys.stdout.isatty() and not console.is_dumb_terminal:
            system = None if console.no_color else console.color_system
            palette = Palette(system, not console.options.ascii_only)
            await _animate(plans, owners, strips, screen, palette, link)
        else:
            listing = (f"{name}: {_patches(each)}" for name, each in plans.current.segments.items())
            screen.write("".join(f"{line}\n" for line in listing))
            await never.wait()


async def _animate(
    plans: Plans, owners: Owners, strips: Strips, screen: Screen, palette: Palette, link: str | None
) -> None:
    view = None
    while True:
        began_s, size = time.thread_time(), shutil.get_terminal_size()
        if view is None or view.plan is not plans.current or view.size != size:
            view = View(plans.current, owners, strips, palette, size, link)
        lines, cost_s = [], 0.0
        for line in view.lines() if screen.is_ready else ():
            lines.append(line)
            cost_s += time.thread_time() - began_s
            await asyncio.sleep(0)  # packets go first
            began_s = time.thread_time()
            if view.plan is not plans.current:  # a reload has taken the strips away
                break
        else:
            if lines:
                screen.draw(lines)
        await asyncio.sleep(max(1 / _FPS, cost_s / _SHARE_OF_A_CORE))


@dataclass(frozen=True)
class _StripSection:
    """One strip's part of the view."""

    strip: str
    segments: list[Segment]
    matrix: tuple[Segment, Placement] | None
    """The matrix that takes the whole strip, if there is room to draw it as one."""

    @property
    def height(self) -> int:
        return 1 + (-(-self.matrix[0].height // 2) if self.matrix else 1) + len(self.segments)


class View:
    """The lines of the view, for one plan and one size of terminal.

    It shows as much as fits: matrices as grids, or all as bars, or a line for each strip.
    """

    def __init__(
        self,
        plan: Plan,
        owners: Owners,
        strips: Strips,
        palette: Palette,
        size: tuple[int, int],
        link: str | None = None,
    ) -> None:
        self.plan, self.size, self._link = plan, size, link
        self._owners = owners
        self._strips = strips()
        self._palette = palette
        self._width = max(min(size[0], _MAX_COLUMNS), 8)
        self._room = max(size[1] - _MARGIN_LINES, 1)
        self._sections = _sections(self.plan, self._width - 2)
        if not self._fits():
            self._sections = [
                _StripSection(each.strip, each.segments, None) for each in self._sections
            ]

    def lines(self) -> Iterator[str]:
        if self._fits():
            for section in self._sections:
                yield from self._section(section)
        else:
            yield from self._in_brief()
        hint = "Send to a universe above to take over. " if self._fits() else ""
        yield self._line((f"{hint}Ctrl-C stops.", _DIM))
        if web := self.plan.mapping.web:
            yield self._line(("Dashboard: ", _DIM), (self._link or web.url, _BOLD))

    def _fits(self) -> bool:
        return sum(section.height for section in self._sections) <= self._room

    def _section(self, section: _StripSection) -> Iterator[str]:
        strip, status = self.plan.strips[section.strip], self._strips[section.strip].status()
        state = "asleep" if status.asleep else f"{status.fps:.0f} fps"
        facts = f"  {strip.part.name}, {count(strip.pixels, 'pixel')}, "
        drawn = f"{state}, {current(round(status.current_ma) or status.current_ma)}"
        last = (status.fault, _RED) if status.fault else (drawn, _DIM)
        yield self._line((strip.name, _BOLD), (facts, _DIM), last)
        if section.matrix:
            yield from (f"  {line}" for line in self._grid(*section.matrix))
        else:
            yield f"  {self._bar(strip.name, self._width - 2)}"
        for segment in section.segments:
            name = "" if segment.name == strip.name else f"{segment.name}: "
            owner = self._owners.owner(segment.name)
            kind = (owner.why, _GREEN) if owner.is_live else (owner.kind, _DIM)
            yield self._line((f"  {name}{_patches(segment)}  ", "0"), kind)

    def _in_brief(self) -> Iterator[str]:
        names = list(self.plan.strips)
        shown = names if len(names) <= self._room else names[: self._room - 1]
        columns = min(max(map(cell_len, shown), default=0), _MAX_NAME_COLUMNS, self._width // 2)
        for name in shown:
            label = self._palette.styled(set_cell_size(name, columns), _BOLD)
            yield f"{label} {self._bar(name, self._width - columns - 1)}"
        if left_out := len(names) - len(shown):
            yield self._line((f"and {count(left_out, 'more strip')}", _DIM))

    def _bar(self, strip: str, columns: int) -> str:
        """A strip as one line. A column shows its brightest LED, so that a lone pixel is seen."""
        colours, asleep = self._light(strip)
        starts = np.linspace(0, len(colours), min(len(colours), columns), endpoint=False, dtype=int)
        brightest = np.maximum.reduceat(colours, starts)
        return self._palette.bar(brightest, np.logical_and.reduceat(asleep, starts))

    def _grid(self, segment: Segment, placement: Placement) -> list[str]:
        cells = np.zeros((segment.size, 3), np.uint8)
        cells[placement.pixels] = self._light(placement.strip)[0][placement.leds]
        return self._palette.grid(cells.reshape(segment.height, segment.width, 3))

    def _light(self, strip: str) -> tuple[Colours, NDArray[np.bool_]]:
        levels, asleep = self._strips[strip].shown()
        if (emitters := self.plan.strips[strip].emitters).whites:
            levels = (levels @ tints_of(emitters)).round().clip(0, 255).astype(np.uint8)
        return levels, asleep

    def _line(self, *pieces: tuple[str, str]) -> str:
        """Joins pairs of a text and an ANSI style, and cuts them to the view's width."""
        line, room = "", self._width
        for text, code in pieces:
            text = printable(text)
            text = set_cell_size(text, room) if cell_len(text) > room else text
            line, room = line + self._palette.styled(text, code), room - cell_len(text)
        return line


def _sections(plan: Plan, columns: int) -> list[_StripSection]:
    on_strip: dict[str, list[tuple[Segment, Placement]]] = {name: [] for name in plan.strips}
    for segment in plan.segments.values():
        for placement in segment.placements:
            on_strip[placement.strip].append((segment, placement))
    sections = []
    for strip, placed in on_strip.items():
        grids = (p for p in placed if 1 < p[0].height <= _MAX_MATRIX_ROWS and p[0].width <= columns)
        matrix = next(grids, None) if len(placed) == 1 else None
        sections.append(_StripSection(strip, [segment for segment, _ in placed], matrix))
    return sections


def _patches(segment: Segment) -> str:
    return ", ".join(map(_describe, segment.all_patches)) or "not patched"


def _describe(patch: Patch) -> str:
    title = PROTOCOL_TITLES[patch.protocol]
    if patch.protocol == "ddp":
        return title + (f" from byte {patch.first}" if patch.first else "")
    universes = span(patch.universes[0], patch.universes[-1])
    return f"{title} {universes}" + (f" from slot {patch.first + 1}" if patch.first else "")
