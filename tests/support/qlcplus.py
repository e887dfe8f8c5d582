"""Real QLC+ with no screen, running a workspace. It broadcasts, so it needs a private network."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from tests.support.process import START_UP_S, Process
from tests.support.programs import need

_OWN_UNIVERSES = 4


class Qlcplus(Process):
    """QLC+ 4.12.6 starts threads for four universes of its own, which opening a workspace ends.

    If one has not begun to run by then, as happens on a busy machine, Qt aborts with "QThread:
    Destroyed while thread is still running". So the workspace comes through a pipe, once all run.
    """

    def __init__(self, home: Path, workspace: Path, scripts: Mapping[str, str] = {}) -> None:
        (script_folder := home / ".qlcplus/rgbscripts").mkdir(parents=True)
        for name, text in scripts.items():
            (script_folder / name).write_text(text)
        super().__init__("QLC+", home / "qlcplus.log")
        self._home, self._workspace = home, workspace

    def __enter__(self) -> Self:
        pipe = self._workspace.with_stem("pipe")  # beside the fixture definitions
        os.mkfifo(pipe)
        flags = "--debug", "0", "--nowm", "--nogui", "--operate", "--open", str(pipe)
        env = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR"), str(self._home))
        self._spawn([need("qlcplus"), *flags], env | {"QT_QPA_PLATFORM": "offscreen"})
        try:
            self.wait_until(self._has_its_threads, "its universes to run", START_UP_S)
            pipe.write_bytes(self._workspace.read_bytes())
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        print(f"QLC+ ended with {self.stop()}:", *self.log().splitlines()[-40:], sep="\n")

    def _has_its_threads(self) -> bool:
        return self.log().count("Universe thread started") >= _OWN_UNIVERSES
