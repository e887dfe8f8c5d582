"""A program in the background, with its output in a log file."""

import os
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from tests.support.waiting import PATIENCE_S, eventually

START_UP_S = 40.0


class Process:
    _popen: subprocess.Popen[bytes] | None = None

    def __init__(self, name: str, log_path: Path) -> None:
        self._name = name
        self._log_path = log_path
        log_path.touch()

    @property
    def pid(self) -> int:
        return self._started.pid

    @property
    def running(self) -> bool:
        return self._popen is not None and self._popen.poll() is None

    def log(self) -> str:
        """Standard output and standard error, over all restarts."""
        return self._log_path.read_text(errors="replace")

    def wait_for_log(self, text: str) -> None:
        __tracebackhide__ = True
        self.wait_until(lambda: text in self.log(), f"{text!r} in the log")

    def wait_until(
        self, condition: Callable[[], object], what: str, timeout: float = PATIENCE_S
    ) -> None:
        """Like `eventually`, but it gives up at once if the program exits."""
        __tracebackhide__ = True
        eventually(lambda: not self.running or condition(), timeout, what=what)
        if not self.running and not condition():
            raise AssertionError(
                f"{self._name} exited with {self.wait()} while we waited for {what}:\n{self.log()}"
            )

    def signal(self, number: int) -> None:
        self._started.send_signal(number)

    def wait(self) -> int:
        """Waits for the program to exit, and returns its exit code."""
        try:
            return self._started.wait(START_UP_S)
        except subprocess.TimeoutExpired:
            self._started.kill()
            self._started.wait()
            raise AssertionError(f"{self._name} did not exit:\n{self.log()}") from None

    def stop(self) -> int:
        """Sends SIGTERM, and returns the exit code."""
        self._started.terminate()
        return self.wait()

    def _spawn(self, command: Sequence[str], env: Mapping[str, str]) -> None:
        assert not self.running, f"{self._name} is running already"
        with self._log_path.open("ab") as log:
            self._popen = subprocess.Popen(
                command, env={**os.environ, **env}, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    @property
    def _started(self) -> subprocess.Popen[bytes]:
        assert self._popen, f"{self._name} has not been started"
        return self._popen
