"""What is wrong right now, for the status to show."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

Ask = Callable[[], str | None]


class Reporter:
    """One service's faults. Each is `about` something, so that it can end without the others."""

    def __init__(self) -> None:
        self._faults: dict[Hashable, str] = {}

    def report(self, fault: str, *, about: Hashable = None) -> bool:
        """Returns whether it is news, and so worth a line in the log."""
        is_news = self._faults.get(about) != fault
        self._faults[about] = fault
        return is_news

    def clear(self, *, about: Hashable = None) -> None:
        self._faults.pop(about, None)

    def summary(self) -> str:
        return "; ".join(self._faults.values())


class Faults:
    def __init__(self) -> None:
        self._watched: list[tuple[str, Ask]] = []

    def watch(self, name: str, ask: Ask) -> None:
        """For something that knows its own fault, and lasts as long as the gateway."""
        self._watched.append((name, ask))

    @contextmanager
    def reporter(self, name: str) -> Iterator[Reporter]:
        """Its faults end with the block, and leave those of a successor of the same name."""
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
