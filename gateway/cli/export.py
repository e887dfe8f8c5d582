"""`pixelgate export`: writes fixtures and their patch for a console."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated, cast

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail, option_parser, warn
from gateway.cli.printing.state_folder import as_it_runs, with_state_folder
from hardware.problems import Key, Problem, printable
from mappings.convert.exports import FORMATS, Export, export_plan, parse_console, parse_pitch
from mappings.convert.exports.files import as_zip
from mappings.convert.exports.qlcplus import UNTOUCHED
from mappings.convert.exports.rig import DmxProtocol, Options
from mappings.errors import MappingError
from mappings.loader import load
from mappings.plan import Plan
from mappings.reading.lines import with_lines

_Format = StrEnum("_Format", list(FORMATS))  # type: ignore[misc]
_Protocol = StrEnum("_Protocol", ["sacn", "artnet"])


def export(
    file: Annotated[Path, typer.Argument(help="The mapping to export.")],
    to: Annotated[
        _Format,
        typer.Option(case_sensitive=False, help="The format to write: gdtf, mvr or qlcplus."),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            help="Where to write: a .mvr, .gdtf or .qxw file, or a .zip. "
            "Any other name is a folder.",
        ),
    ],
    node: Annotated[
        str | None,
        typer.Option(help="Export only the segments that touch this gateway, not the whole venue."),
    ] = None,
    protocol: Annotated[
        _Protocol | None,
        typer.Option(
            case_sensitive=False, help="Export only the sacn or only the artnet patches, not both."
        ),
    ] = None,
    pitch: Annotated[
        float | None,
        typer.Option(
            parser=option_parser(parse_pitch),
            metavar="MM",
            help="The distance from one pixel to the next, for drawing. "
            "The default is 16.7mm, or 60 pixels a metre.",
        ),
    ] = None,
    console: Annotated[
        IPv4Address | None,
        typer.Option(
            parser=option_parser(parse_console),
            metavar="ADDRESS",
            help="The IP address of the machine that runs QLC+.",
        ),
    ] = None,
) -> None:
    """Write GDTF, MVR or QLC+ files, from which a console patches itself."""
    only = cast(DmxProtocol, protocol.value) if protocol else None
    with exit_on_bad_mapping():
        written = load(file) if node is None else load(file).share_of(node)
        plan, changes = as_it_runs(with_state_folder(written))
        try:
            made = export_plan(plan, FORMATS[to], Options(only, pitch or Options.pitch_mm, console))
        except MappingError as error:
            raise MappingError(str(file), _with_lines(error.problems, plan)) from None
    try:
        _write(_destinations(made, output, FORMATS[to].suffix))
    except OSError as error:
        fail(f"Cannot write {error.filename or output}: {error.strerror}. Name another --output.")
    for warning in *plan.warnings, *_with_lines(made.warnings, plan):
        warn(warning.describe(str(file)))
    for _, change in changes:
        if change.kind == "patch" and not change.idle:
            warn(f'{file}: warning: a console has moved "{change.target}" to {change.now}.')


def _with_lines(problems: Sequence[Problem], plan: Plan) -> Sequence[Problem]:
    """The problems with their line numbers. A repeated segment's are those of its original."""
    originals = {("segments", name): s.copy.of for name, s in plan.segments.items() if s.copy}

    def as_written(key: Key) -> Key:
        if key[:2] in originals:
            return "segments", originals["segments", str(key[1])], *key[2:]
        return key

    return with_lines([replace(each, key=as_written(each.key)) for each in problems], plan.source)


def _destinations(made: Export, output: Path, suffix: str) -> dict[Path, bytes]:
    """Each file to write and its content, according to what `--output` names."""
    if output.is_dir() or output.suffix.lower() not in (suffix, ".zip"):
        return {output / name: content for name, content in made.files.items()}
    if output.suffix.lower() == ".zip":
        return {output: as_zip(made.files)}
    if (count := sum(name.endswith(suffix) for name in made.files)) > 1:
        cause = f"This mapping needs {count} {suffix} files, and {output} names one."
        fail(f"{cause} Name a folder or a .zip.", EXIT_BAD_INPUT)
    return {
        output if name.endswith(suffix) else output.with_name(name): content
        for name, content in made.files.items()
    }


def _write(files: dict[Path, bytes]) -> None:
    for path in files:
        is_workspace = path.suffix.lower() == FORMATS["qlcplus"].suffix and path.is_file()
        if is_workspace and (held := path.read_bytes()) and UNTOUCHED.encode() not in held:
            fail(f"{path} was saved by QLC+, and may hold a show. Move it, or name another.")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(printable(str(path)))
