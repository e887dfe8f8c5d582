"""The checks for strips whose universes overlap, or whose settings for a universe differ."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from hardware.outputs.base import StripsOnOutput
from hardware.outputs.dmx.slots import Window
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip

if TYPE_CHECKING:
    from hardware.outputs.dmx import DmxOutput


class _SlotRange(NamedTuple):
    """A strip's slots in one universe."""

    strip: Strip
    output: "DmxOutput"
    window: Window


_ByController = dict[str | None, list[_SlotRange]]
"""The slot ranges of one universe. Under None are those that go to the whole network."""


def universe_clashes(plugged: "StripsOnOutput[DmxOutput]") -> Iterator[Problem]:
    """One problem for each strip at most, or a long one would repeat it for every universe."""
    universes: dict[tuple[int, int], _ByController] = defaultdict(dict)
    # Nothing changes between the universes in or after which some strip begins or ends.
    spans = [span for strip, output in plugged if (span := output.windows(strip).universes)]
    edges = sorted(
        {end + after for span in spans for end in (span[0], span[-1]) for after in (0, 1)}
    )
    for strip, output in plugged:
        found: list[Problem] = []
        windows = output.windows(strip)
        span = windows.universes
        for window in (windows[edge - span.start] for edge in edges if edge in span):
            used = _SlotRange(strip, output, window)
            earlier = universes[output.port, window.universe]
            same_packet = earlier.setdefault(output.controller, [])
            found += (each for other in same_packet for each in _in_one_packet(used, other))
            found += _sent_both_ways(used, earlier)
            same_packet.append(used)
        if found:
            yield max(found, key=lambda each: each.fatal)


def _sent_both_ways(used: _SlotRange, earlier: _ByController) -> Iterator[Problem]:
    if used.output.host:
        pairs = [(used, other) for other in earlier.get(None, ())]
    else:
        pairs = [(others[0], used) for controller, others in earlier.items() if controller]
    for to_one, to_all in pairs:
        if to_one.output.may_meet(to_all.output):
            cause = (
                f'strip "{to_all.strip.name}" sends universe {used.window.universe} to the whole '
                f'network, so the controller of "{to_one.strip.name}" may get two pictures for it.'
            )
            cure = "Give both strips a host, or universes of their own."
            yield strip_problem(used.strip.name, ("output", "universe"), cause, cure, fatal=False)


def _in_one_packet(used: _SlotRange, other: _SlotRange) -> Iterator[Problem]:
    name, own, taken = used.strip.name, used.window.slots, other.window.slots
    universe = used.window.universe
    if own.start < taken.stop and taken.start < own.stop:
        cause = (
            f'strip "{name}" overlaps "{other.strip.name}", which has slots '
            f"{taken.start + 1} to {taken.stop} of universe {universe}."
        )
        last = other.output.windows(other.strip)[-1]
        cure = f"Begin after universe {last.universe}, address {last.slots.stop}."
        yield strip_problem(name, ("output", "universe"), cause, cure)
    for key in ("interface", *used.output.shared_keys):
        if getattr(used.output, key) != getattr(other.output, key):
            cause = (
                f'strips "{other.strip.name}" and "{name}" share universe {universe}, '
                f"but differ in {key}."
            )
            yield strip_problem(name, ("output", key), cause, f"Give both the same {key}.")
