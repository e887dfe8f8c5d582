"""The monitor's two forms: a screen that is redrawn, and plain lines for a pipe."""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from rich.text import Text

from gateway.cli.monitor.streams import Stream
from hardware.problems import printable
from mappings.addresses import PROTOCOL_TITLES, SLOTS

LevelsOf = Callable[[Stream], bytes]
"""Gives a stream's levels. It may ask the gateway, so it is called only for what is shown."""

_PLAIN_SLOTS = 16
_LABEL_WIDTH, _SLOT_WIDTH = 16, 4


def plain_lines(streams: Sequence[Stream], levels_of: LevelsOf, *, whole: bool) -> Iterator[str]:
    now = time.strftime("%H:%M:%S")
    for stream in sorted(streams, key=_by_source):
        levels = " ".join(map(str, levels_of(stream)[: SLOTS if whole else _PLAIN_SLOTS]))
        facts = f"universe {stream.universe} from {_source(stream)}, {stream.rate:.0f}/s"
        yield f"{now} {PROTOCOL_TITLES[stream.protocol]} {facts}: {levels}".removesuffix(": ")


def screen_lines(
    streams: Sequence[Stream], levels_of: LevelsOf, *, whole: bool, width: int, height: int
) -> list[Text]:
    """The screen's lines: one for each universe, or with `whole` enough for every slot."""
    if not streams:
        return [Text("Nothing is arriving.")]
    lines: list[Text] = []
    per_line = max((width - _LABEL_WIDTH) // _SLOT_WIDTH, 1)
    for line in _lines(sorted(streams, key=_by_source), levels_of, per_line, whole=whole):
        if len(lines) >= height:
            lines[-1] = Text("More than fits: enlarge the window, or use --universes.", "yellow")
            break
        lines.append(line)
    return lines


def _lines(
    streams: Sequence[Stream], levels_of: LevelsOf, per_line: int, *, whole: bool
) -> Iterator[Text]:
    yield Text("Universe   Rate  Levels, from slot 1", "dim")
    for (protocol, source), its_own in groupby(streams, lambda s: (s.protocol, _source(s))):
        yield Text(f"{PROTOCOL_TITLES[protocol]} from {source}", "bold cyan")
        for stream in its_own:
            levels = levels_of(stream)
            yield _slots(f"{stream.universe:>8} {stream.rate:>4.0f}/s", levels[:per_line])
            for at in range(per_line, len(levels.rstrip(b"\0")) if whole else 0, per_line):
                yield _slots(Text(f"slot {at + 1:<3}".rjust(15), "dim"), levels[at : at + per_line])


def _slots(label: str | Text, levels: bytes) -> Text:
    cells = ((f"{level:>{_SLOT_WIDTH}}", "" if level else "dim") for level in levels)
    return Text.assemble(label, " ", *cells)


def _source(stream: Stream) -> str:
    who = f'"{stream.name}" at {stream.address}' if stream.name else stream.address
    priority = "" if stream.priority is None else f"priority {stream.priority}"
    return printable(", ".join(filter(None, (who, priority, stream.note))))


def _by_source(stream: Stream) -> tuple[bool, str, int]:
    return stream.protocol != "sacn", _source(stream), stream.universe
