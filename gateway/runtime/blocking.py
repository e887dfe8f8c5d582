"""Calls that may hang, such as a name look-up, and that neither the show nor its end waits for."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


async def in_background(call: Callable[[], Result]) -> Result:
    """Runs a call in a thread. Unlike `asyncio.to_thread`, it does not hold up the exit."""
    future: Future[Result] = Future()

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)

    threading.Thread(target=run, name="background call", daemon=True).start()
    return await asyncio.wrap_future(future)
