"""Sorts names so that each comes after those that it needs."""

from collections.abc import Iterable, Mapping

_NAMED_IN_A_CYCLE = 6


def in_order(needs: Mapping[str, Iterable[str]]) -> tuple[list[str], list[list[str]]]:
    """Sorts the keys of `needs`, and lists the cycles among them. `graphlib` finds only one."""
    done: dict[str, None] = {}
    cycles: list[list[str]] = []
    in_a_cycle: set[str] = set()
    for first in needs:
        path = {} if first in done else {first: iter(needs[first])}
        while path:
            name = next(reversed(path))
            needed = next(path[name], None)
            if needed is None:
                done[path.popitem()[0]] = None
            elif needed in path:
                if in_a_cycle.isdisjoint((name, needed)):
                    names = list(path)
                    cycles.append(names[names.index(needed) :])
                    in_a_cycle.update(cycles[-1])
            elif needed in needs and needed not in done:
                path[needed] = iter(needs[needed])
    return list(done), cycles


def round_trip(cycle: list[str]) -> str:
    """Writes a cycle for a message, like `a → b → a`."""
    names = cycle if len(cycle) <= _NAMED_IN_A_CYCLE else [*cycle[:_NAMED_IN_A_CYCLE], "…"]
    return " → ".join([*names, cycle[0]])
