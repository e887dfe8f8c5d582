"""Checks that the pieces of a mapping fit together, and compiles them into a plan."""

from collections.abc import Iterator
from pathlib import Path

from hardware.objections import objections
from hardware.parts import built_in_parts, find_part
from hardware.strip import Strip
from mappings.addresses import PROTOCOLS
from mappings.compiling.geometry import Run, lay_out, overlaps, runs_of
from mappings.compiling.patching import compile_patch, shared_slots
from mappings.compiling.references import reference_problems
from mappings.errors import Problem, Unusable, suggest, unknown_name
from mappings.maxima import MAX_PIXELS
from mappings.model.mapping import Mapping
from mappings.plan import Plan, Segment


def compile_mapping(mapping: Mapping, path: Path) -> tuple[Plan, list[Problem]]:
    """The plan is whole only if none of the problems is fatal."""
    if (pixels := sum(strip.pixels for strip in mapping.strips.values())) > MAX_PIXELS:
        cause = f"the strips have {pixels} pixels, and the limit is {MAX_PIXELS}"
        return Plan(path, mapping, {}, {}), [Problem(cause, "Split the mapping.", ("strips",))]
    problems = list(reference_problems(mapping))
    strips = _compile_strips(mapping, problems)
    segments = _compile_segments(mapping, problems)
    problems += _hardware_problems(mapping, strips)
    problems += shared_slots(segments)
    return Plan(path, mapping, strips, segments), problems


def _compile_strips(mapping: Mapping, problems: list[Problem]) -> dict[str, Strip]:
    own = mapping.own_parts
    strips = {}
    for name, settings in mapping.strips.items():
        key = ("strips", name)
        if settings.supply and settings.supply not in mapping.supplies:
            problems.append(
                unknown_name("supplies", settings.supply, mapping.supplies, (*key, "supply"))
            )
        part = find_part(settings.part, own)
        if part is None:
            cause = f'strip "{name}" is of an unknown part, "{settings.part}"'
            cure = suggest(settings.part, [*own, *built_in_parts()])
            problems.append(Problem(cause, cure, (*key, "part"), missing=("parts", settings.part)))
            continue
        strips[name] = strip = Strip(
            name=name,
            part=part,
            pixels=settings.pixels,
            output=settings.output,
            order=settings.order or part.order,
            end_frame=settings.end_frame,
            sleep_after_s=settings.sleep_after,
            max_fps=settings.max_fps or settings.output.usual_max_fps,
            max_current_ma=settings.max_current,
            white_balance=settings.white_balance,
            hd=settings.hd,
            dither=settings.dither,
            supply_name=settings.supply,
            supply=mapping.supplies.get(settings.supply or ""),
        )
        if settings.extract_white and strip.channels < 4:
            cause = f'strip "{name}" has no white LEDs to extract white for'
            cure = "Remove extract_white, or name an RGBW part."
            problems.append(Problem(cause, cure, (*key, "extract_white")))
    return strips


def _hardware_problems(mapping: Mapping, strips: dict[str, Strip]) -> Iterator[Problem]:
    by_node: dict[str | None, list[Strip]] = {}
    for name, strip in strips.items():
        by_node.setdefault(mapping.strips[name].node, []).append(strip)
    for on_one_machine in by_node.values():
        for each in objections(on_one_machine):
            key = ("strips", each.strip, *each.key)
            yield Problem(
                each.cause.rstrip("."), each.cure, key, fatal=each.fatal, only_if=each.only_if
            )


def _compile_segments(mapping: Mapping, problems: list[Problem]) -> dict[str, Segment]:
    runs: dict[str, list[Run]] = {}
    for name in mapping.segments:
        try:
            runs[name] = runs_of(name, mapping)
        except Unusable as error:
            problems.append(error.problem)
    for run, problem in overlaps([run for each in runs.values() for run in each]):
        problems.append(problem)
        runs.pop(run.segment, None)  # overlapping segments could add up to any size
    segments = {}
    for name, each in runs.items():
        try:
            segments[name] = _compile_segment(name, each, mapping, problems)
        except Unusable as error:
            problems.append(error.problem)
    return segments


def _compile_segment(
    name: str, runs: list[Run], mapping: Mapping, problems: list[Problem]
) -> Segment:
    settings = mapping.segments[name]
    width, height, placements = lay_out(name, settings, runs)
    patches = []
    for protocol in PROTOCOLS:
        if (patch := getattr(settings, protocol)) is None:
            continue
        priority = getattr(patch, "priority", None)
        if priority is None:
            priority = getattr(getattr(mapping.inputs, protocol), "priority", None)
        key = ("segments", name, protocol)
        try:
            patches.append(compile_patch(key, protocol, patch, width * height, priority))
        except Unusable as error:
            problems.append(error.problem)
    return Segment(name, settings, width, height, placements, tuple(patches))
