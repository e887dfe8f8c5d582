"""Line numbers for problems that are found after a mapping has been loaded."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hardware.problems import Problem
from mappings.errors import UnusableError
from mappings.reading.document import read_document
from mappings.reading.encoding import decode


def with_lines(problems: Sequence[Problem], path: Path) -> list[Problem]:
    """Adds line numbers to problems. A plan keeps none, so this reads the file again."""
    if any(each.key for each in problems) and path.is_file():
        with suppress(OSError):
            return with_lines_in(problems, path.read_bytes())
    return list(problems)


def with_lines_in(problems: Sequence[Problem], raw: bytes) -> list[Problem]:
    """Adds the line numbers that problems have in a file of these bytes."""
    with suppress(UnusableError):
        document = read_document(decode(raw)[0])
        return [replace(e, line=document.line_of(e.key)) if e.key else e for e in problems]
    return list(problems)
