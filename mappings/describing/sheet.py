"""The patch sheet: what a mapping asks of a console and of the hardware.

These fields are the JSON of `pixelgate check` and of the API, so they hold no path of the mapping
and no secret. Pixels and DMX addresses count from 1, DDP bytes from 0. A range includes both ends.
"""

from collections.abc import Iterable

from hardware.encoders import encoder_for
from hardware.power.current import worst_case_ma
from hardware.problems import Problem
from hardware.strip import Strip
from mappings.compiling.geometry import runs_of
from mappings.describing.control_chart import ControlsEntry, controls_entries
from mappings.describing.entry import Entry
from mappings.describing.gpio import GpioEntry, gpio_entries
from mappings.describing.panels_and_zones import (
    PanelEntry,
    ZoneEntry,
    holes_in,
    panel_entries,
    zone_entries,
)
from mappings.describing.patches import ChannelEntry, PatchEntry, effect_channels, patch_entry
from mappings.maxima import MAX_LISTED_BLOCKS
from mappings.plan import Plan, Segment

_CURRENT_FIGURES = {"channel_ma", "idle_ma"}


class SpanEntry(Entry):
    """The LEDs that a segment takes on one strip."""

    strip: str
    first_pixel: int
    last_pixel: int


class SegmentEntry(Entry):
    """A segment: its size, its LEDs and its patches."""

    name: str
    pixels: int
    """How many pixels a sender sees, after grouping, mirroring and dark LEDs."""
    width: int
    height: int
    spans: list[SpanEntry]
    patches: list[PatchEntry]
    copy_of: str | None
    """The zone of its fellow copies, if `repeat` made it."""
    panels: list[PanelEntry]
    mapped: bool
    holes: int
    """Cells of a matrix that have no LED."""


class StripEntry(Entry):
    """A strip: its part, bus, frame rate and current."""

    name: str
    part: str
    pixels: int
    order: str
    bus: str
    clock_hz: int | None
    node: str | None
    supply: str | None
    highest_fps: float
    """The lowest of `max_fps`, what the wire allows, and what strips that send together allow."""
    worst_case_ma: float
    """The current with every colour at full, before any limit."""
    max_current_ma: float | None
    current_assumed: bool
    """Whether `worst_case_ma` rests on an assumed figure."""
    assumed: list[str]
    """The part's figures that its source does not state."""


class SupplyEntry(Entry):
    """A power supply, and the strips on it."""

    name: str
    strips: list[str]
    worst_case_ma: float
    """The current with every colour at full, after each strip's limit and before the supply's."""
    max_current_ma: float | None
    current_assumed: bool
    relay_gpio: int | None


class ProblemEntry(Entry):
    """A mistake or a warning, with its place in the mapping."""

    line: int | None
    key: list[str | int]
    """The path from the mapping's top to the value."""
    cause: str
    cure: str


class PatchSheet(Entry):
    """What a mapping asks of a console and of the hardware."""

    name: str
    node: str | None
    """The node that the sheet is for, or null for the whole mapping."""
    nodes: list[str]
    segments: list[SegmentEntry]
    zones: list[ZoneEntry]
    effect_channels: list[ChannelEntry]
    """The chart of the `effect` mode. It is empty unless a patch has that mode."""
    controls: list[ControlsEntry]
    gpio: list[GpioEntry]
    strips: list[StripEntry]
    supplies: list[SupplyEntry]
    warnings: list[ProblemEntry]


def patch_sheet(plan: Plan) -> PatchSheet:
    """Makes a plan's patch sheet. For JSON, call `model_dump()` or `model_dump_json()` on it."""
    strips = [_strip(plan, strip) for strip in plan.strips.values()]
    in_use = dict.fromkeys(strip.supply for strip in strips if strip.supply)
    patches = (patch for segment in plan.segments.values() for patch in segment.patches)
    in_full = sum(len(patch.universes) for patch in patches) <= MAX_LISTED_BLOCKS
    return PatchSheet(
        name=plan.mapping.name,
        node=plan.node,
        nodes=plan.nodes,
        segments=[_segment(plan, segment, in_full=in_full) for segment in plan.segments.values()],
        zones=zone_entries(plan),
        effect_channels=effect_channels(plan),
        controls=controls_entries(plan.mapping.controls),
        gpio=gpio_entries(plan),
        strips=strips,
        supplies=[_supply(plan, name, strips) for name in in_use],
        # A warning with no key is about the file's encoding, which must not change the sheet.
        warnings=problem_entries(each for each in plan.warnings if each.key),
    )


def problem_entries(problems: Iterable[Problem]) -> list[ProblemEntry]:
    return [
        ProblemEntry(line=each.line, key=list(each.key), cause=each.cause, cure=each.cure)
        for each in problems
    ]


def _segment(plan: Plan, segment: Segment, *, in_full: bool) -> SegmentEntry:
    spans = [
        SpanEntry(strip=run.strip, first_pixel=run.leds.start + 1, last_pixel=run.leds.stop)
        for run in runs_of(segment.name, plan.mapping)
    ]
    matrix = segment.settings.matrix
    return SegmentEntry(
        name=segment.name,
        pixels=segment.size,
        width=segment.width,
        height=segment.height,
        spans=spans,
        patches=[patch_entry(patch, segment, in_full=in_full) for patch in segment.patches],
        copy_of=segment.copy.of if segment.copy else None,
        panels=panel_entries(matrix),
        mapped=bool(matrix and matrix.map),
        holes=holes_in(matrix),
    )


def _strip(plan: Plan, strip: Strip) -> StripEntry:
    return StripEntry(
        name=strip.name,
        part=strip.part.name,
        pixels=strip.pixels,
        order=strip.order,
        bus=strip.output.place_of(strip),
        clock_hz=encoder_for(strip).clock_hz,
        node=plan.mapping.strips[strip.name].node,
        supply=strip.supply_name,
        highest_fps=round(plan.fps_by_strip[strip.name], 1),
        worst_case_ma=round(worst_case_ma(strip), 3),
        max_current_ma=strip.max_current_ma,
        current_assumed=not _CURRENT_FIGURES.isdisjoint(strip.part.assumed),
        assumed=list(strip.part.assumed),
    )


def _supply(plan: Plan, name: str, strips: list[StripEntry]) -> SupplyEntry:
    supply, powered = plan.mapping.supplies[name], [each for each in strips if each.supply == name]
    draws_ma = (
        min(each.worst_case_ma, each.max_current_ma or each.worst_case_ma) for each in powered
    )
    return SupplyEntry(
        name=name,
        strips=[strip.name for strip in powered],
        worst_case_ma=round(sum(draws_ma), 3),
        max_current_ma=supply.max_current,
        current_assumed=any(strip.current_assumed for strip in powered),
        relay_gpio=supply.relay.gpio if supply.relay else None,
    )
