"""Keeps every segment's owner up to date, as streams and commands come and go."""

import math
from collections.abc import Callable, Iterable, Mapping

from gateway.live.feeds import Claim
from gateway.live.receivers import Receivers
from gateway.live.sacn.universe import SacnSource
from gateway.live.universe_order import LONGEST_WAIT_S
from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.owner import Arbiter, ClipSlice, Owner
from mappings.addresses import feed_address, feed_at
from mappings.plan import Patch, Plan, Segment

GRACE_S = 1.0
"""A console with nothing to change repeats its levels about this often."""


class Ownership:
    """The owner of every segment.

    The methods that take news return the segments whose kind of owner has changed.
    """

    def __init__(self, desk: Desk, receivers: Receivers) -> None:
        self.owner_changed: Signal[str] = Signal()
        self._desk = desk
        self._receivers = receivers
        self._segments: dict[str, Segment] = {}
        self._arbiters: dict[str, Arbiter] = {}
        self._readers: dict[int, dict[Patch, str]] = {}
        """The patches on each feed, with their segments."""
        self._claims: dict[Patch, dict[int, Claim]] = {}
        """By universe, as last asked for: a patch may have hundreds, which change one by one."""
        self._waiting: set[str] = set()
        self.beginning: dict[str, float] = {}
        """The segments that a stream has reached in part, and until when the rest may follow."""
        self._expecting: set[str] = set()
        self._grace_ends_at = math.inf
        self._last_command_at = desk.last_command_at
        self._clip_slices: dict[str, ClipSlice] = {}

    def expect_consoles(self, plan: Plan) -> None:
        """Has patched segments that resume wait for a console. Call it before `configure`."""
        for name in self._lit_and_patched(plan.segments):
            self._arbiters[name] = Arbiter(plan.segments[name].settings)
            self._expect(name)

    def begin_grace(self, now: float) -> None:
        """Starts the wait for consoles, once the ports are open and before anything is lit.

        What the schedule has caught up on in the meantime waits too.
        """
        self._grace_ends_at = now + GRACE_S
        for name in self._lit_and_patched(self._segments) - self._expecting:
            self._expect(name)
            self._decide(name, now)

    def configure(self, plan: Plan, now: float) -> None:
        """Takes up a new plan. A segment that it shares with the old one costs nothing."""
        earlier, self._segments = self._segments, plan.segments
        for name, segment in earlier.items():
            if plan.segments.get(name) is not segment:
                self._remove(segment)
        for name, segment in plan.segments.items():
            if earlier.get(name) is not segment:
                self._add(segment, now)

    def owner(self, segment: str) -> Owner:
        return self._arbiters[segment].owner

    @property
    def is_waiting(self) -> bool:
        return bool(self._waiting)

    def shows(self, feed: int) -> bool:
        """Whether a live segment shows any of this feed."""
        readers = self._readers.get(feed, {}).items()
        return any(patch.stream in self.owner(name).streams for patch, name in readers)

    def claims_changed(self, feeds: Iterable[int], now: float) -> list[str]:
        names: dict[str, None] = {}
        for feed in feeds:
            readers, (_, universe) = self._readers.get(feed, {}), feed_at(feed)
            for patch in readers:
                self._ask(patch, [universe])
            names |= dict.fromkeys(readers.values())
        for name in names:
            self.beginning[name] = self._whole_by(name)
        return self.finish_overdue(now)

    def finish_overdue(self, now: float) -> list[str]:
        due = [name for name, deadline in self.beginning.items() if deadline <= now]
        for name in due:
            del self.beginning[name]
        return self._review(due, now)

    def looks_changed(self, change: Change, now: float) -> list[str]:
        if self._desk.last_command_at != self._last_command_at:  # not for a playlist's own scene
            self._last_command_at = self._desk.last_command_at
            for name in self._expecting.intersection(change.segments):
                self._stop_expecting(name)
        for name in change.relit:
            self._arbiters[name].release(now)
        looks, arbiters = self._desk.looks, self._arbiters
        unsettled = [n for n in change.segments if not arbiters[n].is_settled(looks[n].source)]
        return self._review(unsettled, now, lambda name: (change.segments[name], 0))

    def clip_changed(
        self,
        clip_slices: dict[str, ClipSlice],
        fade: Callable[[str], tuple[float, float]],
        now: float,
    ) -> list[str]:
        """Takes all the segments that clips now cover.

        For each that changes, `fade` gives how many seconds of its fade are left, and are over.
        """
        earlier, self._clip_slices = self._clip_slices, clip_slices
        changed = [n for n in earlier | clip_slices if clip_slices.get(n) != earlier.get(n)]
        fades = {name: fade(name) for name in changed if name in self._segments}
        for name in fades.keys() & clip_slices.keys():
            self._arbiters[name].release(now)
        return self._review(fades, now, fades.__getitem__)

    def tick(self, now: float) -> list[str]:
        if self._expecting and now >= self._grace_ends_at:
            self._end_grace()
        for name in self._waiting:  # it may wait for a stream to be heard again
            for patch in self._segments[name].all_patches:
                self._ask(patch, list(self._claims[patch]))
        return self._review(self._waiting - self.beginning.keys(), now)

    def _end_grace(self) -> None:
        withheld = {
            name
            for universe, source in self._receivers.sacn.sources()
            if isinstance(source, SacnSource) and source.withheld_until is not None
            for name in self._readers.get(feed_address("sacn", universe), {}).values()
        }
        for name in self._expecting - withheld:
            self._stop_expecting(name)

    def _lit_and_patched(self, segments: Mapping[str, Segment]) -> set[str]:
        looks, playing = self._desk.looks, self._desk.transport.segments
        patched = (name for name, segment in segments.items() if segment.all_patches)
        return {name for name in patched if looks[name].on or name in playing}

    def _expect(self, name: str) -> None:
        self._expecting.add(name)
        self._arbiters[name].expects_console = True

    def _stop_expecting(self, name: str) -> None:
        self._expecting.remove(name)
        self._arbiters[name].expects_console = False
        for patch in self._segments[name].all_patches:  # a source may have been admitted just now
            self._ask(patch, patch.universes)

    def _add(self, segment: Segment, now: float) -> None:
        name = segment.name
        arbiter = self._arbiters[name] = self._arbiters.get(name) or Arbiter(segment.settings)
        arbiter.settings = segment.settings
        for patch in segment.all_patches:
            self._claims[patch] = {}
            for universe in patch.universes:
                self._readers.setdefault(feed_address(patch.protocol, universe), {})[patch] = name
            self._ask(patch, patch.universes)
        self._decide(name, now)

    def _remove(self, segment: Segment) -> None:
        for patch in segment.all_patches:
            del self._claims[patch]
            for universe in patch.universes:
                readers = self._readers[feed := feed_address(patch.protocol, universe)]
                del readers[patch]
                if not readers:
                    del self._readers[feed]
        self._waiting.discard(segment.name)
        self.beginning.pop(segment.name, None)
        if segment.name not in self._segments:
            del self._arbiters[segment.name]
            self._expecting.discard(segment.name)

    def _ask(self, patch: Patch, universes: Iterable[int]) -> None:
        claims = self._claims[patch]
        for universe in universes:
            if claim := self._receivers.claim(patch, universe):
                claims[universe] = claim
            else:
                claims.pop(universe, None)

    def _whole_by(self, name: str) -> float:
        """Until when to wait for a stream's other universes, so that no strip blinks."""
        patches, kind = self._segments[name].all_patches, self.owner(name).kind
        partial = {
            patch.protocol
            for patch in patches
            if patch.protocol != kind and len(self._claims[patch]) < len(patch.universes)
        }
        claims = (self._claims[patch].values() for patch in patches if patch.protocol in partial)
        heard_at = max((claim.heard_at for each in claims for claim in each), default=-math.inf)
        return heard_at + LONGEST_WAIT_S

    def _review(
        self,
        names: Iterable[str],
        now: float,
        fade: Callable[[str], tuple[float, float]] = lambda _: (0, 0),
    ) -> list[str]:
        handed_over = []
        for name in names:
            before = self.owner(name)
            after = self._decide(name, now, *fade(name))
            if _drawn(after) != _drawn(before):
                handed_over.append(name)
            if after != before:
                self.owner_changed.emit(name)
        return handed_over

    def _decide(self, name: str, now: float, fade_s: float = 0, faded_s: float = 0) -> Owner:
        claims = {
            patch.stream: max(self._claims[patch].values())
            for patch in self._segments[name].all_patches
            if self._claims[patch]
        }
        arbiter = self._arbiters[name]
        owner = arbiter.decide(
            claims, self._desk.looks[name].source, now, fade_s, self._clip_slices.get(name), faded_s
        )
        (self._waiting.add if arbiter.is_waiting else self._waiting.discard)(name)
        return owner


def _drawn(owner: Owner) -> tuple[object, ...]:
    """All of an owner that makes a difference to rendering."""
    return owner.kind, owner.clip_slice, owner.mix
