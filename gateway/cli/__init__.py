"""The `pixelgate` command."""

import typer

from gateway.cli.run import run

app = typer.Typer(
    help="A lighting gateway: sACN, Art-Net, DDP, OSC and MQTT onto addressable LED strips.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
app.command()(run)


@app.callback()
def options() -> None:
    pass


def main() -> None:
    app()
