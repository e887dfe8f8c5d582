"""Background tasks that cannot die unnoticed."""

import asyncio
import logging
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager
from typing import Any

log = logging.getLogger(__name__)


class Tasks:
    """Runs background tasks, and reports any that ends by itself."""

    def __init__(self) -> None:
        self.failed = asyncio.Event()
        """Set when a task has died. The process then ends, for its supervisor to restart."""

    @asynccontextmanager
    async def running(self, work: Coroutine[Any, Any, None], name: str) -> AsyncIterator[None]:
        """Runs `work`, which should never end by itself, for as long as the block lasts."""
        task = asyncio.create_task(work, name=name)
        task.add_done_callback(self._died)
        try:
            yield
        finally:
            task.remove_done_callback(self._died)
            task.cancel()
            await asyncio.wait([task])

    def _died(self, task: asyncio.Task[None]) -> None:
        error = None if task.cancelled() else task.exception()
        log.critical('The task "%s" has ended', task.get_name(), exc_info=error)
        self.failed.set()
