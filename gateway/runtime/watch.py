"""Notices when a file has been saved."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

_POLL_S = 0.3


async def watch(path: Path, on_change: Callable[[], Awaitable[object]]) -> None:
    """Polls, which also follows editors that replace the file, and links that are redirected."""
    handled = seen = _stamp(path)
    while True:
        await asyncio.sleep(_POLL_S)
        previous, seen = seen, _stamp(path)
        # A file that is missing or still changing is in the middle of being saved.
        if seen is not None and seen == previous and seen != handled:
            handled = seen
            await on_change()


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
