"""Finds segments that claim the same LEDs."""

from collections import Counter

from hardware.problems import Problem
from mappings.compiling.geometry import Run
from mappings.model.mapping import Mapping
from mappings.plan import Copy


def overlaps(
    runs: list[Run], mapping: Mapping, copies: dict[str, Copy]
) -> list[tuple[Run, Problem]]:
    """The runs that begin inside another."""
    found = []
    furthest: dict[str, Run] = {}
    meant_offsets = _end_to_end(runs, mapping)
    for run in sorted(runs, key=lambda run: run.leds.start):
        other = furthest.setdefault(run.strip, run)
        if other is not run and run.leds.start < other.leds.stop:
            last = min(run.leds.stop, other.leds.stop)
            cause = (
                f'segment "{run.segment}" overlaps segment "{other.segment}" '
                f'on pixels {run.leds.start + 1} to {last} of strip "{run.strip}"'
            )
            if copy := copies.get(other.segment) or copies.get(run.segment):
                cure = f'Move one, with offset. The copies of "{copy.of}" lie end to end.'
            elif room := run.leds.start - other.leds.start:
                cure = f'Give "{other.segment}" a count of {room}, or move "{run.segment}".'
            elif run in meant_offsets:
                cure = f"To put it behind the one above, write offset: {meant_offsets[run]}."
            else:
                cure = "Give each its own offset and count."
            found.append((run, Problem(cause, cure, (*run.key, "offset"))))
        if run.leds.stop > other.leds.stop:
            furthest[run.strip] = run
    return found


def _end_to_end(runs: list[Run], mapping: Mapping) -> dict[Run, int]:
    """The offsets that were probably meant, on strips whose segments have only counts."""
    offsets, ends = {}, Counter[str]()
    for run in runs:
        offsets[run] = ends[run.strip]
        ends[run.strip] += len(run.leds)
    unfit = {run.strip for run in runs if run.leds.start}
    unfit |= {strip for strip, end in ends.items() if end > mapping.strips[strip].pixels}
    return {run: offset for run, offset in offsets.items() if run.strip not in unfit}
