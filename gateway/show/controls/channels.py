"""Reads the control channels from the merged levels, and gives the desk their commands."""

import math
from asyncio import AbstractEventLoop, TimerHandle
from collections.abc import Callable
from typing import NamedTuple

from gateway.live.receivers import Receivers
from gateway.live.store import LevelStore
from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.controls.choices import Choices, commands_for
from gateway.show.controls.master import MasterHold, Sender
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from mappings.addresses import feed_address
from mappings.model.commands import SetMaster
from mappings.model.control_channels import CHANNEL_NAMES, ControlPatch, DmxProtocol
from mappings.plan import Plan


class _Stream(NamedTuple):
    protocol: DmxProtocol
    patch: ControlPatch
    start: int
    """Where the first channel is in the store."""


class ControlChannels:
    """Turns the control channels' levels into the master and into commands.

    It outlives the plan, so a reload fires nothing and moves no master.
    """

    def __init__(
        self, desk: Desk, receivers: Receivers, store: LevelStore, loop: AbstractEventLoop
    ) -> None:
        self.choices = Choices()
        self.chose: Signal[None] = Signal()
        self._desk, self._receivers, self._store, self._loop = desk, receivers, store, loop
        self._plan: Plan | None = None
        self._feeds: set[int] = set()
        self._stream: _Stream | None = None
        self._levels = b""
        self._hold = MasterHold()
        self._master: float | None = None
        self._timer: TimerHandle | None = None
        self._is_stale = False
        desk.changed.connect(self._on_change)

    @property
    def is_needed(self) -> bool:
        """After a reload has taken the channels away, one more frame gives the master back."""
        return bool(self._feeds or self._stream)

    def configure(self, plan: Plan) -> None:
        patches = plan.mapping.controls.patches
        self._plan, self._is_stale = plan, True
        self._feeds = {feed_address(protocol, each.universe) for protocol, each in patches.items()}

    def stop(self) -> None:
        self.choices.forget()
        self._set_timer()

    def read(self, now: float) -> None:
        """Before a frame is rendered, so that a cue's master and pixels show together."""
        senders_changed = self._is_stale or not self._feeds.isdisjoint(self._store.changed_claims)
        if senders_changed:
            self._follow(self._strongest())
        stream = self._stream
        levels = self._store.read(stream.start, len(CHANNEL_NAMES)) if stream else b""
        if levels == self._levels and not senders_changed:
            return
        self._levels = levels
        if stream:
            self.choices.hear(levels[1:], now)
            master = self._hold.level(levels[0], stream.patch.window.start, self._senders(stream))
        else:
            self.choices.forget()
            master = None
        self._set_timer()
        if master != self._master:
            self._master = master
            self._desk.lend_master(master, now)

    def _follow(self, stream: _Stream | None) -> None:
        # A 0 in another slot is no fader that has been pulled down.
        if not (stream and self._stream and stream.start == self._stream.start):
            self._hold = MasterHold()
        self._stream, self._is_stale = stream, False

    def _strongest(self) -> _Stream | None:
        """As for a segment: the highest priority, and on a tie sACN."""
        assert self._plan
        controls, candidates = self._plan.mapping.controls, []
        for protocol, patch in controls.patches.items():
            if claim := self._receivers.by_protocol[protocol].claim(patch.universe, patch.window):
                own = getattr(patch, "priority", None)
                start = feed_address(protocol, patch.universe) + patch.window.start
                candidates.append(
                    (claim.priority if own is None else own, _Stream(protocol, patch, start))
                )
        return max(candidates, key=lambda each: each[0])[1] if candidates else None

    def _senders(self, stream: _Stream) -> list[Sender]:
        receiver = self._receivers.sacn if stream.protocol == "sacn" else self._receivers.artnet
        return list(receiver.senders_of(stream.patch.universe))

    def _set_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        due = self.choices.due_at
        self._timer = None if due == math.inf else self._loop.call_at(due, self._fire, due)

    def _fire(self, due: float) -> None:
        assert self._plan
        now = max(due, self._loop.time())
        for channel, level in self.choices.take_steady(now).items():
            try:
                self._desk.apply(list(commands_for(channel, level, self._plan)), now)
            except CommandError as error:
                self._notify(f"the {channel} channel is at {level}, but {error}", about=channel)
        self.chose.emit(None)
        self._set_timer()

    def _on_change(self, change: Change) -> None:
        if self._master is not None and any(isinstance(c, SetMaster) for c in change.show_wide):
            text = "a console has the master. Your level applies when its stream ends"
            self._notify(text, about="master", is_true=lambda: self._master is not None)

    def _notify(self, text: str, about: str, is_true: Callable[[], bool] | None = None) -> None:
        if self._stream:
            stats = self._receivers.by_protocol[self._stream.protocol].stats
            stats.notice(text, about=("controls", about), is_true=is_true)
