"""The `pixelgate` command. A subcommand is a module, and the function of the same name in it."""

import importlib
import io
import signal
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from gateway import VERSION
from gateway.runtime.collector import long_lived

COMMANDS = (
    "run",
    "init",
    "check",
    "import",
    "export",
    "doctor",
    "parts",
    "schema",
    "send",
    "monitor",
    "record",
)

_MODULES = {"import": "importing"}
"""Where a command's name is one of Python's own words."""


def _import_command(name: str) -> Any:
    stem = _MODULES.get(name, name)
    return getattr(importlib.import_module(f"{__name__}.{stem}"), stem)


class _LazyGroup(TyperGroup):
    """A command group that imports a command only when it is asked for, to start sooner."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        # For a misspelt name, Typer looks for a suggestion among the commands that are loaded.
        for name in {cmd_name} if cmd_name in COMMANDS else COMMANDS:
            single = typer.Typer(add_completion=False)
            single.command(name)(_import_command(name))
            self.add_command(typer.main.get_command(single), name)
        return super().get_command(ctx, cmd_name)


app = typer.Typer(
    cls=_LazyGroup,
    help="A lighting gateway: sACN, Art-Net, DDP, OSC and MQTT onto addressable LED strips.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pixelgate {VERSION}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    if sys.argv[1:2] == ["run"]:  # before its imports: a reload that comes early must not end it
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.argv[1:] and sys.argv[1] in COMMANDS:
        with long_lived():
            _import_command(sys.argv[1])
    app()
