"""`pixelgate import`: writes a mapping from another program's files."""

import shlex
import tempfile
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail, warn
from hardware.problems import Problem, printable
from mappings.convert.wled import import_wled
from mappings.convert.wled.builder import MappingBuilder
from mappings.convert.wled.files import File
from mappings.errors import MappingError
from mappings.loader import load

_IMPORTERS = {"wled": import_wled}
_Origin = StrEnum("_Origin", list(_IMPORTERS))  # type: ignore[misc]


def importing(
    origin: Annotated[
        _Origin,
        typer.Argument(case_sensitive=False, help="The program that wrote the files: wled."),
    ],
    files: Annotated[
        list[Path],
        typer.Argument(
            help="The files to import: cfg.json, presets.json, maps and palettes, or a ZIP."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the mapping.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a mapping from WLED's backup files."""
    with exit_on_bad_mapping():
        builder = _IMPORTERS[origin](map(File.read, files))
    warnings = _make_valid(builder)
    try:
        if output.is_dir():
            fail(f"{output} is a folder. Name a file, such as {output / 'pixelgate.yaml'}.")
        if output.exists() and any(map(output.samefile, files)):
            fail(f"{output} is one of the files to import. Name another --output.")
        with output.open("w" if force else "x", encoding="utf-8") as target:
            target.write(builder.text())
    except FileExistsError:
        fail(f"{output} exists. Name another file, or replace it with --force.")
    except OSError as error:
        fail(f"Cannot write {output}: {error.strerror}. Name another --output.")
    path = printable(shlex.quote(str(output)))
    print(f"Wrote {path}.", *builder.report(), "", sep="\n")
    print(f"Next: correct the guesses, and run `pixelgate check {path}`.", flush=True)
    for warning in warnings:
        warn(warning.describe(str(output)))


def _make_valid(builder: MappingBuilder) -> tuple[Problem, ...]:
    """Amends the mapping until the loader accepts it, and returns the loader's warnings."""
    while True:
        with tempfile.NamedTemporaryFile() as file:
            Path(file.name).write_text(builder.text(), "utf-8")
            try:
                return load(Path(file.name)).warnings
            except MappingError as error:
                faults = [each for each in error.problems if each.fatal]
        if not sum(map(builder.drop_cause_of, faults)):
            cure = "Import cfg.json alone, or correct it in WLED."
            fail(f"These files give no valid mapping: {faults[0].cause}. {cure}", EXIT_BAD_INPUT)
