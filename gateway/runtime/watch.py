"""Notices when a file has been saved."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

_POLL_S = 0.3


class Watch:
    """Watches one file. Make it before the file is first read, so that no save is missed."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._handled = _stamp(path)

    async def run(self, on_change: Callable[[], Awaitable[object]]) -> None:
        """Calls `on_change` after each save.

        It polls, which also follows editors that replace the file, and redirected links.
        """
        seen = self._handled
        while True:
            await asyncio.sleep(_POLL_S)
            previous, seen = seen, _stamp(self._path)
            # A file that is missing or still changing is in the middle of being saved.
            if seen is not None and seen == previous and seen != self._handled:
                self._handled = seen
                await on_change()


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
