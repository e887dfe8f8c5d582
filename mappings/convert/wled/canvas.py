"""The picture that WLED draws on, and which LED shows each of its pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product

from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import Fields, Files
from mappings.convert.wled.presets import INDEXES, Bounds

Cell = int | None
"""WLED's number for an LED, or a hole."""
_SIDES = range(256)


@dataclass(frozen=True)
class Panel:
    """One panel of WLED's 2D settings."""

    x: int
    y: int
    width: int
    height: int
    bottom: bool
    right: bool
    vertical: bool
    serpentine: bool

    def places(self) -> Iterator[tuple[int, int]]:
        """The column and the row of each LED along the wire."""
        columns = range(self.x, self.x + self.width)[:: -1 if self.right else 1]
        rows = range(self.y, self.y + self.height)[:: -1 if self.bottom else 1]
        lines, along = (columns, rows) if self.vertical else (rows, columns)
        for number, line in enumerate(lines):
            for step in along[:: -1 if self.serpentine and number % 2 else 1]:
                yield (line, step) if self.vertical else (step, line)

    def wiring(self) -> Entry:
        entry: Entry = {"width": self.width, "height": self.height}
        if self.serpentine:
            entry["serpentine"] = True
        if self.bottom or self.right:
            side = "right" if self.right else "left"
            entry["start"] = f"bottom-{side}" if self.bottom else f"top-{side}"
        return entry | ({"direction": "columns"} if self.vertical else {})


def single_panels(width: int, height: int) -> Iterator[Panel]:
    for bottom, right, vertical, serpentine in product((False, True), repeat=4):
        yield Panel(0, 0, width, height, bottom, right, vertical, serpentine)


@dataclass(frozen=True)
class Canvas:
    """WLED's pixels, with the LED that shows each."""

    cells: list[Cell]
    """The matrix row by row, and then any LEDs behind it."""
    width: int
    height: int
    """Both are 0 without a matrix."""
    panels: list[Panel]

    @property
    def area(self) -> int:
        return self.width * self.height

    def pixels_in(self, bounds: Bounds) -> frozenset[int]:
        columns = bounds.columns
        if columns.start >= self.area:
            return frozenset(range(len(self.cells))[columns.start : columns.stop])
        rows = bounds.rows or range(self.height)
        across = range(self.width)[columns.start : columns.stop]
        down = range(self.height)[rows.start : rows.stop]
        return frozenset(y * self.width + x for y in down for x in across)


def canvas_of(config: Fields, files: Files, length: int, builder: MappingBuilder) -> Canvas:
    panels = _panels(config["hw"]["led"]["matrix"], builder)
    width = max((each.x + each.width for each in panels), default=0)
    height = max((each.y + each.height for each in panels), default=0)
    if files.gaps and (files.ledmap or not 0 < width * height <= len(files.gaps.items())):
        builder.lose("2d-gaps.json. It needs panels, an entry for each cell, and no ledmap.json.")
    if files.ledmap:  # it takes the place of the panels
        entries = [each.whole(-1) for each in files.ledmap["map"].items()]
        cells = [led if led in range(length) else None for led in entries]
        if all(cell is None for cell in cells):
            files.ledmap["map"].refuse("names none of the LEDs", "Leave the file out.")
        if max(entries) >= length:
            builder.lose(f"The map's numbers above {length - 1}. No output has those LEDs.")
        width, height = _map_size(files.ledmap, len(cells), width, height)
        cells += [None] * (width * height - len(cells))
        if not width and None in cells:
            builder.guess("The map is one row, since no file gives it a width.")
    else:
        cells = wired(panels, width, height, [each.whole(1) for each in files.gaps.items()])
        if any(cell is not None and cell >= length for cell in cells):
            builder.guess(
                f"The panels have more cells than the {length} LEDs, so their last ones are holes. "
                "If WLED has a 2d-gaps.json or a ledmap.json, import that too."
            )
    if cells and not config["if"]["live"]["rlm"].flag(default=True):
        builder.lose("Live data ignored the map and the panels in WLED. Here it follows them.")
    placed = set(cells)
    cells += (None if led in placed else led for led in range(len(cells), length))
    if height == 1:
        width = height = 0
    return Canvas(_once_each(cells, builder), width, height, panels)


def wired(panels: list[Panel], width: int, height: int, gaps: Sequence[int] = ()) -> list[Cell]:
    """The LED in each cell of a matrix of panels.

    In `gaps`, -1 is a cell without an LED, and 0 one whose LED is not used.
    """
    cells: list[Cell] = [None] * (width * height)
    leds = count()
    for x, y in (place for panel in panels for place in panel.places()):
        gap = gaps[y * width + x] if len(gaps) >= len(cells) else 1
        led = next(leds) if gap >= 0 else None
        cells[y * width + x] = led if gap > 0 else None
    return cells


def _panels(matrix: Fields, builder: MappingBuilder) -> list[Panel]:
    listed = matrix["panels"].items()
    panels = [_panel(each) for each in listed[: matrix["mpc"].whole(len(listed))]]
    if matrix and not (panels and all(each.width and each.height for each in panels)):
        builder.lose("The matrix, whose panels have no size. Save the 2D settings in WLED again.")
        return []
    return panels


def _panel(fields: Fields) -> Panel:
    x, y, width, height = (fields[key].whole(0, _SIDES) for key in "xywh")
    return Panel(x, y, width, height, *(fields[key].flag() for key in "brvs"))


def _map_size(ledmap: Fields, entries: int, width: int, height: int) -> tuple[int, int]:
    across, down = ledmap["width"].whole(0, INDEXES), ledmap["height"].whole(0, INDEXES)
    if not across and not down:
        return width, height
    across = across or math.ceil(entries / down)
    down = down or math.ceil(entries / across)
    if across * down > len(INDEXES):
        ledmap["width"].refuse("and height give more pixels than WLED can have")
    return across, down


def _once_each(cells: list[Cell], builder: MappingBuilder) -> list[Cell]:
    first: dict[Cell, int] = {}
    once = [
        led if first.setdefault(led, place) == place else None for place, led in enumerate(cells)
    ]
    if once != cells:
        builder.guess("The map gives some LEDs several places. Each keeps its first.")
    return once
