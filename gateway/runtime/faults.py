"""What is wrong right now, for the status to show."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

Ask = Callable[[], str | None]


class Reporter:
    """One service's faults. Each is `about` something, so that it can end without the others."""

    def __init__(self) -> None:
        self._faults: dict[Hashable, str] = {}

    def report(self, fault: str, *, about: Hashable = None) -> bool:
        """Sets a fault, and returns whether it is new, and so worth a line in the log."""
        is_new = self._faults.get(about) != fault
        self._faults[about] = fault
        return is_new

    def clear(self, *, about: Hashable = None) -> None:
        self._faults.pop(about, None)

    def summary(self) -> str:
        return "; ".join(self._faults.values())


class Faults:
    """The present faults of all services, by name."""

    def __init__(self) -> None:
        self._watched: list[tuple[str, Ask]] = []

    def watch(self, name: str, ask: Ask) -> None:
        """Adds something that knows its own fault, and lasts as long as the gateway."""
        self._watched.append((name, ask))

    @contextmanager
    def reporter(self, name: str) -> Iterator[Reporter]:
        """A `Reporter` whose faults end with the block.

        A successor of the same name keeps its own.
        """
        reporter = Reporter()
        self.watch(name, reporter.summary)
        try:
            yield reporter
        finally:
            self._watched.remove((name, reporter.summary))

    def by_name(self) -> dict[str, str]:
        faults: dict[str, str] = {}
        for name, ask in self._watched:
            if fault := ask():
                faults[name] = f"{faults[name]}; {fault}" if name in faults else fault
        return faults
