"""Decides when each strip is rendered: at a whole frame, a new owner, a command or a tick.

Packets are only noted as they arrive. Once the listener has caught up with them, `present` renders
the newest whole frames, once. So too much load costs frames, and never time.
"""

import asyncio
import math
from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from gateway.live.receivers import Receivers
from gateway.live.store import LevelStore
from gateway.output.pool import wait_for_writers
from gateway.output.writer import Writer
from gateway.render.clip_player import ClipPlayer
from gateway.render.group import RenderGroup
from gateway.render.handovers import Handovers
from gateway.render.overlays import OverlayPainter
from gateway.render.strip import StripRenderer
from gateway.render.tables import RenderTables, build_tables
from gateway.render.ticker import Ticker
from gateway.show.change import Change
from gateway.show.controls.channels import ControlChannels
from gateway.show.desk import Desk
from gateway.show.looks.effect_fixtures import EffectFixtures
from gateway.show.ownership import Ownership
from mappings.addresses import PROTOCOLS, feed_at
from mappings.plan import Plan

_FLOODED_S = 0.05
"""How often a frame is shown under a flood that the listener never catches up with."""
_ADOPTING_S = 0.008
"""New owners for a whole large rig are taken up in slices of this length."""


class Scheduler:
    """Renders strips when their input changes, and posts the frames to their writers.

    It runs on the event loop, apart from `prepare`, and never waits for a bus.
    """

    def __init__(self, desk: Desk, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._desk = desk
        self._store = LevelStore(self.present)
        self.levels = self._store.levels
        self.receivers = Receivers(self._store)
        self.ownership = Ownership(desk, self.receivers)
        self.clip_player = ClipPlayer(desk, self.ownership, self._store, self, loop)
        self.controls = ControlChannels(desk, self.receivers, self._store, loop)
        self.wakeup = asyncio.Event()
        """Set at whatever may have ended `is_idle`."""
        self._ticker = Ticker(loop, self._tick_group)
        self.tables = RenderTables()
        self._with_fixtures: list[RenderGroup] = []
        self.effect_fixtures = EffectFixtures()
        self._with_effects: list[RenderGroup] = []
        self.writers: Mapping[str, Writer] = {}
        self._handovers = Handovers(self.ownership, self.levels, self._is_alive)
        self._timer: asyncio.TimerHandle | None = None
        self._desk_timer: asyncio.TimerHandle | None = None
        self._overlays = OverlayPainter(desk.overlays, self.ownership)
        self._is_behind = self._is_started = False
        self._presented_at = 0.0
        desk.changed.connect(self._on_change)

    def prepare(self, plan: Plan) -> RenderTables:
        """Builds a plan's tables. It changes nothing, so it can run in a thread."""
        for patch in (each for protocol in PROTOCOLS for each in plan.patches(protocol)):
            _ = patch.windows  # worked out now, since `Ownership` needs them at the commit
        self.clip_player.open_clips.prepare(plan)
        new_group = partial(
            RenderGroup, desk=self._desk, levels=self.levels, effect_fixtures=self.effect_fixtures
        )
        return build_tables(plan, self.tables, new_group)

    def commit(
        self, plan: Plan, tables: RenderTables, writers: Mapping[str, Writer], now: float
    ) -> None:
        """Switches to a new plan. Call it after the desk's `configure`."""
        earlier, self.tables, self.writers = self.tables, tables, writers
        self.receivers.configure(plan, tables.clusters, now)
        self.ownership.configure(plan, now)
        for name in earlier.groups_of.keys() - plan.segments.keys():
            self._desk.fixtures.forget(name)
        self._handovers.configure(tables)
        self._with_fixtures = [group for group in tables.groups if group.has_fixtures]
        self.effect_fixtures.configure(plan, self._desk.targets, self._desk.looks)
        self._with_effects = [group for group in tables.groups if group.has_effects]
        self._ticker.keep_only(tables.groups)
        for group in set(tables.groups).intersection(earlier.groups):
            self._ticker.soon(group, now)  # the plan may have changed a still look's effect
        self.clip_player.commit(plan, now)
        self.controls.configure(plan)
        self._call_back_by(now)

    def start(self, now: float) -> None:
        """Starts rendering. Nothing is lit before, so a failed start does not flash the looks."""
        self.clip_player.start(now)
        self._is_started = True
        self.present(now)
        while self._handovers.due:
            self.present(now)

    def stop(self) -> None:
        self._is_started = False
        self.clip_player.stop()
        self.controls.stop()
        self._ticker.keep_only([])
        for timer in filter(None, (self._timer, self._desk_timer)):
            timer.cancel()
        self._timer = self._desk_timer = None

    @property
    def is_idle(self) -> bool:
        """Whether no time-out can fall due within a second."""
        is_waiting = self.ownership.is_waiting or self._desk.patterns
        return not is_waiting and self.receivers.is_idle(self._loop.time())

    def tick(self, now: float) -> None:
        """Applies the time-outs."""
        self.receivers.tick(now)
        self._handovers.add(self.ownership.tick(now))
        self._tick_desk(now)
        self.clip_player.open_clips.tick(now)
        self._is_behind = False
        self.present(now)

    def after_batch(self, caught_up: bool, now: float) -> None:
        """A listener calls this when it has handled some packets."""
        self._is_behind = not caught_up
        if caught_up or now - self._presented_at >= _FLOODED_S:
            self.present(now)
        wait_for_writers()

    def present(self, now: float) -> None:
        """Renders what has become whole, or has a new owner."""
        self._presented_at = now
        self.receivers.settle(now)
        if self._is_started and self.controls.is_needed:
            self.controls.read(now)
        if self._store.changed_claims:
            self._review_claims(now)
        if not self._is_started:
            return
        renderers, handed = self._capture_fresh(), self._handovers.due
        for group in self._with_fixtures:
            if group not in handed and not renderers.isdisjoint(group.renderers):
                renderers |= group.read_fixtures(now)
                self._ticker.keep_moving(group, now)
        if self._with_effects and self.effect_fixtures.read(self.levels, now):
            for group in (each for each in self._with_effects if each not in handed):
                renderers |= group.paint_effects(now)
                self._ticker.keep_moving(group, now)
        if handed:
            renderers = self._adopt(renderers, now)
        if renderers:
            self._render(renderers, now)
        self._call_back_by(now if handed else self._next_deadline())

    def _capture_fresh(self) -> set[StripRenderer]:
        """Captures the levels of each strip that has a new whole frame, and returns those."""
        changed_feeds, readers = self._store.changed_feeds, self.tables.readers
        renderers = {each for feeds in changed_feeds for each in readers[feeds] if each.is_live}
        changed_feeds.clear()
        for renderer in renderers:
            renderer.capture()
        return renderers

    def _next_deadline(self) -> float:
        frames = [frame.deadline for frame in self.receivers.filling]
        return min([*frames, *self.ownership.beginning.values()], default=math.inf)

    def _render(self, renderers: Iterable[StripRenderer], now: float) -> None:
        level, patterns = self._desk.grand_master.at(now), self._desk.patterns
        # All are rendered before any is posted, so that the buses start as close as can be.
        frames = {each.name: each.render(level, patterns, now) for each in renderers}
        for name, frame in frames.items():
            self.writers[name].post(frame)

    def _call_back_by(self, when: float) -> None:
        """Sets the timer, unless an earlier one is set. That one sets the next when it is due.

        Infinity cancels it, so that a frame which has become whole does not wake the loop again.
        """
        if self._timer:
            if self._timer.when() <= when < math.inf:
                return
            self._timer.cancel()
        self._timer = self._loop.call_at(when, self._on_timer, when) if when < math.inf else None

    def _on_timer(self, due: float) -> None:
        """Ends what was overdue at `due`.

        A later deadline gets a timer of its own, even if it has passed. The sockets then have a
        turn first: the loop may have been busy, and not the sender silent.
        """
        self._timer = None
        if not self._is_behind:
            self.receivers.finish_overdue(due)
            self._handovers.add(self.ownership.finish_overdue(self._loop.time()))
            self.present(self._loop.time())

    # Owners

    def _is_alive(self, feed: int) -> bool:
        return self.receivers.is_alive(*feed_at(feed))

    def _review_claims(self, now: float) -> None:
        feeds, self._store.changed_claims = self._store.changed_claims, set()
        self._handovers.add(self.ownership.claims_changed(feeds, now))
        self._handovers.review(feeds)
        self.wakeup.set()

    def _adopt(self, renderers: set[StripRenderer], now: float) -> set[StripRenderer]:
        """Takes the renderers with fresh frames, and gives those that are to be rendered now."""
        began_at = self._loop.time()
        for group, adopting in self._handovers.adopt(now):
            self._overlays.arrange(group)
            renderers |= adopting
            self._ticker.keep_moving(group, now)
            if self._loop.time() - began_at >= _ADOPTING_S:
                break
        for group in self._handovers.due:
            if not renderers.isdisjoint(group.renderers):  # their frames show once it has adopted
                renderers.difference_update(group.renderers)
                group.invalidate()
        return renderers

    # Clips

    def show_clip(self, runs: set[int], handed_over: list[str], now: float) -> None:
        self._handovers.add(handed_over)
        if not self._is_started:
            return
        due = self._handovers.due
        groups = (group for group in self.tables.groups if group not in due)
        renderers = [each for group in groups for each in group.renderers if each.clip.runs & runs]
        for renderer in renderers:
            renderer.capture()
        self._render(renderers, now)
        if due:
            self._call_back_by(now)

    def show_fading_clip(self, run: int, frame: bytes) -> None:
        for renderer in self.tables.renderers:
            renderer.clip.update_fading(run, np.frombuffer(frame, np.uint8))

    # Looks, fades and effects

    def _on_change(self, change: Change) -> None:
        now, tables = self._loop.time(), self.tables
        self.wakeup.set()
        if change.playing:
            self.clip_player.follow(now)
        self._handovers.add(self.ownership.looks_changed(change, now))
        seen = self.effect_fixtures.take_texts(change.segments, self._desk.looks)
        if not self._is_started:
            return
        seen += (name for name in change.segments if self.ownership.owner(name).kind == "look")
        groups = {group for name in seen for group in tables.groups_of.get(name, ())}
        for group in {each for name in change.overlays for each in tables.groups_of.get(name, ())}:
            self._overlays.arrange(group)
            groups.add(group)
        self._wake_desk_in_time()
        if change.master_changed or change.patterns:
            groups.update(tables.groups)
            for group in groups:
                group.invalidate()
        if change.went_dark:
            # A blackout waits for no tick, however busy the effects keep us.
            self._render((each for each in tables.renderers if not each.is_new), now)
        for group in groups:
            self._ticker.soon(group, now)
        if self._handovers.due:
            self._call_back_by(now)

    def _tick_desk(self, now: float) -> None:
        self._desk.tick(now)
        self._wake_desk_in_time()

    def _wake_desk_in_time(self) -> None:
        """Lets a `for` run out at its time, and not at the next tick."""
        due_at, timer = self._desk.due_at, self._desk_timer
        if due_at != (timer.when() if timer else math.inf):
            if timer:
                timer.cancel()
            is_due = due_at < math.inf
            self._desk_timer = (
                self._loop.call_at(due_at, self._on_desk_due, due_at) if is_due else None
            )

    def _on_desk_due(self, due_at: float) -> None:
        self._desk_timer = None
        self._tick_desk(max(self._loop.time(), due_at))

    def _tick_group(self, group: RenderGroup, now: float) -> None:
        if group in self._handovers.due:  # it may have more to show once it has adopted
            self._ticker.soon(group, now + group.settings.interval_s)
        else:
            self._render(group.tick(now), now)
