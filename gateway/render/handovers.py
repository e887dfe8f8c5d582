"""Handovers: changes of a segment's owner, on their way to the render groups."""

from collections.abc import Callable, Iterable, Iterator

from gateway.render.group import RenderGroup
from gateway.render.strip import StripRenderer
from gateway.render.tables import RenderTables
from gateway.show.looks.console_modes import Slots
from gateway.show.ownership import Ownership
from mappings.addresses import SLOTS


class Handovers:
    """Queues new owners for the groups, and clears the levels that nobody shows any more."""

    def __init__(
        self, ownership: Ownership, levels: Slots, is_alive: Callable[[int], bool]
    ) -> None:
        self.due: dict[RenderGroup, set[str]] = {}
        """The segments with new owners. A group is not rendered until it has adopted them."""
        self._ownership = ownership
        self._levels = levels
        self._is_alive = is_alive
        self._tables = RenderTables()
        self._earlier: RenderTables | None = None
        """The tables from before a reload, until all new groups have taken over from them."""
        self._lost: set[int] = set()
        """Feeds that have no source, but may still have levels."""

    def configure(self, tables: RenderTables) -> None:
        earlier, self._tables = self._tables, tables
        settled, self.due = set(earlier.groups).difference(self.due), {}
        for group in reversed(tables.groups):  # the last is the first to be adopted
            if group not in settled:
                self.due[group] = set(group.segments)
        self._earlier = (self._earlier or earlier) if self.due else None
        self.review(earlier.readers.by_feed.keys() - tables.readers.by_feed.keys())

    def add(self, segments: list[str]) -> None:
        for name in segments:
            for group in self._tables.groups_of.get(name, ()):
                self.due[group] = self.due.pop(group, set())
                self.due[group].add(name)
        if segments:
            self.review(())

    def review(self, feeds: Iterable[int]) -> None:
        """Clears the levels of lost feeds, unless a live segment still shows them."""
        self._lost = {feed for feed in self._lost.union(feeds) if not self._is_alive(feed)}
        for feed in [feed for feed in self._lost if not self._ownership.shows(feed)]:
            self._lost.remove(feed)
            self._levels[feed : feed + SLOTS] = 0

    def adopt(self, now: float) -> Iterator[tuple[RenderGroup, set[StripRenderer]]]:
        """Gives each group its new owners, and yields it with the renderers that changed.

        The caller may stop early. The other groups then stay due.
        """
        while self.due:
            group, names = self.due.popitem()
            owners = {name: self._ownership.owner(name) for name in names}
            if self._earlier:
                lasting = (n for n, o in owners.items() if o.kind == "hold" or now < o.fade_ends_at)
                self._earlier.copy_pictures(lasting, group)
                self._earlier = self._earlier if self.due else None
            yield group, group.adopt(owners, now)
