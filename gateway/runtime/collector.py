"""Keeps Python's garbage collector away from what lasts as long as the process."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def long_lived() -> Iterator[None]:
    """Pauses the collector for a block of imports, and then exempts all that exists from it.

    Imports make some 200,000 objects and hardly any garbage. Searching them again and again
    would take a quarter of the start.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
