"""Saves the looks, the master and the blackout."""

import time
from collections.abc import Callable

from gateway.runtime.events import Signal
from gateway.show.change import Change
from gateway.show.clips.playing import Playing
from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from gateway.state.saver import Saver
from gateway.state.unread import UnreadReport
from mappings.model.commands import SetBlackout, SetMaster
from mappings.plan import Plan


def remember_looks(saver: Saver[SavedState], desk: Desk) -> None:
    """Has the desk's state saved whenever a client changes it.

    A looping playlist's scenes are saved only once it ends, which spares an SD card. After a power
    cut the playlist resumes, and recalls those that have come since the last save.
    """
    tracker = _LookTracker(saver, desk)
    saver.track(tracker.state, tracker.with_found)
    found = saver.file.state
    if not (found.fades or found.returns or found.waiting):
        saver.mark_saved()  # the desk has added a plain look for each segment that had none
    # A fade that stayed in the file would run again after a start with the clock behind.
    desk.long_fades.outdated.connect(lambda _: tracker.on_fades_outdated())
    desk.returns.outdated.connect(lambda _: saver.mark())
    if (found.returns and not desk.returns.left_s(0)) or (found.waiting and not desk.waiting):
        saver.mark()  # their time came while the gateway was off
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
        self._master = desk.grand_master.own_level, desk.blackout
        self._last_command_at = desk.last_command_at
        self._one_offs = self._playlists_that_end()
        self._is_put_off = False
        """Whether a looping playlist has changed looks that are still to be saved."""
        self._has_other_fades = True
        """Whether the file may hold a fade that is not that playlist's."""

    def state(self) -> SavedState:
        desk, now = self._desk, time.monotonic()
        update = {
            "fades": desk.long_fades.saved(now),
            "returns": desk.returns.saved(now),
            "waiting": desk.waiting.saved(now),
        }
        return desk.saved().model_copy(update=update)

    def on_change(self, change: Change) -> None:
        self._touched.update(change.segments)
        # A console's master comes without a command, and is not saved.
        earlier, self._master = (
            self._master,
            (self._desk.grand_master.own_level, self._desk.blackout),
        )
        is_master = change.master_changed and bool(
            change.show_wide or change.playing or change.waiting or self._master != earlier
        )
        self._is_master_touched |= is_master
        has_news = bool(change.segments) or is_master or change.waiting
        if self._is_a_step_of_a_loop(change):
            self._is_put_off |= has_news
        elif has_news or (self._is_put_off and change.playing):
            self._is_put_off, self._has_other_fades = False, True
            self._saver.mark()
            if self._saver.file.unread:
                self._discard_replaced(change)

    def on_fades_outdated(self) -> None:
        if self._has_other_fades or not self._is_looping:
            self._has_other_fades = False
            self._saver.mark()

    def with_found(self, state: SavedState, found: SavedState) -> SavedState:
        plain, looks = Look(), dict(state.looks)
        for name, look in found.looks.items():
            if name not in self._touched and looks.get(name, plain) == plain:
                looks[name] = look
        is_ours = self._is_master_touched or state.master != 1 or state.blackout
        update = {"looks": looks} | {
            key: getattr(state, key) for key in ("fades", "returns", "waiting")
        }
        return (state if is_ours else found).model_copy(update=update)

    @property
    def _is_looping(self) -> bool:
        return any(
            each.kind == "playlist" and each.loop for each in self._desk.transport.playing.values()
        )

    def _is_a_step_of_a_loop(self, change: Change) -> bool:
        before, self._last_command_at = self._last_command_at, self._desk.last_command_at
        is_asked = bool(change.show_wide) or self._last_command_at != before
        if change.playing:  # another player's playlist may have begun a step, or ended
            earlier, self._one_offs = self._one_offs, self._playlists_that_end()
            is_asked |= earlier != self._one_offs
        return (change.playing or change.waiting) and self._is_looping and not is_asked

    def _playlists_that_end(self) -> list[Playing]:
        playing = self._desk.transport.playing.values()
        return [each for each in playing if each.kind == "playlist" and not each.loop]

    def _discard_replaced(self, change: Change) -> None:
        """Drops the unread values that a client has set, even if only to their defaults."""
        file = self._saver.file
        file.discard("fades")
        for command in change.show_wide:
            if isinstance(command, SetMaster | SetBlackout):
                file.discard("master" if isinstance(command, SetMaster) else "blackout")
        replaced: set[tuple[str, ...]] = {("looks", name) for name in change.segments}
        replaced.update(("returns", name) for name in change.segments)
        for name in change.segments:
            # A property that was not read is unset, until a command gives it a value.
            replaced.update(("looks", name, key) for key in self._desk.looks[name].model_fields_set)
        for entry in file.unread:
            if entry.key in replaced:
                file.discard(*entry.key)
