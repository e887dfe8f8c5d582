"""Checks that the pieces of a mapping fit together, and compiles them into a plan."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from hardware.checks import problems
from hardware.parts import find_part
from hardware.problems import Problem
from hardware.strip import Strip
from mappings.addresses import PROTOCOLS
from mappings.compiling.clip_checks import clip_problems
from mappings.compiling.control_channels import choice_problems, covered_channels, numbered
from mappings.compiling.expansion import Expansion, expand
from mappings.compiling.following import Patcher
from mappings.compiling.geometry import Run, lay_out, map_warnings, runs_of
from mappings.compiling.gpio_checks import gpio_problems
from mappings.compiling.grids import MapReader
from mappings.compiling.network import as_sent, loops
from mappings.compiling.overlaps import overlaps
from mappings.compiling.part_cures import cure_for_part
from mappings.compiling.positions import PositionReader, locations_of, zone_warnings
from mappings.compiling.references import reference_problems
from mappings.compiling.remote_checks import remote_warnings
from mappings.compiling.scenes import scene_problems, spelt_scenes
from mappings.compiling.schedule_checks import schedule_problems
from mappings.compiling.shared_slots import shared_slots
from mappings.compiling.timecode_checks import timecode_warnings
from mappings.compiling.trigger_checks import trigger_problems
from mappings.compiling.zones import as_fixtures, compile_zones, with_zone_patches
from mappings.errors import UnusableError, unknown_name
from mappings.maxima import MAX_PIXELS
from mappings.model.mapping import Mapping
from mappings.plan import Plan, Segment, Zones


def _no_files(*_: object) -> NoReturn:
    raise ValueError("is a file, and this mapping comes from none. List the rows instead.")


def compile_mapping(
    written: Mapping,
    path: Path,
    read_map: MapReader = _no_files,
    read_positions: PositionReader = _no_files,
) -> tuple[Plan, list[Problem]]:
    """Compiles a mapping, and lists its problems. The plan is whole only if none is fatal."""
    empty = Plan(path, written, {}, {})
    problems: list[Problem] = []
    try:
        _check_pixels(written)
        expansion = expand(
            written, lambda file, matrix: read_map(empty.resolve(file), matrix), problems
        )
        zones = compile_zones(written, expansion, problems)
    except UnusableError as error:
        return empty, [*problems, error.problem]
    mapping = written.model_copy(
        update={"segments": expansion.segments, "controls": numbered(written)}
    )
    found = [*reference_problems(mapping, zones), *clip_problems(mapping, zones)]
    found += schedule_problems(mapping, zones)
    strips = _compile_strips(mapping, found)
    laid_out = _laid_out(mapping, expansion, found)
    patched = _patched(laid_out | as_fixtures(mapping, zones, laid_out), mapping, zones, found)
    fixtures = {name: each for name, each in patched.items() if each.is_zone}
    segments = with_zone_patches({name: patched[name] for name in laid_out}, fixtures, zones)
    locations = locations_of(
        written, mapping, segments, lambda file: read_positions(empty.resolve(file)), found
    )
    found += [*zone_warnings(mapping, zones), *timecode_warnings(mapping)]
    found += _hardware_problems(mapping, strips)
    found += shared_slots(patched)
    found += [*choice_problems(written), *covered_channels(mapping.controls, patched)]
    plan = as_sent(
        Plan(path, mapping, strips, segments, zones, zone_fixtures=fixtures, locations=locations)
    )
    found += [*loops(plan), *scene_problems(plan), *trigger_problems(plan), *remote_warnings(plan)]
    found += gpio_problems(plan)
    plan = replace(plan, mapping=plan.mapping.model_copy(update={"scenes": spelt_scenes(plan)}))
    return plan, [*problems, *expansion.as_written(found)]


def _check_pixels(mapping: Mapping) -> None:
    if (pixels := sum(strip.pixels for strip in mapping.strips.values())) > MAX_PIXELS:
        cause = f"the strips have {pixels} pixels, and the limit is {MAX_PIXELS}"
        raise UnusableError(Problem(cause, "Split the mapping.", ("strips",)))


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
            cure = cure_for_part(settings.part, own)
            problems.append(Problem(cause, cure, (*key, "part"), missing=("parts", settings.part)))
            continue
        strips[name] = strip = Strip(
            name=name,
            part=part,
            pixels=settings.pixels,
            output=settings.output,
            order=settings.output.order_for(part, settings.order),
            end_frame=settings.end_frame,
            sleep_after_s=settings.sleep_after,
            max_fps=settings.max_fps or settings.output.usual_max_fps,
            max_current_ma=settings.max_current,
            white_balance=settings.white_balance,
            white_kelvin=settings.white_kelvin,
            hd=settings.hd,
            dither=settings.dither,
            supply_name=settings.supply,
            supply=mapping.supplies.get(settings.supply or ""),
        )
        if settings.extract_white and not strip.emitters.whites:
            cause = f'strip "{name}" has no white LEDs to extract white for'
            cure = "Remove extract_white, or name an RGBW part."
            problems.append(Problem(cause, cure, (*key, "extract_white")))
    return strips


def _hardware_problems(mapping: Mapping, strips: dict[str, Strip]) -> Iterator[Problem]:
    by_node: dict[str | None, list[Strip]] = {}
    for name, strip in strips.items():
        by_node.setdefault(mapping.strips[name].node, []).append(strip)
    for on_one_machine in by_node.values():
        yield from problems(on_one_machine)


def _laid_out(
    mapping: Mapping, expansion: Expansion, problems: list[Problem]
) -> dict[str, Segment]:
    """The segments, with no patches yet."""
    runs: dict[str, list[Run]] = {}
    for name in mapping.segments:
        try:
            if name not in expansion.broken:
                runs[name] = runs_of(name, mapping)
        except UnusableError as error:
            problems.append(error.problem)
    every_run = [run for each in runs.values() for run in each]
    for run, problem in overlaps(every_run, mapping, expansion.copies):
        problems.append(problem)
        runs.pop(run.segment, None)  # overlapping segments could add up to any size
    segments = {}
    for name, each in runs.items():
        settings, copy = mapping.segments[name], expansion.copies.get(name)
        try:
            segments[name] = Segment(name, settings, *lay_out(name, settings, each), (), copy)
            problems += map_warnings(name, settings, each)
        except UnusableError as error:
            problems.append(error.problem)
    return segments


def _patched(
    segments: dict[str, Segment], mapping: Mapping, zones: Zones, problems: list[Problem]
) -> dict[str, Segment]:
    tables = [Patcher(each, mapping, segments, zones).patches(problems) for each in PROTOCOLS]
    return {
        name: replace(segment, patches=tuple(table[name] for table in tables if name in table))
        for name, segment in segments.items()
    }
