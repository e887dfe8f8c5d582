"""What an output type is built from: its base class, and a check for a place that is used twice."""

from collections.abc import Callable, Hashable, Iterator
from typing import TypeVar

from hardware.strip import Output, Strip, StripsOnOutput

__all__ = ["Output", "StripsOnOutput", "taken_twice"]

_Kind = TypeVar("_Kind", bound=Output)


def taken_twice(
    plugged: StripsOnOutput[_Kind], place: Callable[[_Kind], Hashable]
) -> Iterator[tuple[Strip, _Kind, str]]:
    """Each strip whose `place` an earlier one has, with the words that name them both."""
    owners: dict[Hashable, Strip] = {}
    for strip, output in plugged:
        if (owner := owners.setdefault(place(output), strip)) is not strip:
            yield strip, output, f'strips "{owner.name}" and "{strip.name}"'
