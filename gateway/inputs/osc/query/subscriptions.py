"""What one client has asked to hear with LISTEN, and what it has yet to be told."""

from collections.abc import Iterable, Iterator

from gateway.inputs.osc.query.tree import Tree
from gateway.inputs.osc.readings import Reading
from gateway.protocols import oscquery


class Subscriptions:
    """Its generators do a moment's work for each item, so that the caller can rest between."""

    def __init__(self) -> None:
        self._known: dict[str, Reading] = {}
        """The addresses that the client listens to, each with the value that it last had."""
        self._changed: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._known)

    def subscribe(self, tree: Tree, subscription: oscquery.Subscription) -> Iterator[None]:
        for address in tree.addresses(subscription.path):
            if subscription.is_wanted:
                self._known.setdefault(address, tree.method(address).values)
            else:
                self._known.pop(address, None)
            yield

    def keep_only(self, tree: Tree) -> Iterator[None]:
        for address in tuple(self._known):
            if address not in tree.controls:
                self._known.pop(address, None)
            yield

    def note(self, targets: Iterable[str]) -> None:
        self._changed |= dict.fromkeys(targets)

    def news(self, tree: Tree) -> Iterator[bytes | None]:
        """An OSC message for each value that has changed. Only the latest of each is told."""
        changed, self._changed = self._changed, {}
        for target in changed:
            for address in tree.by_target.get(target, ()):
                if address in self._known:
                    yield self._news_of(tree, address)
            yield None

    def _news_of(self, tree: Tree, address: str) -> bytes | None:
        tags, values, _ = tree.method(address)
        known, self._known[address] = self._known[address], values
        return oscquery.build(address, tags, values) if values and values != known else None
