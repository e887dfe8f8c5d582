"""What the commands share: options, exit codes, and how they end."""

import logging
import math
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, NoReturn, TypeVar

import typer

from gateway.runtime import systemd
from hardware.problems import printable
from hardware.values.settings import parse_seconds
from mappings.errors import MappingError

T = TypeVar("T")

EXIT_FAILED, EXIT_BAD_INPUT = 1, 2


def option_parser(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Wraps one of the mapping's value parsers, so that an option is read the same way."""

    def parser(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise typer.BadParameter(printable(str(error))) from None

    return parser


def _duration(text: str) -> float:
    if (seconds := parse_seconds(text)) <= 0:
        raise ValueError(f'"{text}" is no time at all. Write it like 30 or 5min.')
    return seconds


NodeOption = Annotated[
    str | None, typer.Option(help="Which gateway this is. Required if the mapping has several.")
]
SecondsOption = Annotated[
    float | None,
    typer.Option(
        parser=option_parser(_duration),
        help="Stop after this long, such as 10, 500ms or 5min. By default, run until Ctrl-C.",
    ),
]


def seconds_or_inf(seconds: float | None) -> float:
    return math.inf if seconds is None else seconds


def warn(message: str) -> None:
    """Prints a line on stderr. The journal gets it as an error, unless it says "warning"."""
    line = printable(message)
    if systemd.is_journal_stderr():
        line = systemd.prioritised(
            line, logging.WARNING if ": warning: " in line else logging.ERROR
        )
    print(line, file=sys.stderr)


def fail(message: str, code: int = EXIT_FAILED) -> NoReturn:
    """Prints the message on stderr, and ends the command."""
    warn(message)
    raise typer.Exit(code)


@contextmanager
def exit_on_bad_mapping() -> Iterator[None]:
    """Turns a `MappingError` into a line for each mistake, and exit code 2."""
    try:
        yield
    except MappingError as error:
        for line in str(error).splitlines():
            warn(line)
        raise typer.Exit(EXIT_BAD_INPUT) from None


@contextmanager
def until_interrupted() -> Iterator[None]:
    """Ends the block, without an error, at Ctrl-C, SIGTERM or a closed terminal."""
    usual = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGHUP)}
    for number, handler in usual.items():
        if handler is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
