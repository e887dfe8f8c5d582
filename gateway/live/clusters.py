"""Groups the universes that make one frame.

A cluster is the universes of a strip, and of the strips that it shares one with.
"""

from collections.abc import Iterable
from operator import itemgetter

Clusters = dict[int, frozenset[int]]
"""Each universe's cluster, in ascending order."""


def clusters_of(strips: Iterable[Iterable[int]], earlier: Clusters) -> Clusters:
    """Clusters the universes of each strip. Unchanged clusters are reused from `earlier`."""
    growing: dict[int, list[int]] = {}
    for universes in strips:
        touched = _each_once(growing.setdefault(each, [each]) for each in universes)
        touched.sort(key=len)
        for smaller in touched[:-1]:
            touched[-1] += smaller
            growing.update(dict.fromkeys(smaller, touched[-1]))
    known = {cluster: cluster for cluster in earlier.values()}
    found = (frozenset(each) for each in _each_once(growing.values()))
    kept = [known.get(each, each) for each in found]
    clusters = dict(sorted(((u, each) for each in kept for u in each), key=itemgetter(0)))
    return earlier if clusters == earlier else clusters


def _each_once(lists: Iterable[list[int]]) -> list[list[int]]:
    return list({id(each): each for each in lists}.values())
