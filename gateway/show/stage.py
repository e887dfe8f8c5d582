"""Keeps every segment's owner up to date, as streams and commands come and go."""

from collections.abc import Iterable

from gateway.runtime.events import Signal
from gateway.show.desk import Change, Desk
from gateway.show.live.feeds import Claim
from gateway.show.live.receivers import Receivers
from gateway.show.owner import Arbiter, Owner
from mappings.addresses import feed_address, feed_at
from mappings.plan import Patch, Plan, Segment


class Stage:
    def __init__(self, desk: Desk, receivers: Receivers) -> None:
        self.owner_changed: Signal[str] = Signal()
        self._desk = desk
        self._receivers = receivers
        self._segments: dict[str, Segment] = {}
        self._arbiters: dict[str, Arbiter] = {}
        self._readers: dict[int, dict[str, Patch]] = {}
        self._claims: dict[Patch, dict[int, Claim]] = {}
        """By universe, as last asked for: a patch may have hundreds, which change one by one."""
        self._waiting: set[str] = set()

    def configure(self, plan: Plan, now: float) -> None:
        self._segments, self._readers, self._waiting = plan.segments, {}, set()
        self._claims = {}
        self._arbiters = {
            name: self._arbiters.get(name) or Arbiter(segment.settings)
            for name, segment in plan.segments.items()
        }
        for name, segment in plan.segments.items():
            self._arbiters[name].settings = segment.settings
            for patch in segment.patches:
                for universe in patch.universes:
                    feed = feed_address(patch.protocol, universe)
                    self._readers.setdefault(feed, {})[name] = patch
                self._ask(patch, patch.universes)
            self._decide(name, now)

    def owner(self, segment: str) -> Owner:
        return self._arbiters[segment].owner

    @property
    def is_waiting(self) -> bool:
        return bool(self._waiting)

    def claims_changed(self, feed: int, now: float) -> list[str]:
        """This and the next two return the segments whose kind has changed."""
        readers, (_, universe) = self._readers.get(feed, {}), feed_at(feed)
        for patch in readers.values():
            self._ask(patch, [universe])
        return self._review(readers, now)

    def looks_changed(self, change: Change, now: float) -> list[str]:
        for name in change.relit:
            self._arbiters[name].release(now)
        return self._review(change.segments, now, change.segments)

    def tick(self, now: float) -> list[str]:
        for name in self._waiting:  # it may wait for a stream to be heard again
            for patch in self._segments[name].patches:
                self._ask(patch, list(self._claims[patch]))
        return self._review(tuple(self._waiting), now)

    def _ask(self, patch: Patch, universes: Iterable[int]) -> None:
        claims = self._claims.setdefault(patch, {})
        for universe in universes:
            if claim := self._receivers.claim(patch, universe):
                claims[universe] = claim
            else:
                claims.pop(universe, None)

    def _review(
        self, names: Iterable[str], now: float, fades: dict[str, float] | None = None
    ) -> list[str]:
        handed_over = []
        for name in names:
            before = self.owner(name)
            after = self._decide(name, now, fades[name] if fades else 0)
            if after.kind != before.kind:
                handed_over.append(name)
            if after != before:
                self.owner_changed.emit(name)
        return handed_over

    def _decide(self, name: str, now: float, fade_s: float = 0) -> Owner:
        claims = {
            patch.protocol: max(self._claims[patch].values())
            for patch in self._segments[name].patches
            if self._claims[patch]
        }
        arbiter = self._arbiters[name]
        owner = arbiter.decide(claims, self._desk.players[name].look.source, now, fade_s)
        (self._waiting.add if arbiter.is_waiting else self._waiting.discard)(name)
        return owner
