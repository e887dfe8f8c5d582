"""Writes a line or a grid of LEDs as a segment's keys, as briefly as possible."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from mappings.convert.wled.builder import Entry
from mappings.convert.wled.canvas import Canvas, Cell, single_panels, wired
from mappings.convert.wled.presets import Options
from mappings.convert.wled.strips import Output

_READABLE_SPANS = 8


class OutputSet:
    """A set of outputs that share no pixel, on which segments are laid out."""

    def __init__(self) -> None:
        self.outputs: dict[int, Output] = {}

    def present(self, cells: Sequence[Cell]) -> list[Cell]:
        return [cell if cell in self.outputs else None for cell in cells]

    def line(self, cells: list[Cell], options: Options) -> tuple[Entry, bool]:
        """The segment for a line of cells, and whether it keeps all of the options."""
        turn, step = options.offset % len(cells), options.group + options.spacing
        cells, reverse = cells[turn:] + cells[:turn], options.reverse
        exact = not options.mirror or step == 1 or len(cells) % (2 * step) == 0
        if reverse and options.mirror:  # from the middle outwards
            half, odd = (len(cells) + 1) // 2, len(cells) % 2 and step == 1
            cells = cells[:half][::-1] + cells[half:][::-1] + ([None] if odd else [])
            reverse = False
        mirror = {"mirror": True} if options.mirror else {}
        chain = [cell for cell in cells if cell is not None]
        if chain != cells or (step == 1 and len(self._spans(chain)) > _READABLE_SPANS):
            return self._mapped([cells[::-1] if reverse else cells]) | mirror, step == 1
        entry = self._along(chain[::-1] if reverse else chain)
        # `dark` counts before the segment's own reverse, which `_along` may have set.
        if dark := _dark(len(cells), options, backwards=entry.get("reverse", False)):
            entry["dark"] = dark
        return entry | ({"group": options.group} if options.group > 1 else {}) | mirror, exact

    def grid(self, cells: list[Cell], canvas: Canvas, options: Options) -> tuple[Entry, bool]:
        rows = [cells[at : at + canvas.width] for at in range(0, len(cells), canvas.width)]
        if options.transpose:
            rows = [list(column) for column in zip(*rows, strict=True)]
        rows = [row[:: -1 if options.reverse else 1] for row in rows]
        rows = rows[:: -1 if options.reverse_y else 1]
        entry = self._panelled(rows, canvas) or self._mapped(rows)
        if folds := options.mirror and not options.reverse:
            entry["mirror"] = True
        rest = replace(options, reverse=False, reverse_y=False, transpose=False, offset=0)
        return entry, rest == Options(mirror=folds)

    def _panelled(self, rows: list[list[Cell]], canvas: Canvas) -> Entry | None:
        width, height, cells = len(rows[0]), len(rows), [cell for row in rows for cell in row]
        chain = sorted(cell for cell in cells if cell is not None)
        for panel in single_panels(width, height):
            if len(chain) == len(cells) and wired([panel], width, height) == cells:
                return self._along(chain) | {"matrix": panel.wiring()}
        right = max((each.x + each.width for each in canvas.panels), default=0)
        bottom = max((each.y + each.height for each in canvas.panels), default=0)
        whole = sum(each.width * each.height for each in canvas.panels) == len(chain)
        fits = whole and (right, bottom) == (width, height)
        if fits and wired(canvas.panels, width, height) == cells:
            panels = [{"x": each.x, "y": each.y} | each.wiring() for each in canvas.panels]
            return self._along(chain) | {"matrix": {"panels": panels}}
        return None

    def _mapped(self, rows: list[list[Cell]]) -> Entry:
        chain = sorted(cell for row in rows for cell in row if cell is not None)
        numbers: dict[Cell, int] = {cell: number for number, cell in enumerate(chain, 1)}
        table = [[numbers.get(cell, 0) for cell in row] for row in rows]
        return self._along(chain) | {"matrix": {"map": table}}

    def _along(self, chain: list[int]) -> Entry:
        spans = self._spans(chain)
        return spans[0] if len(spans) == 1 else {"spans": spans}

    def _spans(self, chain: list[int]) -> list[Entry]:
        runs: list[tuple[str, list[int]]] = []
        for pixel in chain:
            strip, led = self.outputs[pixel].strip, self.outputs[pixel].led(pixel)
            # No LED comes twice, so a run of neighbours never turns round.
            if runs and runs[-1][0] == strip and abs(led - runs[-1][1][-1]) == 1:
                runs[-1][1].append(led)
            else:
                runs.append((strip, [led]))
        return [
            {"strip": strip, "offset": min(leds), "count": len(leds)}
            | ({"reverse": True} if leds[0] > leds[-1] else {})
            for strip, leds in runs
        ]


def _dark(length: int, options: Options, *, backwards: bool) -> list[int | str]:
    """The LEDs that spacing leaves out."""

    def is_dark(number: int) -> bool:
        place = length - number if backwards else number - 1
        place = min(place, length - 1 - place) if options.mirror else place
        return place % (options.group + options.spacing) >= options.group

    runs = (list(run) for dark, run in groupby(range(1, length + 1), is_dark) if dark)
    return [run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
