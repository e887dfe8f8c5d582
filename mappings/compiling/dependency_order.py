"""Sorts names so that each comes after those that it needs."""

from collections.abc import Iterable, Mapping

_NAMED_IN_A_CIRCLE = 6


def in_order(needs: Mapping[str, Iterable[str]]) -> tuple[list[str], list[list[str]]]:
    """Every key of `needs`, and the circles among them. `graphlib` would find only one."""
    done: dict[str, None] = {}
    circles: list[list[str]] = []
    circling: set[str] = set()
    for first in needs:
        path = {} if first in done else {first: iter(needs[first])}
        while path:
            name = next(reversed(path))
            needed = next(path[name], None)
            if needed is None:
                done[path.popitem()[0]] = None
            elif needed in path:
                if circling.isdisjoint((name, needed)):
                    names = list(path)
                    circles.append(names[names.index(needed) :])
                    circling.update(circles[-1])
            elif needed in needs and needed not in done:
                path[needed] = iter(needs[needed])
    return list(done), circles


def round_trip(circle: list[str]) -> str:
    """Like `a → b → a`."""
    names = circle if len(circle) <= _NAMED_IN_A_CIRCLE else [*circle[:_NAMED_IN_A_CIRCLE], "…"]
    return " → ".join([*names, circle[0]])
