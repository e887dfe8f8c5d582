"""The scenes, the clips, the master and the blackout, as the nodes of one mapping agree on them.

The latest writer wins. Each node retains on its `ledger` topic the latest command of each kind that
it has carried out, with a timestamp. It carries out the other nodes' later entries, and copies them
with their timestamps. A copy is never later than its original, so nothing goes round in a loop.
"""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gateway.handles import Plans
from gateway.inputs.mqtt.nodes.entries import SCHEDULE, Entry, read_entries, write_entries
from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from mappings.model.commands import Play, RecallScene, ShowWide, Stop

log = logging.getLogger(__name__)


class SharedCommands:
    """This node's latest command of each kind, kept in step with the other nodes'.

    It outlasts connections, so what is shared while the broker is away goes out later.
    """

    def __init__(self, desk: Desk, plans: Plans, saved_at: float, *, share: bool) -> None:
        """`saved_at` is when the state that the desk began with was written."""
        self.changed: Signal[None] = Signal()
        self._desk = desk
        self._plans = plans
        self._saved_at = saved_at
        self._share = share
        self._entries: dict[str, Entry] = {}
        self._heard: set[str] = set()
        """The entries whose command came from the broker, over the present connection."""
        self._repeated: set[str] = set()
        """The entries that were last carried out in the order of their stamps."""
        self._is_restored = False
        """Whether the broker still had our own ledger."""
        self._followed: set[str] = set()
        """The topics of the ledgers that we have read."""
        self._is_hearing = self._is_copying = False

    @property
    def text(self) -> str:
        return write_entries(self._entries.values())

    def reconnected(self) -> None:
        self._heard.clear()

    @contextmanager
    def hearing(self) -> Iterator[None]:
        """What the desk does in this block is the broker's command."""
        self._is_hearing = True
        try:
            yield
        finally:
            self._is_hearing = False

    def note(self, change: Change) -> None:
        node = self._plans.current.node
        if node is None or self._is_copying:
            return
        for command in change.show_wide:
            if change.scheduled_at is not None:
                # Every node gives it the same stamp, also one that only now makes up for it.
                self._enter(command, max(round(change.scheduled_at * 1000), 0), SCHEDULE)
            elif self._is_hearing or self._share:
                latest_ms = max((each.at_ms for each in self._entries.values()), default=0)
                self._enter(command, max(latest_ms + 1, round(time.time() * 1000)), node)

    def restore(self, payload: bytes) -> None:
        """From our own ledger. What the saved looks hold is not repeated over what came after."""
        later = self._later(payload)
        self._entries |= later
        self._is_restored = True
        if unsaved := [each for each in later.values() if each.done_at > self._saved_at]:
            self._carry_out(unsaved, is_old=True)

    def follow(self, topic: str, payload: bytes, *, is_old: bool) -> None:
        """Another node's ledger, which `is_old` if it was retained. Raises `MalformedError`."""
        later, missed, restamped = self._later(payload), [], []
        # If the broker has lost our ledger, only their age tells which entries the looks hold.
        goes_by_age = not self._is_restored and topic not in self._followed
        self._followed.add(topic)
        for key, entry in later.items():
            if entry.node == SCHEDULE and not is_old:
                continue  # we keep the schedule ourselves, by our own clock
            entry.done_at = time.time()
            if entry.from_broker and key in self._heard:
                entry.merge(self._entries[key])
                restamped.append((self._entries[key], entry))
            elif goes_by_age and entry.at_ms / 1000 <= self._saved_at:
                entry.done_at = self._saved_at
            else:
                self._heard.discard(key)
                missed.append(entry)
            self._entries[key] = entry
            self.changed.emit(None)
        missed += (new for old, new in restamped if self._has_overtaken(old, new))
        if missed:
            self._carry_out(missed, is_old=is_old)

    def _has_overtaken(self, old: Entry, new: Entry) -> bool:
        """Whether its new stamp puts a command after one that followed it here.

        One that followed it from the broker does not count: the other node's stamp is on its way.
        """
        return new.overlaps and any(
            each.overlaps and old.stamp < each.stamp < new.stamp
            for key, each in self._entries.items()
            if key not in self._heard or key in self._repeated
        )

    def _enter(self, command: ShowWide, at_ms: int, node: str) -> None:
        is_heard = self._is_hearing
        entry = Entry.model_construct(
            command=command, at_ms=at_ms, node=node, from_broker=is_heard, done_at=time.time()
        )
        if (key := entry.key) not in self._entries or entry.stamp > self._entries[key].stamp:
            self._entries[key] = entry
            (self._heard.add if is_heard else self._heard.discard)(key)
            self._repeated.discard(key)
            self.changed.emit(None)

    def _later(self, payload: bytes) -> dict[str, Entry]:
        own = self._entries
        return {
            each.key: each
            for each in filter(self._is_known, read_entries(payload))
            if each.key not in own or each.stamp > own[each.key].stamp
        }

    def _is_known(self, entry: Entry) -> bool:
        command, scenes = entry.command, self._plans.current.mapping.scenes
        return not isinstance(command, RecallScene) or command.scene in scenes

    def _carry_out(self, missed: list[Entry], *, is_old: bool) -> None:
        # Scenes and clips overlap, so those that followed a missed one must follow it here too.
        due = {each.key: each for each in missed}
        if stamps := [each.stamp for each in missed if each.overlaps]:
            due |= {
                key: each
                for key, each in self._entries.items()
                if each.overlaps and each.stamp > min(stamps)
            }
        self._repeated.update(due)
        entries = sorted(filter(self._is_known, due.values()), key=lambda each: each.stamp)
        commands = [self._rest_of(each) if is_old else each.command for each in entries]
        from_clients = (each.at_ms / 1000 for each in entries if each.node != SCHEDULE)
        given_at = max(from_clients, default=-math.inf) if is_old else None
        self._is_copying = True
        try:
            possible = list(map(self._as_possible, commands))
            self._desk.apply(possible, time.monotonic(), given_at=given_at)
        finally:
            self._is_copying = False

    def _as_possible(self, command: ShowWide) -> ShowWide:
        """A node that lacks a clip ends the one before it, as the others have."""
        try:
            if isinstance(command, Play):
                self._desk.transport.checked(command, time.monotonic())
        except CommandError as error:
            log.warning("MQTT: cannot play along with the other nodes: %s", error)
            return Stop()
        return command

    def _rest_of(self, entry: Entry) -> ShowWide:
        """The command, with what is left of its fade."""
        command, fade_s = entry.command, entry.command.fade
        if isinstance(command, Play | Stop) and fade_s is None:
            return command
        if isinstance(command, RecallScene) and fade_s is None:
            fade_s = self._plans.current.mapping.scenes[command.scene].fade
        age_s = max(time.time() - entry.at_ms / 1000, 0)
        return command.model_copy(update={"fade": max((fade_s or 0) - age_s, 0)})
