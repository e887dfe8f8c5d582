"""Line numbers for problems that are found after a mapping has been loaded."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hardware.problems import Problem
from mappings.errors import UnusableError
from mappings.reading.document import read_document
from mappings.reading.encoding import decode


def with_lines(problems: Sequence[Problem], raw: bytes) -> list[Problem]:
    """Adds the problems' line numbers in a file of these bytes. A plan keeps none."""
    if any(each.key for each in problems):  # parsing a large mapping takes seconds
        with suppress(UnusableError):
            document = read_document(decode(raw)[0])
            return [replace(e, line=document.line_of(e.key)) if e.key else e for e in problems]
    return list(problems)
