"""`pixelgate parts`: lists the LED parts, or describes one."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, exit_on_bad_mapping, fail
from gateway.cli.printing.text import Page, current, megahertz, table
from hardware.colour.emitters import Emitters
from hardware.encoders.spi_code import PI_SPI_SOURCES_HZ, derive_code, margins_ns, pi_clocks_hz
from hardware.parts import Clocked, Part, SingleWire, built_in_parts, find_part
from hardware.parts.names import voltages
from mappings.compiling.part_cures import cure_for_part
from mappings.errors import suggest
from mappings.loader import load

_BOARDS_BY_SOURCE_HZ = {
    200_000_000: "Pi 5",
    250_000_000: "Pi 1 to 3 and Zero, core at 250 MHz",
    400_000_000: "Pi 3 and Zero, core at 400 MHz",
    500_000_000: "Pi 4, core at 500 MHz",
}

Fact = tuple[str, str, str]
"""A row of a part's description: the key in its profile, a label and a value."""


def complete_part(incomplete: str) -> list[str]:
    return [name for name in built_in_parts() if name.upper().startswith(incomplete.upper())]


def parts(
    name: Annotated[
        str | None,
        typer.Argument(
            help="The part to describe. Without one, all parts are listed.",
            autocompletion=complete_part,
        ),
    ] = None,
    file: Annotated[
        Path | None, typer.Option(help="Include the parts that this mapping defines.")
    ] = None,
) -> None:
    """List the LED parts, or describe one."""
    with exit_on_bad_mapping():
        own = load(file).mapping.own_parts if file else {}
    if name is None:
        _list(own)
    elif part := find_part(name, own):
        _describe(part)
    elif name.lower().endswith((".yaml", ".yml")):
        fail(f"For a mapping's own parts, write: pixelgate parts --file {name}", EXIT_BAD_INPUT)
    else:
        fail(f'There is no part "{name}". {_cure(name, own)}', EXIT_BAD_INPUT)


def _cure(name: str, own: dict[str, Part]) -> str:
    """What to try instead of an unknown part. For swapped letters, the right name is enough."""
    jumbled = [each for each in built_in_parts() if sorted(each) == sorted(name.upper())]
    return suggest(name, jumbled) if jumbled else cure_for_part(name, own)


def _list(own: dict[str, Part]) -> None:
    page = Page()
    headers = "Part", "Wire", "Order", "A colour", "Idle", "Asleep"
    ours = [part for name, part in built_in_parts().items() if find_part(name, own) is part]
    page.show(table(headers, map(_row, ours), figures=headers[3:]))
    if own:
        page.heading("The mapping's own")
        page.show(table(headers, map(_row, own.values()), figures=headers[3:]))
    page.say()
    page.say("Currents are for one pixel. ~ marks a figure that is assumed.", "dim")
    page.say("`pixelgate parts NAME` gives the source and the timing.", "dim")


def _row(part: Part) -> list[str]:
    def marked(key: str, value: str) -> str:
        return f"~{value}" if key in part.assumed else value

    return [
        part.name,
        "clocked" if part.clocked else "single wire",
        marked("order", part.order),
        marked("channel_ma", current(part.channel_ma)),
        marked("idle_ma", current(part.idle_ma)),
        current(part.sleep.current_ma) if part.sleep else "no sleep",
    ]


def _describe(part: Part) -> None:
    page, facts = Page(), list(_facts(part))
    rows = [(label, f"{v} (assumed)" if key in part.assumed else v) for key, label, v in facts]
    if others := [key for key in part.assumed if key not in {fact[0] for fact in facts}]:
        rows.append(("Also assumed", ", ".join(others)))
    page.say(part.name, "bold")
    page.show(table(("", ""), rows))
    if part.single_wire:
        _describe_code(page, part.single_wire)


def _facts(part: Part) -> Iterator[Fact]:
    if part.aliases:
        yield "aliases", "Also called", ", ".join(part.aliases)
    yield "source", "Source", part.source or "not given"
    if part.note:
        yield "note", "Note", part.note
    yield "order", "Colour order", part.order
    if kelvin := Emitters.of(part.order, part.white_kelvin).kelvin:
        yield "white_kelvin", "Whites", ", ".join(f"{each:g} K" for each in kelvin)
    if part.volts:
        yield "volts", "Sold for", voltages(part)
    yield "channel_ma", "A colour at full", current(part.channel_ma)
    if part.colours_in_series:
        yield "colours_in_series", "Colours", "in series: the brightest sets the current"
    yield "idle_ma", "A black pixel", current(part.idle_ma)
    if part.clocked:
        yield from _clocked_facts(part.clocked)
    if timing := part.single_wire:
        yield from _single_wire_facts(timing)


def _single_wire_facts(timing: SingleWire) -> Iterator[Fact]:
    if timing.inverted:
        yield "inverted", "Line", "inverted: it rests high, so read high as low below"
    for pulse in "t0h", "t0l", "t1h", "t1l":
        shortest, longest = getattr(timing, f"{pulse}_ns")
        yield f"{pulse}_ns", pulse.upper(), f"{shortest:.0f} to {longest:.0f} ns"
    if timing.min_period_ns:
        yield "min_period_ns", "Period", f"at least {timing.min_period_ns:.0f} ns"
    yield "reset_us", "Reset", f"over {timing.reset_us:g} µs"
    if timing.preamble:
        yield "preamble", "Start of frame", "the current for each colour"
    if timing.pixels_per_chip > 1:
        yield "pixels_per_chip", "Pixels a chip", str(timing.pixels_per_chip)
    if timing.timeout_ms:
        yield "timeout_ms", "Needs a frame", f"every {timing.timeout_ms:g} ms"


def _clocked_facts(clocked: Clocked) -> Iterator[Fact]:
    if sleep := clocked.sleep:
        yield "sleep", "A sleeping pixel", current(sleep.current_ma)
        yield "wake_us", "Time to wake", f"{sleep.wake_us:g} µs"
    yield "format", "Pixel format", clocked.format
    yield "max_clock_hz", "Highest clock", megahertz(clocked.max_clock_hz)
    yield "clock_hz", "Default clock", megahertz(clocked.usual_clock_hz)
    if clocked.start_zeros:
        yield "start_zeros", "Start of frame", f"{clocked.start_zeros} zero bits"
    endings = {
        "{:g} one bits": clocked.end_ones,
        "{:g} zero bits": clocked.end_zeros,
        "{:g} clocks for each pixel": clocked.end_clocks_per_pixel,
        "a pause of {:g} µs": clocked.latch_us,
    }
    ending = "; ".join(words.format(figure) for words, figure in endings.items() if figure)
    yield "end", "End of frame", ending or "none"


def _describe_code(page: Page, timing: SingleWire) -> None:
    code = derive_code(timing)
    page.heading(f"Over SPI: 0 is {code.zero} and 1 is {code.one}, at {megahertz(code.clock_hz)}")
    rows = []
    for source_hz, clock_hz in zip(PI_SPI_SOURCES_HZ, pi_clocks_hz(code.clock_hz), strict=True):
        bits = code.zero.count("1"), code.one.count("1"), len(code.one)
        t0h, t1h, period = (number * 1e9 / clock_hz for number in bits)
        margins = margins_ns(timing, t0h, t1h, period)
        tightest = min(margins, key=margins.__getitem__)
        times = f"{t0h:.0f}", f"{t1h:.0f}", f"{margins[tightest]:+.0f}"
        rows.append((_BOARDS_BY_SOURCE_HZ[source_hz], megahertz(clock_hz), *times, tightest))
    headers = "Board", "Real clock", "T0H", "T1H", "Margin", "Tightest"
    page.show(table(headers, rows, figures=headers[1:5]))
    page.say()
    page.say("Times are calculated, in ns. A negative margin is outside the part's window.", "dim")
