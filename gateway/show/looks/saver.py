"""Saves the looks, the master and the blackout."""

import time
from collections.abc import Callable

from gateway.runtime.events import Signal
from gateway.show.desk import Change, Desk
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from gateway.state.saver import Saver
from gateway.state.unread import UnreadReport
from mappings.model.commands import SetBlackout, SetMaster
from mappings.plan import Plan


def remember_looks(saver: Saver[SavedState], desk: Desk) -> None:
    """Has the desk's state saved whenever a client changes it."""
    tracker = _LookTracker(saver, desk)
    saver.track(tracker.state, tracker.with_found)
    if not saver.file.state.fades:
        saver.mark_saved()  # the desk has added a plain look for each segment that had none
    # A fade that stayed in the file would run again after a start with the clock behind.
    desk.long_fades.outdated.connect(lambda _: saver.mark())
    desk.changed.connect(tracker.on_change)


def report_unknown_names(desk: Desk, plan_changed: Signal[Plan]) -> Callable[[], str]:
    """Logs the looks whose effect or palette the mapping lacks. Returns what asks for the fault."""
    report = UnreadReport()

    def fault() -> str:
        report.update(desk.unknown_names())
        return report.fault()

    plan_changed.connect(lambda _: report.update(desk.unknown_names()))
    return fault


class _LookTracker:
    """Notes what clients have set in this run. Only that replaces what a file already holds."""

    def __init__(self, saver: Saver[SavedState], desk: Desk) -> None:
        self._saver, self._desk = saver, desk
        self._touched: set[str] = set()
        self._is_master_touched = False

    def state(self) -> SavedState:
        fades = self._desk.long_fades.saved(time.monotonic())
        return self._desk.saved().model_copy(update={"fades": fades})

    def on_change(self, change: Change) -> None:
        self._touched.update(change.segments)
        # A console's master comes without a command, and is not saved.
        is_master = change.master_changed and bool(change.show_wide)
        self._is_master_touched |= is_master
        if change.segments or is_master:
            self._saver.mark()
            if self._saver.file.unread:
                self._discard_replaced(change)

    def with_found(self, state: SavedState, found: SavedState) -> SavedState:
        plain, looks = Look(), dict(state.looks)
        for name, look in found.looks.items():
            if name not in self._touched and looks.get(name, plain) == plain:
                looks[name] = look
        is_ours = self._is_master_touched or state.master != 1 or state.blackout
        update = {"looks": looks, "fades": state.fades}
        return (state if is_ours else found).model_copy(update=update)

    def _discard_replaced(self, change: Change) -> None:
        """Drops the unread values that a client has set, even if only to their defaults."""
        file = self._saver.file
        file.discard("fades")
        for command in change.show_wide:
            if isinstance(command, SetMaster | SetBlackout):
                file.discard("master" if isinstance(command, SetMaster) else "blackout")
        replaced: set[tuple[str, ...]] = {("looks", name) for name in change.segments}
        for name in change.segments:
            # A property that was not read is unset, until a command gives it a value.
            replaced.update(("looks", name, key) for key in self._desk.looks[name].model_fields_set)
        for entry in file.unread:
            if entry.key in replaced:
                file.discard(*entry.key)
