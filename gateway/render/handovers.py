"""Brings new owners to the banks, and clears away the levels that nobody shows any more."""

from collections.abc import Callable, Iterable, Iterator

from gateway.render.bank import Bank
from gateway.render.lane import Lane
from gateway.render.layout import Layout
from gateway.show.modes import Slots
from gateway.show.stage import Stage
from mappings.addresses import SLOTS


class Handovers:
    def __init__(self, stage: Stage, levels: Slots, is_alive: Callable[[int], bool]) -> None:
        self.due: dict[Bank, set[str]] = {}
        """The segments with new owners. A bank is not rendered until it has adopted them."""
        self._stage = stage
        self._levels = levels
        self._is_alive = is_alive
        self._layout = Layout()
        self._earlier: Layout | None = None
        """The layout before a reload, until all new banks have taken over from it."""
        self._lost: set[int] = set()
        """Feeds that have no source, but may still have levels."""

    def configure(self, layout: Layout) -> None:
        earlier, self._layout = self._layout, layout
        settled, self.due = set(earlier.banks).difference(self.due), {}
        for bank in reversed(layout.banks):  # the last is the first to be adopted
            if bank not in settled:
                self.due[bank] = set(bank.segments)
        self._earlier = (self._earlier or earlier) if self.due else None
        self.review(earlier.readers.by_feed.keys() - layout.readers.by_feed.keys())

    def add(self, segments: list[str]) -> None:
        for name in segments:
            for bank in self._layout.banks_of.get(name, ()):
                self.due[bank] = self.due.pop(bank, set())
                self.due[bank].add(name)
        if segments:
            self.review(())

    def review(self, feeds: Iterable[int]) -> None:
        """A lost universe keeps its levels only while a live segment still shows them."""
        self._lost = {feed for feed in self._lost.union(feeds) if not self._is_alive(feed)}
        for feed in [feed for feed in self._lost if not self._stage.shows(feed)]:
            self._lost.remove(feed)
            self._levels[feed : feed + SLOTS] = 0

    def adopt(self, now: float) -> Iterator[tuple[Bank, set[Lane]]]:
        """One bank at a time, with its lanes that must be rendered. Stop whenever you like."""
        while self.due:
            bank, names = self.due.popitem()
            owners = {name: self._stage.owner(name) for name in names}
            if self._earlier:
                lasting = (n for n, o in owners.items() if o.kind == "hold" or now < o.fade_ends_at)
                self._earlier.pass_on(lasting, bank)
                self._earlier = self._earlier if self.due else None
            yield bank, bank.adopt(owners, now)
