"""Decides when each strip is rendered: at a whole frame, a new owner, a command or a tick.

Packets are only noted as they arrive. Once the listener has caught up with them, `present` renders
the newest whole frames, once. So too much load costs frames, and never time.
"""

import asyncio
import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from gateway.output.crew import give_way
from gateway.output.writer import Writer
from gateway.render.bank import Bank
from gateway.render.handovers import Handovers
from gateway.render.lane import Lane
from gateway.render.layout import Layout, lay_out
from gateway.render.projector import Projector
from gateway.render.ticker import Ticker
from gateway.show.controls.channels import ControlChannels
from gateway.show.desk import Change, Desk
from gateway.show.live.receivers import Receivers
from gateway.show.live.store import Store
from gateway.show.stage import Stage
from mappings.addresses import PROTOCOLS, feed_at
from mappings.plan import Plan

_FLOODED_S = 0.05
"""How often a frame is shown under a flood that the listener never catches up with."""
_ADOPTING_S = 0.008
"""New owners for a whole large rig are taken up in slices of this length."""


class Scheduler:
    """It runs on the event loop, apart from `prepare`, and never waits for a bus."""

    __slots__ = (
        "_desk", "_handovers", "_is_behind", "_is_started", "_loop", "_presented_at",
        "_settle", "_store", "_ticker", "_timer", "_with_fixtures", "controls", "layout", "levels",
        "projector", "receivers", "stage", "stirred", "writers",
    )  # fmt: skip

    def __init__(self, desk: Desk, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._desk = desk
        self._store = Store(self.present)
        self.levels = self._store.levels
        self.receivers = Receivers(self._store)
        self.stage = Stage(desk, self.receivers)
        self.projector = Projector(desk, self.stage, self._store, self, loop)
        self.controls = ControlChannels(desk, self.receivers, self._store, loop)
        self._settle: Callable[[float], None] = self.receivers.settle
        """Exchanged while there are control channels, so that they cost other shows nothing."""
        self.stirred = asyncio.Event()
        """Set at whatever may have ended `is_calm`."""
        self._ticker = Ticker(loop, self._tick_bank)
        self.layout = Layout()
        self._with_fixtures: list[Bank] = []
        self.writers: Mapping[str, Writer] = {}
        self._handovers = Handovers(self.stage, self.levels, self._is_alive)
        self._timer: asyncio.TimerHandle | None = None
        self._is_behind = self._is_started = False
        self._presented_at = 0.0
        desk.changed.connect(self._on_change)

    def prepare(self, plan: Plan) -> Layout:
        """For a worker thread. It changes nothing."""
        for patch in (each for protocol in PROTOCOLS for each in plan.patches(protocol)):
            _ = patch.windows  # worked out now, since the stage needs them at the commit
        self.projector.library.prepare(plan)
        new_bank = partial(Bank, desk=self._desk, levels=self.levels)
        return lay_out(plan, self.layout, new_bank)

    def commit(self, plan: Plan, layout: Layout, writers: Mapping[str, Writer], now: float) -> None:
        """Follows the desk's own `configure`."""
        earlier, self.layout, self.writers = self.layout, layout, writers
        self.receivers.configure(plan, layout.clusters, now)
        self.stage.configure(plan, now)
        for name in earlier.banks_of.keys() - plan.segments.keys():
            self._desk.fixtures.forget(name)
        self._handovers.configure(layout)
        self._with_fixtures = [bank for bank in layout.banks if bank.has_fixtures]
        self._ticker.keep_only(layout.banks)
        self.projector.commit(plan, now)
        self.controls.configure(plan)
        if self.controls.is_needed:
            self._settle = self._settle_with_controls
        self._call_back_by(now)

    def start(self, now: float) -> None:
        """Nothing is lit before this, so that a start that fails does not flash the looks."""
        self.projector.start(now)
        self._is_started = True
        self.present(now)
        while self._handovers.due:
            self.present(now)

    def stop(self) -> None:
        self._is_started = False
        self.projector.stop()
        self.controls.stop()
        self._ticker.keep_only([])
        if self._timer:
            self._timer.cancel()
        self._timer = None

    @property
    def is_calm(self) -> bool:
        """Whether no time-out can fall due within a second."""
        return self.receivers.is_calm and not (self.stage.is_waiting or self._desk.patterns)

    def tick(self, now: float) -> None:
        """Applies the time-outs."""
        self.receivers.tick(now)
        self._handovers.add(self.stage.tick(now))
        self._desk.tick(now)
        self.projector.library.tick(now)
        self._is_behind = False
        self.present(now)

    def after_batch(self, caught_up: bool, now: float) -> None:
        """A listener calls this when it has handled some packets."""
        self._is_behind = not caught_up
        if caught_up or now - self._presented_at >= _FLOODED_S:
            self.present(now)
        if not caught_up:
            give_way()

    def present(self, now: float) -> None:
        """Renders what has become whole, or has a new owner."""
        store, readers, self._presented_at = self._store, self.layout.readers, now
        self._settle(now)
        if store.reclaimed:
            self._review_claims(now)
        if not self._is_started:
            return
        lanes, handed = set(), self._handovers.due
        while store.fresh:
            for lane in readers[store.fresh.pop()]:
                if lane.is_live and lane not in lanes:
                    lanes.add(lane)
                    lane.capture()
        for bank in self._with_fixtures:
            if bank not in handed and not lanes.isdisjoint(bank.lanes):
                lanes |= bank.read_fixtures(now)
                self._ticker.keep_moving(bank, now)
        if handed:
            lanes = self._adopt(lanes, now)
        if lanes:
            self._render(lanes, now)
        if handed:
            self._call_back_by(now)
        elif (due_at := self._next_deadline()) < math.inf:
            self._call_back_by(due_at)

    def _next_deadline(self) -> float:
        due_at = min(self.stage.beginning.values()) if self.stage.beginning else math.inf
        for frame in self.receivers.filling:
            if (deadline := frame.deadline) < due_at:
                due_at = deadline
        return due_at

    def _settle_with_controls(self, now: float) -> None:
        self.receivers.settle(now)
        if self._is_started:
            self.controls.read(now)
        if not self.controls.is_needed:
            self._settle = self.receivers.settle

    def _render(self, lanes: Iterable[Lane], now: float) -> None:
        level, patterns = self._desk.grand_level(now), self._desk.patterns
        # All are rendered before any is posted, so that the buses start as close as can be.
        frames = {}
        for lane in lanes:
            frames[lane.name] = lane.render(level, patterns, now)
        for name in frames:
            self.writers[name].post(frames[name])

    def _call_back_by(self, when: float) -> None:
        """Every packet puts a deadline off, so an earlier timer stays, and is set anew when due."""
        if self._timer:
            if self._timer.when() <= when:
                return
            self._timer.cancel()
        self._timer = self._loop.call_at(when, self._on_timer, when)

    def _on_timer(self, due: float) -> None:
        """A deadline after `due` gets a timer of its own, even if it has passed.

        The sockets then have a turn first: the loop may have been busy, and not the sender silent.
        """
        self._timer = None
        if not self._is_behind:
            self.receivers.finish_overdue(due)
            self._handovers.add(self.stage.finish_overdue(self._loop.time()))
            self.present(self._loop.time())

    # Owners

    def _is_alive(self, feed: int) -> bool:
        return self.receivers.is_alive(*feed_at(feed))

    def _review_claims(self, now: float) -> None:
        feeds, self._store.reclaimed = self._store.reclaimed, set()
        self._handovers.add(self.stage.claims_changed(feeds, now))
        self._handovers.review(feeds)
        self.stirred.set()

    def _adopt(self, lanes: set[Lane], now: float) -> set[Lane]:
        """Takes the lanes with fresh frames, and gives those that are to be rendered now."""
        began_at = self._loop.time()
        for bank, adopting in self._handovers.adopt(now):
            lanes |= adopting
            self._ticker.keep_moving(bank, now)
            if self._loop.time() - began_at >= _ADOPTING_S:
                break
        for bank in self._handovers.due:
            if not lanes.isdisjoint(bank.lanes):  # their frames show once it has adopted
                lanes.difference_update(bank.lanes)
                bank.disturb()
        return lanes

    # Clips

    def show_clip(self, handed_over: list[str], now: float) -> None:
        self._handovers.add(handed_over)
        if not self._is_started:
            return
        due = self._handovers.due
        banks = (bank for bank in self.layout.banks if bank not in due)
        lanes = [lane for bank in banks for lane in bank.lanes if lane.clip.excerpts]
        for lane in lanes:
            lane.capture()
        self._render(lanes, now)
        if due:
            self._call_back_by(now)

    def trail_clip(self, run: int, frame: bytes) -> None:
        for lane in (lane for bank in self.layout.banks for lane in bank.lanes):
            lane.clip.trail(run, np.frombuffer(frame, np.uint8))

    # Looks, fades and effects

    def _on_change(self, change: Change) -> None:
        now, layout = self._loop.time(), self.layout
        self.stirred.set()
        if change.playing:
            self.projector.follow(now)
        self._handovers.add(self.stage.looks_changed(change, now))
        if not self._is_started:
            return
        seen = (name for name in change.segments if self.stage.owner(name).kind == "look")
        banks = {bank for name in seen for bank in layout.banks_of.get(name, ())}
        if change.grand or change.patterns:
            banks.update(layout.banks)
            for bank in banks:
                bank.disturb()
        if change.went_dark:
            # A blackout waits for no tick, however busy the effects keep us.
            self._render((e for bank in layout.banks for e in bank.lanes if not e.is_new), now)
        for bank in banks:
            self._ticker.soon(bank, now)
        if self._handovers.due:
            self._call_back_by(now)

    def _tick_bank(self, bank: Bank, now: float) -> None:
        if bank in self._handovers.due:  # it may have more to show once it has adopted
            self._ticker.soon(bank, now + bank.manner.interval_s)
        else:
            self._render(bank.tick(now), now)
