"""Tests poll for a condition instead of sleeping, so a loaded machine only makes them slower."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
PATIENCE_S = 15.0


def eventually(
    condition: Callable[[], T], timeout: float = PATIENCE_S, *, what: str = "the condition"
) -> T:
    """Polls until the condition returns something true, and returns that."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s for {what}")
        time.sleep(0.02)
    return result
