"""Calls that may hang, such as a name look-up, and that neither the show nor its end waits for."""

import asyncio
import importlib
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

Result = TypeVar("Result")

_earlier_intervals_s: list[float] = []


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


async def import_in_background(module: str) -> None:
    """Loads a module in a thread, so that an import statement for it holds up no frame."""
    with short_switch_interval():
        await asyncio.to_thread(importlib.import_module, module)


@contextmanager
def short_switch_interval() -> Iterator[None]:
    """Makes a thread that builds a plan hand the GIL back sooner than Python's usual 5 ms.

    A frame needs the GIL many times over, so with 128 strips it would come six frames late.
    Blocks may overlap: the last to end puts back what the first found.
    """
    _earlier_intervals_s.append(sys.getswitchinterval())
    sys.setswitchinterval(0.0005)
    try:
        yield
    finally:
        sys.setswitchinterval(_earlier_intervals_s.pop())
