"""The patch sheet's entries for zones, panels and maps."""

from mappings.describing.entry import Entry
from mappings.describing.patches import PatchEntry, patch_entry
from mappings.model.matrices import HOLE, Matrix, Panel
from mappings.model.zones import members_of
from mappings.plan import Plan, Segment

_CLOCKWISE = ("top-left", "top-right", "bottom-right", "bottom-left")


class PanelEntry(Entry):
    """A panel as it hangs, after it has been turned."""

    x: int
    """The column of its left edge, from 0, as in the mapping."""
    y: int
    width: int
    height: int
    rotate: int
    start: str
    """The corner where the data enters."""
    direction: str
    serpentine: bool
    first_pixel: int
    """Its first LED, counted along the segment's wire."""
    last_pixel: int


class ZoneEntry(Entry):
    """A zone, and what it holds."""

    name: str
    repeat: int | None
    """How many copies it holds, if `repeat` made it."""
    members: list[str]
    """The segments and zones that it names."""
    segments: list[str]
    """Its segments with nested zones written out, in order, on whichever node they are."""
    patches: list[PatchEntry]
    """The channels that drive it as one fixture."""


def zone_entries(plan: Plan) -> list[ZoneEntry]:
    """The zones that have a segment on this node."""
    declared = plan.mapping.zones
    return [
        ZoneEntry(
            name=name,
            repeat=None if name in declared else len(segments),
            members=list(members_of(declared.get(name, segments))),
            segments=list(segments),
            patches=_patches(plan.zone_fixtures.get(name)),
        )
        for name, segments in plan.zones.items()
        if any(each in plan.segments for each in segments)
    ]


def _patches(zone: Segment | None) -> list[PatchEntry]:
    return [patch_entry(patch, zone) for patch in zone.patches] if zone else []


def panel_entries(matrix: Matrix | None) -> list[PanelEntry]:
    entries: list[PanelEntry] = []
    for panel in matrix.panels if matrix else ():
        entries.append(_panel(panel, entries[-1].last_pixel if entries else 0))
    return entries


def _panel(panel: Panel, pixels_before: int) -> PanelEntry:
    turns = panel.rotate // 90
    by_rows = (panel.direction == "rows") == (turns % 2 == 0)
    return PanelEntry(
        x=panel.x,
        y=panel.y,
        width=len(panel.columns),
        height=len(panel.rows),
        rotate=panel.rotate,
        start=_CLOCKWISE[(_CLOCKWISE.index(panel.start) + turns) % 4],
        direction="rows" if by_rows else "columns",
        serpentine=panel.serpentine,
        first_pixel=pixels_before + 1,
        last_pixel=pixels_before + panel.width * panel.height,
    )


def holes_in(matrix: Matrix | None) -> int:
    if matrix and isinstance(matrix.map, tuple):
        return sum(row.count(HOLE) for row in matrix.map)
    if matrix and matrix.panels:
        width, height = matrix.shape
        return width * height - sum(panel.width * panel.height for panel in matrix.panels)
    return 0
