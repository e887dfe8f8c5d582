"""Tells listeners that something happened."""

import logging
from collections.abc import Callable
from typing import Generic, TypeVar

log = logging.getLogger(__name__)

Event = TypeVar("Event")


class Signal(Generic[Event]):
    """Calls its listeners with each event. One that raises is logged, and stops no other."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[Event], object]] = []

    def connect(self, listener: Callable[[Event], object]) -> Callable[[], None]:
        """Adds a listener, and returns the function that removes it."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def emit(self, event: Event) -> None:
        for listener in tuple(self._listeners):
            try:
                listener(event)
            except Exception:
                log.exception("A listener failed; the others go on")
