"""Text for people: wrapped to fit a terminal, unwrapped in a pipe, and never read as markup."""

from collections.abc import Collection, Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from hardware.problems import printable

_WIDER_THAN_ANY_LINE = 10_000


class Page:
    """Prints styled text and tables on standard output. Rich honours `NO_COLOR`."""

    def __init__(self) -> None:
        self.console = Console(markup=False, highlight=False, emoji=False)
        if not self.console.is_terminal:
            self.console.width = _WIDER_THAN_ANY_LINE

    def say(self, text: str = "", style: str = "") -> None:
        self.console.print(Text(printable(text), style))

    def verbatim(self, text: str, style: str = "") -> None:
        """Prints a line without wrapping, so that it stays one line when it is copied."""
        self.console.print(Text(printable(text), style), soft_wrap=True)

    def heading(self, text: str) -> None:
        self.say()
        self.say(text, "bold cyan")

    def show(self, content: Table) -> None:
        for segments in self.console.render_lines(content, pad=False):
            line = Text.assemble(*((each.text, each.style or "") for each in segments))
            line.rstrip()
            self.console.print(line, soft_wrap=True)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, figures: Collection[str] = ()
) -> Table:
    """A table whose cells wrap where room is short. `figures` names columns that never wrap."""
    result = Table(box=None, pad_edge=False, padding=(0, 0, 0, 2), show_header=any(headers))
    for header in headers:
        if header in figures:
            result.add_column(header, justify="right", no_wrap=True)
        else:
            result.add_column(header, overflow="fold")
    for row in rows:
        result.add_row(*(c if isinstance(c, Text) else Text(printable(str(c))) for c in row))
    return result


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def current(ma: float) -> str:
    if ma >= 1000:
        return f"{round(ma / 1000, 2):g} A"
    return f"{ma * 1000:g} µA" if 0 < ma < 0.1 else f"{round(ma, 2):g} mA"


def megahertz(hz: float) -> str:
    return f"{round(hz / 1e6, 3):g} MHz"
