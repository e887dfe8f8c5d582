"""Exports the files from which a console patches itself. A format is a module in `FORMATS`."""

from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address

from hardware.problems import Problem
from mappings.convert.exports import gdtf, mvr, qlcplus
from mappings.convert.exports.files import Files
from mappings.convert.exports.rig import Options, Rig, rig_of
from mappings.errors import MappingError
from mappings.plan import Plan

MIN_PITCH_MM, MAX_PITCH_MM = 0.1, 10_000


@dataclass(frozen=True)
class Format:
    """An export format: the function that writes it, and its suffix."""

    write: Callable[[Rig], Files]
    suffix: str
    """The suffix of the files that a user opens."""


FORMATS = {
    "gdtf": Format(gdtf.write, ".gdtf"),
    "mvr": Format(mvr.write, ".mvr"),
    "qlcplus": Format(qlcplus.write, ".qxw"),
}


@dataclass(frozen=True)
class Export:
    """The files of one export, and its warnings."""

    stem: str
    """A safe name for all the files together."""
    files: Files
    warnings: list[Problem]


def export_plan(plan: Plan, to: Format, options: Options) -> Export:
    """Exports a plan. Raises `MappingError`, with everything that the format cannot express."""
    rig = rig_of(plan, options)
    files = to.write(rig)
    if errors := [problem for problem in rig.problems if problem.fatal]:
        raise MappingError(str(plan.path), errors)
    return Export(rig.stem, files, rig.problems)


def parse_pitch(text: str) -> float:
    """Reads a pixel pitch in millimetres, with or without the unit."""
    try:
        pitch_mm = float(text.lower().strip().removesuffix("mm").replace(",", "."))
    except ValueError:
        pitch_mm = 0
    if not MIN_PITCH_MM <= pitch_mm <= MAX_PITCH_MM:
        raise ValueError(
            f'"{text}" is no pitch. Give {MIN_PITCH_MM} to {MAX_PITCH_MM} mm, like 16.7mm.'
        )
    return pitch_mm


def parse_console(text: str) -> IPv4Address:
    try:
        return IPv4Address(text.strip())
    except ValueError:
        raise ValueError(
            f'"{text}" is no IPv4 address. Give that of the machine with QLC+, like 192.168.1.20.'
        ) from None
