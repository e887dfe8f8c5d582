"""The scenes, the clips, the master and the blackout, as the nodes of one mapping agree on them.

The latest writer wins. Each node retains on its `ledger` topic the latest command of each kind that
it has carried out, with a timestamp. It carries out the other nodes' later entries, and copies them
with their timestamps. A copy is never later than its original, so nothing goes round in a loop.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gateway.handles import Plans
from gateway.inputs.mqtt.nodes.entries import SCHEDULE, Entry, read_entries, write_entries
from gateway.inputs.mqtt.nodes.player_entries import (
    by_player,
    for_this_node,
    is_superseded,
    would_look_alike,
)
from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.clips.commands import SetClock
from gateway.show.desk import Desk
from mappings.model.commands import Play, RecallScene, SetMaster, SetsClock, ShowWide, Stop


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
        self._disputed: set[str] = set()
        """The entries whose stamp has come back on another command."""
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
        plan = self._plans.current
        for command, player in (each for c in change.show_wide for each in by_player(c, plan)):
            if change.scheduled_at is not None:
                # Every node gives it the same stamp, also one that only now makes up for it.
                self._enter(command, player, max(round(change.scheduled_at * 1000), 0), SCHEDULE)
            elif self._is_hearing or self._share:
                latest_ms = max((each.at_ms for each in self._entries.values()), default=0)
                self._enter(command, player, max(latest_ms + 1, round(time.time() * 1000)), node)

    def restore(self, payload: bytes) -> None:
        """From our own ledger. What the saved looks hold is not repeated over what came after."""
        later = self._later(payload)
        self._entries |= later
        self._is_restored = True
        # A clock is saved with its player, and comes with its start if that has to be repeated.
        starts = (each for each in later.values() if not isinstance(each.command, SetClock))
        if unsaved := [each for each in starts if each.done_at > self._saved_at]:
            self._carry_out(unsaved, is_old=True, is_own=True)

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
            if self._have_both_heard(entry):
                self._merge(entry)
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

    def _have_both_heard(self, theirs: Entry) -> bool:
        """Whether our own hearing of a broker's command can stand in for theirs."""
        if not (theirs.from_broker and theirs.key in self._heard):
            return False
        ours = self._entries[theirs.key]
        return would_look_alike(theirs.command, ours.command, self._plans.current)

    def _merge(self, theirs: Entry) -> None:
        """Keeps our command under their stamp.

        If our stamp keeps coming back on another command, they could not take ours from the broker.
        It then goes out as our own, for them to carry out.
        """
        key, ours = theirs.key, self._entries[theirs.key]
        if theirs.merge(ours) and theirs.node == self._plans.current.node:
            if key in self._disputed:
                theirs.from_broker = False
                self._heard.discard(key)
            self._disputed.add(key)

    def _has_overtaken(self, old: Entry, new: Entry) -> bool:
        """Whether its new stamp puts a command after one that followed it here.

        One that followed it from the broker does not count: the other node's stamp is on its way.
        """
        return new.overlaps and any(
            each.overlaps and old.stamp < each.stamp < new.stamp
            for key, each in self._entries.items()
            if key not in self._heard or key in self._repeated
        )

    def _enter(self, command: ShowWide, player: str, at_ms: int, node: str) -> None:
        is_heard = self._is_hearing
        entry = Entry.model_construct(
            command=command,
            at_ms=at_ms,
            node=node,
            from_broker=is_heard,
            done_at=time.time(),
            player=player,
        )
        if (key := entry.key) not in self._entries or entry.stamp > self._entries[key].stamp:
            self._entries[key] = entry
            (self._heard.add if is_heard else self._heard.discard)(key)
            self._repeated.discard(key)
            self._disputed.discard(key)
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

    def _carry_out(self, missed: list[Entry], *, is_old: bool, is_own: bool = False) -> None:
        # Scenes and clips overlap, so those that followed a missed one must follow it here too.
        due = {each.key: each for each in missed}
        if stamps := [each.stamp for each in missed if each.overlaps]:
            due |= {
                key: each
                for key, each in self._entries.items()
                if each.overlaps and each.stamp > min(stamps)
            }
        due |= self._latest_master(due)
        self._repeated.update(due)
        entries = sorted(filter(self._is_known, due.values()), key=lambda each: each.stamp)
        entries = [each for each in entries if not is_superseded(each, self._entries)]
        commands = [self._rest_of(each) if is_old else each.command for each in entries]
        from_clients = (each.at_ms / 1000 for each in entries if each.node != SCHEDULE)
        given_at = max(from_clients, default=-math.inf) if is_old else None
        self._is_copying = True
        try:
            possible = [
                own
                for command, entry in zip(commands, entries, strict=True)
                if (own := for_this_node(command, entry, self._entries, self._desk, is_own=is_own))
            ]
            self._desk.apply(possible, time.monotonic(), given_at=given_at)
        finally:
            self._is_copying = False

    def _latest_master(self, due: dict[str, Entry]) -> dict[str, Entry]:
        """If any of these sets the master, the latest entry that does. It may be a scene."""
        scenes = self._plans.current.mapping.scenes

        def sets_master(entry: Entry) -> bool:
            scene = isinstance(entry.command, RecallScene) and scenes.get(entry.command.scene)
            return scene.master is not None if scene else isinstance(entry.command, SetMaster)

        if not any(map(sets_master, due.values())):
            return {}
        latest = max(filter(sets_master, self._entries.values()), key=lambda each: each.stamp)
        return {latest.key: latest}

    def _rest_of(self, entry: Entry) -> ShowWide:
        """The command, with what is left of its fade."""
        if isinstance(command := entry.command, SetsClock):
            return command
        fade_s = command.fade
        if isinstance(command, Play | Stop) and fade_s is None:
            return command
        if isinstance(command, RecallScene) and fade_s is None:
            fade_s = self._plans.current.mapping.scenes[command.scene].fade
        age_s = max(time.time() - entry.at_ms / 1000, 0)
        return command.model_copy(update={"fade": max((fade_s or 0) - age_s, 0)})
