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
        with suppress(OSError, UnusableError):
            document = read_document(decode(path.read_bytes())[0])
            return [replace(e, line=document.line_of(e.key)) if e.key else e for e in problems]
    return list(problems)
