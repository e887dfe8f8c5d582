"""Makes one set of segments that serves all of WLED's presets.

WLED's segments may overlap, and each preset may have others. Ours share no LED, so the pixels are
cut wherever any of WLED's begins or ends. One that was cut becomes a zone.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import groupby

from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.canvas import Canvas
from mappings.convert.wled.effect_names import effect_name
from mappings.convert.wled.live import Live
from mappings.convert.wled.presets import Options, Preset, Slice
from mappings.convert.wled.shapes import OutputSet
from mappings.convert.wled.strips import Output

Pixels = frozenset[int]


@dataclass
class Area:
    """The pixels of one of WLED's segments, in however many presets."""

    name: str = ""
    options: Counter[Options] = field(default_factory=Counter)
    members: list[str] = field(default_factory=list)
    target: str | None = None
    """Its segment or zone, unless it has no LED."""
    built: Options = field(default_factory=Options)
    """The options that its segment was given. A zone has none."""
    length: int = 1
    """Its pixels, or the columns of its matrix."""
    is_matrix: bool = False

    @property
    def usual_options(self) -> Options:
        """The commonest options, without a mirror or spacing that some lit preset lacks.

        A look can add those, but cannot undo them.
        """
        lit = +self.options or self.options
        usual = max(lit, key=lambda each: lit[each], default=Options())
        if not all(each.spacing for each in lit) and usual.spacing:
            usual = replace(usual, group=1, spacing=0)
        return replace(usual, mirror=usual.mirror and all(each.mirror for each in lit))


@dataclass(frozen=True)
class Targets:
    """Finds the area, and so the segment or zone, that a part of a preset applies to."""

    canvas: Canvas
    areas: dict[Pixels, Area]
    usual: dict[int | None, Pixels]
    """The segments, by their IDs, that a preset without bounds is taken to mean."""
    everything: Area

    def area_of(self, part: Slice) -> Area | None:
        if part.bounds:
            return self.areas.get(self.canvas.pixels_in(part.bounds))
        if part.id is None or (part.id == 0 and not self.usual):
            return self.everything
        return self.areas.get(self.usual.get(part.id, frozenset()))


def add_segments(
    presets: list[Preset],
    boot: int,
    canvas: Canvas,
    outputs: list[Output],
    live: Live,
    builder: MappingBuilder,
) -> Targets:
    areas, (usual, main) = _areas(presets, canvas), _usual_layout(presets, boot, canvas)
    everything = areas.setdefault(frozenset(range(len(canvas.cells))), Area())
    live_pixels = main if live.main_segment_only and main else frozenset(range(len(canvas.cells)))
    if live.main_segment_only and not main:
        builder.lose("Live data for the main segment only, whose bounds no preset gives.")
    layers = _layers(outputs)
    for piece in _pieces(list(areas), canvas, min(live_pixels) + live.first_pixel):
        own = areas.get(piece, Area())
        for output_set in layers:
            if name := _add_piece(piece, own, canvas, output_set, builder):
                _patch(name, piece, live_pixels, canvas, live, builder)
                for area in (area for pixels, area in areas.items() if piece <= pixels):
                    area.members.append(name)
    everything.name = everything.name or "all"
    for pixels, area in areas.items():
        area.is_matrix = min(pixels) < canvas.area
        area.length = canvas.width if area.is_matrix else len(pixels)
        if len(area.members) == 1:
            area.target = area.members[0]
        elif area.members:
            area.target = builder.add("zones", area.name or _title(pixels, canvas), area.members)
    return Targets(canvas, areas, usual, everything)


def _areas(presets: list[Preset], canvas: Canvas) -> dict[Pixels, Area]:
    areas: dict[Pixels, Area] = defaultdict(Area)
    for part in (each for preset in presets for each in preset.slices):
        if part.bounds and (pixels := canvas.pixels_in(part.bounds)):
            if effect_name(part.look) != "Scrolling Text":  # whose message is the name
                areas[pixels].name = areas[pixels].name or part.name
            areas[pixels].options[part.options] += part.is_on
    return dict(areas)


def _usual_layout(
    presets: list[Preset], boot: int, canvas: Canvas
) -> tuple[dict[int | None, Pixels], Pixels | None]:
    """The segments of the preset at power-on, or of the first that has any, and its main one."""
    for preset in sorted(presets, key=lambda each: each.number != boot):
        if usual := {s.id: canvas.pixels_in(s.bounds) for s in preset.slices if s.bounds}:
            return usual, usual.get(preset.fields["mainseg"].whole(0))
    return {}, None


def _layers(outputs: list[Output]) -> list[OutputSet]:
    """Sorts the outputs into sets that share no pixel.

    Outputs that were given the same pixels show the same, so each needs its own segments.
    """
    layers: list[OutputSet] = []
    for output in outputs:
        free = next(
            (each for each in layers if each.outputs.keys().isdisjoint(output.pixels)), None
        )
        if free is None:
            layers.append(free := OutputSet())
        free.outputs |= dict.fromkeys(output.pixels, output)
    return layers


def _pieces(areas: list[Pixels], canvas: Canvas, first_live: int) -> list[Pixels]:
    def owners(pixel: int) -> tuple[bool, ...]:
        return canvas.area <= pixel < first_live, *(pixel in area for area in areas)

    in_matrix = defaultdict(list)
    for pixel in range(canvas.area):
        in_matrix[owners(pixel)].append(pixel)
    in_line = groupby(range(canvas.area, len(canvas.cells)), owners)
    return [*map(frozenset, in_matrix.values()), *(frozenset(run) for _, run in in_line)]


def _title(pixels: Pixels, canvas: Canvas) -> str:
    if min(pixels) < canvas.area:
        return "matrix" if len(pixels) >= canvas.area else "matrix part"
    if len(pixels) == len(canvas.cells):
        return "all"
    return f"pixels {min(pixels)}-{max(pixels)}" if len(pixels) > 1 else f"pixel {min(pixels)}"


def _add_piece(
    piece: Pixels, area: Area, canvas: Canvas, output_set: OutputSet, builder: MappingBuilder
) -> str | None:
    in_matrix = min(piece) < canvas.area
    # A part of a matrix keeps the whole frame, so that a sender's rows still fall into place.
    frame = range(canvas.area) if in_matrix else sorted(piece)
    cells = output_set.present([canvas.cells[each] if each in piece else None for each in frame])
    if all(cell is None for cell in cells):
        return None
    is_whole = not in_matrix or len(piece) == canvas.area
    options = area.built = area.usual_options if is_whole else Options()
    if not in_matrix:
        entry, exact = output_set.line(cells, options)
    else:
        entry, exact = output_set.grid(cells, canvas, options)
    if not is_whole:
        builder.lose("On a part of the matrix, an effect shows its share of the whole picture.")
    comment = "" if in_matrix else f"start {min(piece)}, stop {max(piece) + 1} in WLED"
    name = builder.add("segments", area.name or _title(piece, canvas), entry, comment)
    if not exact:
        builder.lose(f'Some of the mirroring, grouping or spacing of "{name}".')
    if options != Options():
        builder.guess(
            f'"{name}" is reversed, mirrored or grouped for live data too. WLED did that only for '
            "effects, unless set to use the main segment. For a console, import without presets."
        )
    return name


def _patch(
    name: str,
    piece: Pixels,
    live_pixels: Pixels,
    canvas: Canvas,
    live: Live,
    builder: MappingBuilder,
) -> None:
    if piece <= live_pixels:
        in_matrix = min(piece) < canvas.area
        builder.sections["segments"][name] |= live.patches(
            0 if in_matrix else min(piece) - min(live_pixels)
        )
        if in_matrix and len(live_pixels) < canvas.area:
            builder.lose(f'Live data for "{name}" alone. Send it the whole matrix.')
