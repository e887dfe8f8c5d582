"""A plan as a console sees it: fixtures, each of a kind and with an address in each universe."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from ipaddress import IPv4Address

import numpy as np

from hardware.problems import Key, Problem
from mappings.addresses import PROTOCOL_TITLES, SLOTS
from mappings.compiling.geometry import lay_out, runs_of
from mappings.describing.charts import Chart, charts_with
from mappings.describing.control_chart import control_chart
from mappings.model.control_channels import DmxProtocol as DmxProtocol
from mappings.model.names import slug
from mappings.plan import Patch, Plan, Segment

MAKER = "pixelgate"


@dataclass(frozen=True)
class Options:
    """What an export needs and a mapping does not say."""

    protocol: DmxProtocol | None = None
    """The one protocol whose patches to export. By default, both."""
    pitch_mm: float = 1000 / 60
    console: IPv4Address | None = None
    """The address that the console sends from."""


@dataclass(frozen=True)
class Kind:
    """A fixture type: all that a fixture definition holds. Equal kinds share one definition."""

    chart: Chart
    width: int = 0
    """Its width in pixels, or 0 for a fixture that gives no light of its own."""
    height: int = 1
    breaks: tuple[int, ...] = (0,)
    """How many pixels have their channels in each universe."""
    holes: tuple[int, ...] = ()
    """The pixels that have no LED."""
    pitch_m: tuple[float, float] | None = None
    """From column to column and from row to row, where the mapping's positions tell."""

    @property
    def size(self) -> int:
        return self.width * self.height

    @cached_property
    def model(self) -> str:
        """A name that is safe in a file's name, and that depends on this kind alone."""
        words = [self.chart.name]
        if self.size:
            words.append(f"{self.width}x{self.height}" if self.height > 1 else f"{self.width}px")
        if self.pitch_m:
            words.append("x".join(dict.fromkeys(f"{m * 1e6:.0f}" for m in self.pitch_m)) + "um")
        choices = [each for each in self.chart.header if each.role in ("choice", "option")]
        if choices:  # without any, its effects are those that every mapping has
            choices += (each for each in self.chart.header if each.role == "effect")
        labels = [(band.first, band.label) for channel in choices for band in channel.bands]
        if len(self.breaks) > 1 or self.holes or labels:
            details = repr((self.breaks, self.holes, labels))
            words.append(hashlib.sha256(details.encode()).hexdigest()[:8])
        return "-".join(words)

    def pixels_by_break(self) -> Iterator[range]:
        first = 0
        for count in self.breaks:
            yield range(first, first + count)
            first += count


@dataclass(frozen=True)
class Start:
    """Where a fixture begins in one universe."""

    universe: int
    """The universe, as the protocol counts it."""
    address: int
    """The DMX address, from 1."""


@dataclass(frozen=True)
class Fixture:
    """A segment's or a zone's patch, or the control channels, as a console's fixture."""

    name: str
    key: Key
    """Where the mapping has it. This is its identity from one export to the next."""
    number: int
    """The fixture's number, from 1. It is the same on every node."""
    kind: Kind
    protocol: DmxProtocol
    starts: tuple[Start, ...]
    """A start for each of the kind's breaks."""
    is_matrix: bool = False


@dataclass
class Rig:
    """The fixtures to export, and the problems that were found on the way."""

    plan: Plan
    options: Options
    fixtures: list[Fixture] = field(default_factory=list)
    """A fixture for each patch, so a segment may have two."""
    problems: list[Problem] = field(default_factory=list)

    @cached_property
    def charts(self) -> dict[str, Chart]:
        return charts_with(self.plan.catalogue)

    @property
    def stem(self) -> str:
        """The stem of the files' names.

        Its ending avoids names that Windows reserves, like `aux`.
        """
        return f"{slug(self.plan.title)[:64]}-rig"

    def refuse(self, key: Key, cause: str, cure: str) -> None:
        self.problems.append(Problem(cause, cure, key))

    def remark(self, key: Key, cause: str, cure: str = "") -> None:
        self.problems.append(Problem(cause, cure, key, fatal=False))

    def patched_once(self) -> list[Fixture]:
        """The fixtures with one patch each, sACN's by preference.

        A console that sent a segment both protocols would cover one with the other's black.
        """
        chosen: dict[Key, Fixture] = {}
        for fixture in self.fixtures:
            if chosen.setdefault(fixture.key, fixture) is not fixture:
                cause = f'"{fixture.name}" has two patches, and its sACN one is exported'
                self.remark(fixture.key, cause, "For the other, choose the protocol artnet.")
        return list(chosen.values())


def rig_of(plan: Plan, options: Options) -> Rig:
    rig = Rig(plan, options)
    wanted: tuple[DmxProtocol, ...] = (
        (options.protocol,) if options.protocol else ("sacn", "artnet")
    )
    titles = " or ".join(PROTOCOL_TITLES[protocol] for protocol in wanted)
    segments = plan.mapping.segments
    # The control channels have the number between the segments and the zones.
    zones = enumerate(plan.mapping.patched_zones, len(segments) + 2)
    for number, name in (*enumerate(segments, 1), *zones):
        if segment := plan.segments.get(name) or plan.zone_fixtures.get(name):
            patches = {patch.protocol: patch for patch in segment.patches}
            for protocol in wanted:
                if protocol in patches:
                    _add_segment(rig, segment, number, protocol, patches[protocol])
            if not any(patch.protocol in wanted for patch in segment.all_patches):
                cause = f"{segment.title} is left out, since it has no {titles} patch"
                rig.remark(segment.key, cause)
    _add_controls(rig, wanted)
    if not rig.fixtures and not any(problem.fatal for problem in rig.problems):
        rig.problems.clear()
        cause = f"no segment has an {titles} patch, and a console's fixture needs a DMX address"
        rig.refuse(("segments",), cause, f"Give one a patch, like {wanted[0]}: {{universe: 1}}.")
    return rig


def _add_segment(
    rig: Rig, segment: Segment, number: int, protocol: DmxProtocol, patch: Patch
) -> None:
    chart, key = rig.charts[patch.mode], segment.key
    feeds = patch.used // SLOTS
    of_pixels = feeds[chart.header_slots :].reshape(-1, chart.pixel_slots or 1)
    leading = feeds[: chart.header_slots + chart.pixel_slots]
    if leading[0] != leading[-1] or (of_pixels[:, 0] != of_pixels[:, -1]).any():
        cause = (
            f"{segment.title} has a pixel whose {PROTOCOL_TITLES[protocol]} channels "
            "straddle two universes, which no fixture definition can say"
        )
        rig.refuse((*key, protocol, "split_pixels"), cause, "Remove split_pixels.")
        return
    breaks = np.bincount(of_pixels[:, 0] - feeds[0], minlength=1).tolist()
    kind = Kind(chart, segment.width, segment.height, tuple(breaks), _holes(rig.plan, segment))
    starts = tuple(Start(universe, window.start + 1) for universe, window in patch.windows.items())
    is_matrix = segment.settings.matrix is not None
    rig.fixtures.append(Fixture(segment.name, key, number, kind, protocol, starts, is_matrix))


def _add_controls(rig: Rig, wanted: tuple[DmxProtocol, ...]) -> None:
    mapping = rig.plan.mapping
    name, number = f"{mapping.name} controls", len(mapping.segments) + 1
    for protocol, patch in mapping.controls.patches.items():
        if protocol in wanted:
            kind, start = (
                Kind(control_chart(mapping.controls)),
                Start(patch.universe, patch.address),
            )
            rig.fixtures.append(Fixture(name, ("controls",), number, kind, protocol, (start,)))


def _holes(plan: Plan, segment: Segment) -> tuple[int, ...]:
    """A matrix's pixels that have no LED. It is laid out afresh, to count other nodes' LEDs."""
    if not segment.settings.matrix:
        return ()
    *_, placements = lay_out(segment.name, segment.settings, runs_of(segment.name, plan.mapping))
    lit = np.concatenate([placement.pixels for placement in placements])
    return tuple(np.setdiff1d(np.arange(segment.size), lit).tolist())
