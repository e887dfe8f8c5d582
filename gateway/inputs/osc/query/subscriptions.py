"""The subscriptions that an OSCQuery client makes with LISTEN."""

from collections.abc import Iterable, Iterator

from gateway.inputs.osc.query.tree import Tree
from gateway.inputs.osc.readings import Reading
from gateway.protocols import oscquery


class Subscriptions:
    """The addresses that one client listens to, and the changes that it has yet to be sent.

    The generators do a little work for each item, so that the caller can yield to the event loop.
    """

    def __init__(self) -> None:
        self._last_values: dict[str, Reading] = {}
        """The addresses that the client listens to, each with the value that it last had."""
        self._changed: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._last_values)

    def subscribe(self, tree: Tree, subscription: oscquery.Subscription) -> Iterator[None]:
        for address in tree.addresses(subscription.path):
            if subscription.is_wanted:
                self._last_values.setdefault(address, tree.method(address).values)
            else:
                self._last_values.pop(address, None)
            yield

    def keep_only(self, tree: Tree) -> Iterator[None]:
        for address in tuple(self._last_values):
            if tree.own_spelling(address) not in tree.controls:
                self._last_values.pop(address, None)
            yield

    def mark_changed(self, targets: Iterable[str]) -> None:
        self._changed |= dict.fromkeys(targets)

    def updates(self, tree: Tree) -> Iterator[bytes | None]:
        """An OSC message for each value that has changed. Only the latest of each is sent."""
        changed, self._changed = self._changed, {}
        for target in changed:
            for address in tree.by_target.get(target, ()):
                if address in self._last_values:
                    yield self._update_of(tree, address)
            yield None

    def _update_of(self, tree: Tree, address: str) -> bytes | None:
        tags, values, _ = tree.method(address)
        last, self._last_values[address] = self._last_values[address], values
        return oscquery.build(address, tags, values) if values and values != last else None
