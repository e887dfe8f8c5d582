"""Numbers a segment's LEDs along the wire, as a sequencer's channels follow them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mappings.compiling.geometry import Run, lit_ranges
from mappings.model.segments import SegmentSettings
from mappings.plan import Index


@dataclass(frozen=True)
class WireOrder:
    """A segment's pixels from each span's input to its end, whatever its shape and direction.

    A `group` is still one pixel, and a `dark` LED is none.
    """

    runs: tuple[Run, ...]
    lit: tuple[range, ...]
    group: int
    reverse: bool

    @classmethod
    def of(cls, name: str, settings: SegmentSettings, runs: list[Run]) -> "WireOrder":
        lit = tuple(lit_ranges(name, settings, runs))
        return cls(tuple(runs), lit, settings.group, settings.reverse)

    @property
    def size(self) -> int:
        return -(-sum(map(len, self.lit)) // self.group)

    def pixels(self, strip: str, leds: Index) -> Index:
        """The pixel that each of these LEDs shows. One that it does not know shows the first."""
        return self._by_strip.get(strip, np.zeros(1, np.intp)).take(leds, mode="clip")

    @cached_property
    def _by_strip(self) -> dict[str, Index]:
        """For each strip, a table from the LED to its pixel."""
        ends = np.cumsum([len(run.leds) for run in self.runs])
        lit = np.concatenate([np.arange(each.start, each.stop) for each in self.lit])
        groups = np.full(ends[-1], -1)
        groups[lit] = np.arange(len(lit))[:: -1 if self.reverse else 1] // self.group
        pieces = zip(self.runs, np.split(groups, ends[:-1]), strict=True)
        wired = np.concatenate([each[::-1] if run.reverse else each for run, each in pieces])
        _, first_seen = np.unique(wired[wired >= 0], return_index=True)
        pixels = first_seen.argsort().argsort()[wired]
        lengths = {run.strip: run.leds.stop for run in sorted(self.runs, key=lambda r: r.leds.stop)}
        tables = {strip: np.zeros(length, np.intp) for strip, length in lengths.items()}
        for run, own in zip(self.runs, np.split(pixels, ends[:-1]), strict=True):
            tables[run.strip][run.leds.start : run.leds.stop] = own
        return tables
