"""Calls that may hang, such as a name look-up, and that neither the show nor its end waits for."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


async def in_background(call: Callable[[], Result]) -> Result:
    """Unlike `asyncio.to_thread`, it lets the process exit while the call still hangs."""
    future: Future[Result] = Future()

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)

    threading.Thread(target=run, name="background call", daemon=True).start()
    return await asyncio.wrap_future(future)
