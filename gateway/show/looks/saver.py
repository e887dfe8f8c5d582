"""Saves the looks, the master and the blackout."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from gateway.show.desk import Change, Desk
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from gateway.state.file import StateFile
from gateway.state.saver import FileSaver


class Saver(FileSaver[SavedState]):
    """A file may turn up after the start, as when a card is mounted late.

    What it holds then stays in it, apart from whatever has been set in this run.
    """

    def __init__(
        self,
        desk: Desk,
        file: StateFile[SavedState],
        may_write: Callable[[Path], bool] = lambda _: True,
    ) -> None:
        super().__init__("looks", file, partial(may_write, file.path))
        self._desk, self._may_write_at = desk, may_write
        self._saved = desk.saved()
        self._found = SavedState()
        self._touched: set[str] = set()
        self._is_master_touched = False
        desk.changed.connect(self._on_change)

    def move_to(self, path: Path) -> None:
        self.relocate(path, partial(self._may_write_at, path))

    def _state(self) -> SavedState:
        return self._desk.saved()

    def _write(self, file: StateFile[SavedState], state: SavedState) -> None:
        def merge(found: SavedState) -> SavedState:
            self._found = found
            return self._with_found(state)

        file.write(self._with_found(state), merge)

    def _with_found(self, state: SavedState) -> SavedState:
        plain, looks = Look(), dict(state.looks)
        for name, look in self._found.looks.items():
            if name not in self._touched and looks.get(name, plain) == plain:
                looks[name] = look
        is_ours = self._is_master_touched or state.master != 1 or state.blackout
        return (state if is_ours else self._found).model_copy(update={"looks": looks})

    def _on_change(self, change: Change) -> None:
        self._touched.update(change.segments)
        is_master = change.master_changed and bool(
            change.show_wide
        )  # a console's master is no command
        self._is_master_touched |= is_master
        if change.segments or is_master:
            self.mark()
