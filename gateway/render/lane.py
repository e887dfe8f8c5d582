"""One strip's way from the show to its writer."""

import math
from collections.abc import Callable

from gateway.output.writer import Writer
from gateway.render.assembly import Assembly
from gateway.render.compositor import Compositor
from gateway.show.stage import Stage
from hardware.capacity import highest_fps
from hardware.strip import Frame


class Lane:
    def __init__(
        self, compositor: Compositor, writer: Writer, stage: Stage, is_alive: Callable[[int], bool]
    ) -> None:
        self.compositor = compositor
        self.writer = writer
        self.assembly = Assembly()
        layers = compositor.layers.values()
        self.feeds = frozenset().union(*(f for layer in layers for f in layer.feeds.values()))
        self.live_feeds: frozenset[int] = frozenset()
        self.rendered_at = -math.inf
        self.interval_s = 1 / highest_fps(writer.strip)
        self.is_current = False
        """Whether the compositor has adopted every segment's present owner."""
        self._stage = stage
        self._is_alive = is_alive
        self._silent = {feed for feed in self.feeds if not is_alive(feed)}

    def note_liveness(self, feed: int) -> None:
        (self._silent.discard if self._is_alive(feed) else self._silent.add)(feed)

    def note_owners(self) -> None:
        """New owners wait for the next capture, so that they begin with a whole frame."""
        self.is_current = False
        self.live_feeds = frozenset().union(
            *(
                feeds
                for name, layer in self.compositor.layers.items()
                for protocol, feeds in layer.feeds.items()
                if protocol == self._stage.owner(name).kind
            )
        )

    def expect(self, now: float, *, newcomers: bool) -> None:
        """When one feed comes alive, those still silent may be just behind it in the same frame."""
        feeds = self.live_feeds | self._silent if newcomers else self.live_feeds - self._silent
        self.assembly.expect(feeds, now)

    def capture(self, now: float) -> Frame:
        """Ends the frame that is arriving, whole or not, and renders it."""
        assembly = self.assembly
        if len(assembly.arrived) < len(assembly.expected):
            assembly.expected -= self._silent
        assembly.arrived.clear()
        is_handed_over = not self.is_current
        if is_handed_over:
            self.compositor.adopt_owners(self._stage.owner, now)
            self.is_current = True
        self.compositor.capture(now)
        if is_handed_over:
            return self.render(now)
        return self.compositor.render(now, only_live=True)

    def render(self, now: float) -> Frame:
        self.rendered_at = now
        return self.compositor.render(now)
