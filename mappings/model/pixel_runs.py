"""Numbers of pixels, and a run of them as people write it: 7, or 7-12."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hardware.values.settings import NUMBER_OR_TEXT
from mappings.maxima import MAX_PIXELS

Count = Annotated[int, Field(ge=1, le=MAX_PIXELS)]
Offset = Annotated[int, Field(ge=0, le=MAX_PIXELS)]


def _pixel_run(value: Any) -> tuple[int, int]:
    if match := re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", str(value).replace(" ", "")):
        first, last = int(match[1]), int(match[2] or match[1])
        if 1 <= first <= last:
            return first, last
    raise ValueError(f'"{value}" names no pixels. Count from 1, and write it like 7 or 7-12.')


PixelRun = Annotated[tuple[int, int], BeforeValidator(_pixel_run), NUMBER_OR_TEXT]
"""The first and the last pixel, counted from 1."""
